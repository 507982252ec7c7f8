import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from '../main/service/paths.ts';
import { scratchFolder } from './fixtures.ts';

/** Spares each command the stripping of types, which is half of its start. */
const COMPILED = join(ROOT, 'node_modules', '.cache', 'compiled');

/** The command line, run in a scratch folder. */
export function shell(...nodeOptions) {
  const cwd = scratchFolder();
  const planform = (...args) =>
    spawnSync(process.execPath, [...nodeOptions, join(ROOT, 'main', 'cli', 'main.ts'), ...args], {
      cwd,
      encoding: 'utf8',
      env: { ...process.env, NODE_COMPILE_CACHE: COMPILED },
    });
  return {
    planform,
    json: (...args) => JSON.parse(planform(...args, '--json').stdout),
    at: (...names) => join(cwd, ...names),
  };
}
