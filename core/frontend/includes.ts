import { type Source, languageOf } from '../model/behaviour/behaviour.ts';

/** Where a header is looked for: beside the file that includes it, and then from the source's folder or an include path. */
export function includedNames(includer: string, written: string): string[] {
  const normal = (parts: readonly string[]): string => {
    const kept: string[] = [];
    for (const part of parts)
      if (part === '..' && kept.length > 0 && kept.at(-1) !== '..') kept.pop();
      else if (part !== '.') kept.push(part);
    return kept.join('/');
  };
  const parts = written.split(/[\\/]/);
  return [...new Set([normal([...includer.split('/').slice(0, -1), ...parts]), normal(parts)])];
}

/** The name by which a source would include itself. */
export function ownName({ name }: Source): string {
  return name.replace(/^.*[\\/]/, '');
}

/** The files that a source may use, as its host can find them. */
export interface Finder {
  /** Undefined if there is no such file. */
  header(name: string): Source | undefined;
  /** Every VHDL file beside the source or on an include path. */
  vhdlFiles(): readonly Source[];
}

/** The source with all that it could include, whatever its conditionals say, so that a project needs no other file. */
export function withIncludes(source: Source, finder: Finder): Source {
  const language = languageOf(source.name);
  const found = new Map<string, Source>();
  const visit = (file: Source, path: string): void => {
    for (const other of language === 'c'
      ? headersOf(file, path, finder)
      : packagesOf(file, finder)) {
      const isSource =
        language === 'c' ? other.name === ownName(source) : other.text === source.text;
      if (isSource || found.has(other.name)) continue;
      found.set(other.name, other);
      visit(other, other.name);
    }
  };
  if (language === 'c' || language === 'vhdl') visit(source, '');
  return found.size > 0 ? { ...source, includes: [...found.values()] } : source;
}

function headersOf({ text }: Source, path: string, finder: Finder): Source[] {
  // `__has_include` and macros can name headers too.
  const named =
    /(?:^[^\S\n]*#\s*include|__has_include\s*\()\s*["<]([^">\n]+)[">]|#\s*define\s+\w+\s+["<]([^">\n]+\.h)[">]/gm;
  return [...text.matchAll(named)].flatMap(([, written, defined]) =>
    includedNames(path, written ?? defined)
      .flatMap((name) => finder.header(name) ?? [])
      .slice(0, 1),
  );
}

function packagesOf({ text }: Source, finder: Finder): Source[] {
  const declares = (file: string, name: string): boolean =>
    new RegExp(`^[^\\S\\n]*(package(\\s+body)?|context)\\s+${name}\\s+is\\b`, 'im').test(file);
  return [
    ...text.matchAll(/\b(?:(?:use|context)\s+(?!ieee\b|std\b)\w+|work)\s*\.\s*(\w+)/gi),
  ].flatMap(([, name]) =>
    declares(text, name) ? [] : finder.vhdlFiles().filter((file) => declares(file.text, name)),
  );
}
