import {
  chmodSync,
  closeSync,
  existsSync,
  fsyncSync,
  openSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';

export function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/**
 * Writes beside a file and then renames, so that a crash leaves the old contents or the new. `check` is given
 * a file that is there already at the last moment, and throws to keep it.
 */
export function replaceFile(
  path: string,
  contents: string | Uint8Array,
  check?: (target: string) => void,
): void {
  const exists = existsSync(path);
  const target = exists ? realpathSync(path) : path;
  const sibling = `${target}.${process.pid}.tmp`;
  removeLeftovers(target);
  try {
    const mode = exists ? statSync(target).mode : undefined;
    writeFileSync(sibling, contents, { flag: 'wx', flush: true, mode });
    // The umask may have taken away what a group was allowed.
    if (mode !== undefined && statSync(sibling).mode !== mode) chmodSync(sibling, mode);
    if (existsSync(target)) check?.(target);
    renameSync(sibling, target);
  } finally {
    rmSync(sibling, { force: true });
  }
  syncFolder(dirname(target));
}

/** How Windows, and some shared and network file systems, say that a folder cannot be synced at all. */
const CANNOT_SYNC = ['EACCES', 'EBADF', 'EINVAL', 'EISDIR', 'ENOSYS', 'ENOTSUP', 'EPERM'];

/** Until its folder is on the disk, a power cut can undo a rename. */
function syncFolder(folder: string): void {
  try {
    const descriptor = openSync(folder, 'r');
    try {
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    if (!CANNOT_SYNC.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  }
}

/** Those of writers that were killed. */
function removeLeftovers(target: string): void {
  for (const file of readdirSync(dirname(target))) {
    const [, stem, pid] = /^(.*)\.(\d+)\.tmp$/.exec(file) ?? [];
    if (stem === basename(target) && (Number(pid) === process.pid || !isRunning(Number(pid))))
      rmSync(join(dirname(target), file), { force: true });
  }
}
