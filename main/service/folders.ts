import { readdirSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import type { Folder, Located } from './api.ts';
import { atPath } from './files.ts';

export function listFolder(wanted: string | null): Folder {
  const path = resolve(wanted ?? '.');
  const entries = atPath(path, () => readdirSync(path))
    .filter((name) => !name.startsWith('.'))
    .map((name) => ({
      name,
      path: join(path, name),
      isFolder: kindAt(join(path, name)) === 'folder',
    }))
    .sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || a.name.localeCompare(b.name));
  return { path, parent: dirname(path) === path ? null : dirname(path), entries };
}

/** What a name or path means when typed in a folder. */
export function locate(folder: string, typed: string): Located {
  const path = resolve(
    folder,
    typed.replace(/^~(?=$|[\\/])/, () => homedir()),
  );
  return { path, found: kindAt(path) };
}

function kindAt(path: string): Located['found'] {
  try {
    return statSync(path).isDirectory() ? 'folder' : 'file';
  } catch {
    return null;
  }
}
