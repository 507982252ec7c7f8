import { readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, delimiter, dirname, join, resolve, sep } from 'node:path';
import { withIncludes } from '../../core/frontend/includes.ts';
import { type Source, languageOf } from '../../core/model/behaviour/behaviour.ts';
import { atPath, readSource } from './files.ts';

/** The include paths of this process, which its windows and workers inherit. It is the variable that gcc reads. */
const VARIABLE = 'CPATH';

export function addIncludePaths(folders: readonly string[] = []): void {
  const checked = folders.map((folder) =>
    atPath(folder, () => (readdirSync(folder), resolve(folder))),
  );
  process.env[VARIABLE] = [...checked, process.env[VARIABLE] ?? ''].filter(Boolean).join(delimiter);
}

/** The folders from which, and from below which, a file may pull in others: its own and the include paths. */
export function rootsOf(path: string): string[] {
  return [dirname(path), ...(process.env[VARIABLE] ?? '').split(delimiter).filter(Boolean)]
    .filter((folder) => statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    .map((folder) => realpathSync(folder));
}

export function isWithin(roots: readonly string[], file: string): boolean {
  try {
    return (
      statSync(file).isFile() &&
      roots.some((root) => realpathSync(file).startsWith(join(root, sep)))
    );
  } catch {
    return false;
  }
}

/** A source with its headers or packages. */
export function readBehaviourSource(path: string): Source {
  const source = readSource(path, basename(path));
  const roots = rootsOf(path);
  const isAllowed = (file: string): boolean => isWithin(roots, file);
  let vhdlFiles: Source[] | undefined;
  return withIncludes(source, {
    header: (name) => {
      const file = roots.map((root) => resolve(root, name)).find(isAllowed);
      return file === undefined ? undefined : readSource(file, name);
    },
    vhdlFiles: () =>
      (vhdlFiles ??= roots.flatMap((root) =>
        readdirSync(root)
          .filter((name) => languageOf(name) === 'vhdl' && isAllowed(join(root, name)))
          .sort()
          .map((name) => readSource(join(root, name), name)),
      )),
  });
}
