import { readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { InputError } from '../../core/model/util/errors.ts';
import { atPath } from './files.ts';
import { isWithin, rootsOf } from './includes.ts';

/** The file beside another that has its name and one of the extensions, in any letter case. */
export function namesakeOf(path: string, extensions: readonly string[]): string | undefined {
  const { dir, name } = parse(path);
  const files = atPath(dir, () => readdirSync(dir || '.')).sort(
    (a, b) => Number(parse(b).name === name) - Number(parse(a).name === name),
  );
  const found = extensions
    .map((extension) =>
      files.find((file) => file.toLowerCase() === `${name}.${extension}`.toLowerCase()),
    )
    .find(Boolean);
  return found && join(dir, found);
}

/** `sibling`, if `path` may pull it in. A link can lead anywhere. */
export function confined(sibling: string, path: string): string {
  if (sibling === path || isWithin(rootsOf(path), sibling)) return sibling;
  throw new InputError(
    `${sibling}: this leads to no file in its folder or in CPATH, so it is not read`,
  );
}
