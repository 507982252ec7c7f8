// Planform writes a project as one file, but another SQLite program may leave a log or a journal beside it.
import {
  existsSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Database from 'better-sqlite3';

const MAGIC = 'SQLite format 3\0';
/** The header's two bytes that say how changes are journalled. */
const MODE = { offset: 18, rollback: 1, wal: 2 };

/** A database as SQLite would see it, in a form that opens in memory. Its files are only read. */
export function committedBytes(path: string): Buffer {
  const target = realpathSync(path);
  // Before the database, so that a checkpoint in between loses nothing.
  const [log, journal] = ['-wal', '-journal'].map((suffix) =>
    existsSync(target + suffix) ? readFileSync(target + suffix) : undefined,
  );
  const own = readFileSync(target);
  if (own.toString('latin1', 0, MAGIC.length) !== MAGIC) return own;
  const [suffix, side] = own[MODE.offset] === MODE.wal ? ['-wal', log] : ['-journal', journal];
  const bytes = side?.length ? recovered(own, suffix, side) : own;
  return bytes[MODE.offset] === MODE.wal && bytes.length > MODE.offset + 1
    ? bytes.fill(MODE.rollback, MODE.offset, MODE.offset + 2)
    : bytes;
}

/** Lets SQLite replay the log, or roll the journal back, on copies. */
function recovered(bytes: Buffer, suffix: string, side: Buffer): Buffer {
  const folder = mkdtempSync(join(tmpdir(), 'planform-'));
  const copy = join(folder, 'copy');
  try {
    writeFileSync(copy, bytes);
    writeFileSync(copy + suffix, side);
    const database = new Database(copy);
    try {
      database.pragma('trusted_schema = OFF');
      database.pragma('wal_checkpoint(TRUNCATE)');
    } finally {
      database.close();
    }
    return readFileSync(copy);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Whether another program has the database open in WAL mode. The last connection to close removes the log. */
export function hasLog(path: string): boolean {
  return existsSync(`${path}-wal`);
}

/** Those of a database that is gone. SQLite would apply them to the next file of its name. */
export function removeSideFiles(path: string): void {
  for (const suffix of ['-wal', '-shm', '-journal']) rmSync(path + suffix, { force: true });
}
