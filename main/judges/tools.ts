import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CannotJudge } from './judge.ts';

const TIME_LIMIT_S = 120;
/** A harness writes here, since the source may print too. */
export const RESULTS_FILE = 'results.txt';

export interface Finished {
  readonly ok: boolean;
  readonly printed: string;
  readonly signal: NodeJS.Signals | null;
  readonly timedOut: boolean;
}

export async function inScratchFolder<T>(work: (folder: string) => T | Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'planform-verify-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

export function writeFiles(folder: string, files: Readonly<Record<string, string>>): void {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
}

/** Runs a program in a folder, with no shell and no input. Its messages are in English, since they are read. */
export function runTool(
  folder: string,
  command: string,
  args: readonly string[],
  { limitS = TIME_LIMIT_S, output = 'pipe' }: { limitS?: number; output?: 'pipe' | 'ignore' } = {},
): Finished {
  const { status, signal, stdout, stderr, error } = spawnSync(command, args, {
    cwd: folder,
    // A project has copies of its headers, which CPATH must not replace.
    env: { ...process.env, LC_ALL: 'C', CPATH: undefined, ASAN_OPTIONS: 'detect_leaks=0' },
    stdio: ['ignore', output, 'pipe'],
    encoding: 'utf8',
    timeout: limitS * 1000,
    killSignal: 'SIGKILL',
    maxBuffer: 2 ** 26,
    windowsHide: true,
  });
  const code = error && 'code' in error ? error.code : undefined;
  if (code === 'ENOENT') throw new CannotJudge(`${command} is not installed`);
  if (code === 'EACCES') throw new CannotJudge(`${command} may not be run`);
  return {
    ok: status === 0,
    printed: `${stdout ?? ''}${stderr ?? ''}`,
    signal,
    timedOut: code === 'ETIMEDOUT',
  };
}

/** Reads and removes a harness's results. The last line is unfinished, and usually empty. */
export function takeResults(folder: string): string[] {
  const path = join(folder, RESULTS_FILE);
  const text = existsSync(path) ? readFileSync(path, 'utf8') : '';
  rmSync(path, { force: true });
  return text.split(/\r?\n/);
}
