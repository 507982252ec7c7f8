import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parsePackage } from '../../core/io/schemas/heat.ts';
import { parseLibrary } from '../../core/io/schemas/library.ts';
import type { Library } from '../../core/model/library/library.ts';
import { PACKAGES, type ThermalPackage } from '../../core/model/physical/heat.ts';
import { InputError } from '../../core/model/util/errors.ts';
import { readSource, writeFile } from './files.ts';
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

/** A field at fault is named by its path, since the text is nobody's file. */
export function checkLibrary(text: string, path: string | null): Library {
  try {
    const library = parseLibrary({ name: '', text });
    if (path !== null) writeFile(path, `${JSON.stringify(library, null, 2)}\n`);
    return library;
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message) : error;
  }
}

/** A preset by its name, or the user's own package by its path. */
export function loadPackage(nameOrPath: string): ThermalPackage {
  const preset = Object.entries(PACKAGES).find(([name]) => name === nameOrPath.toLowerCase());
  if (preset) return preset[1];
  if (existsSync(nameOrPath)) return parsePackage(readSource(nameOrPath));
  throw new InputError(
    `${nameOrPath}: there is no such package or file; choose from ${Object.keys(PACKAGES).join(', ')}`,
  );
}
