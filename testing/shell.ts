import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from '../main/service/paths.ts';
import { scratchFolder } from './fixtures.ts';

/** The command line, run in a scratch folder. */
export function shell() {
  const cwd = scratchFolder();
  const planform = (...args) =>
    spawnSync(process.execPath, [join(ROOT, 'main', 'cli', 'main.ts'), ...args], {
      cwd,
      encoding: 'utf8',
    });
  return {
    planform,
    json: (...args) => JSON.parse(planform(...args, '--json').stdout),
    at: (...names) => join(cwd, ...names),
  };
}
