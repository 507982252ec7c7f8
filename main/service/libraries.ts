import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parseLibrary } from '../../core/formats/library.ts';
import { InputError } from '../../core/model/errors.ts';
import type { Library } from '../../core/model/library.ts';
import { readSource } from './files.ts';
import { RESOURCES } from './paths.ts';

const FOLDER = join(RESOURCES, 'libraries');

export function shippedLibraryNames(): string[] {
  return readdirSync(FOLDER)
    .map((file) => basename(file, '.json'))
    .sort();
}

/** A shipped library by its name, or the user's own by its path. */
export function loadLibrary(nameOrPath: string): Library {
  const shipped = shippedLibraryNames();
  const name = nameOrPath.toLowerCase();
  if (shipped.includes(name)) return parseLibrary(readSource(join(FOLDER, `${name}.json`)));
  if (existsSync(nameOrPath)) return parseLibrary(readSource(nameOrPath));
  throw new InputError(
    `${nameOrPath}: there is no such library or file; choose from ${shipped.join(', ')}`,
  );
}
