import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeText } from '../../core/io/text/text.ts';
import type { Source } from '../../core/model/behaviour/behaviour.ts';
import { InputError } from '../../core/model/util/errors.ts';

const LARGEST_TEXT_MB = 16;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'part of this path is a file, not a folder',
  EEXIST: 'this is a file, not a folder',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'your share of the disk is full',
  EFBIG: 'there is no room for a file of this size',
  EBUSY: 'another program has locked this file',
  SQLITE_CANTOPEN: 'the file cannot be opened; check its folder and your permissions',
  SQLITE_BUSY: 'another program has locked this file',
  SQLITE_NOTADB: 'this is not a Planform project',
  SQLITE_CORRUPT: 'this project is damaged',
};

/** Runs a file operation, and words its failure for the user. */
export function atPath<T>(path: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    if (!(error instanceof Error && 'code' in error)) throw error;
    throw new InputError(`${path}: ${CAUSES[String(error.code)] ?? error.message}`);
  }
}

/** A text file, under the name that messages should use for it. */
export function readSource(path: string, name = path): Source {
  return atPath(path, () => {
    if (statSync(path).size > LARGEST_TEXT_MB * 2 ** 20) {
      throw new InputError(
        `${path}: the file is larger than ${LARGEST_TEXT_MB} MB, the most that is read`,
      );
    }
    return { name, text: decodeText(readFileSync(path), path) };
  });
}

export function writeFile(path: string, contents: string | Uint8Array): void {
  atPath(path, () => writeFileSync(path, contents));
}

/** Writes files into a folder, which is made if need be. Returns their paths. */
export function writeFiles(
  folder: string,
  files: ReadonlyMap<string, string | Uint8Array>,
): string[] {
  atPath(folder, () => mkdirSync(folder, { recursive: true }));
  return [...files].map(([name, contents]) => {
    const path = join(folder, name);
    writeFile(path, contents);
    return path;
  });
}
