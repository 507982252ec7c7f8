import { includedNames, ownName } from '../../core/frontend/includes.ts';
import type { Source } from '../../core/model/behaviour/behaviour.ts';

export const SOURCE_FILE = 'planform_0.h';
const INCLUDE = /^([^\S\n]*#\s*include\s*)["<]([^">\n]+)[">]/gm;

/**
 * A source and its headers as files of one folder. They are numbered, since a name in a project
 * could lead out of that folder; `#line` gives messages the real names.
 */
export function cFilesOf(source: Source): Record<string, string> {
  const files = [{ name: ownName(source), text: source.text }, ...(source.includes ?? [])];
  const numbered = new Map(files.map(({ name }, index) => [name, `planform_${index}.h`]));
  const texts = files.map(({ name, text }, index): [string, string] => {
    const redirected = text.replace(INCLUDE, (line, directive: string, written: string) => {
      const found = includedNames(name, written).find((one) => numbered.has(one));
      return found === undefined ? line : `${directive}"${numbered.get(found)}"`;
    });
    return [`planform_${index}.h`, `#line 1 ${JSON.stringify(name)}\n${redirected}\n`];
  });
  return {
    ...Object.fromEntries(texts),
    // Hardware checks no assertion, but keeps its side effects.
    'assert.h':
      '#undef assert\n#ifdef NDEBUG\n#define assert(x) ((void)0)\n#else\n#define assert(x) ((void)(x))\n#endif\n#define static_assert _Static_assert\n',
  };
}
