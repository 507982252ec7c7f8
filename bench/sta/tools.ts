import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Writes `files` into a folder and runs a program there. Returns all that it printed. */
export function runOn(
  files: Readonly<Record<string, string>>,
  folder: string,
  program: string,
  ...words: string[]
): string {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const { error, status, stdout, stderr } = spawnSync(program, words, {
    cwd: folder,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new Error(`${program} failed: ${error?.message ?? stdout + stderr}`);
  return stdout + stderr;
}
