import { settingFixes } from '../model/settings/setting-values.ts';
import { InputError, type Span } from '../model/util/errors.ts';

/** How many tops are offered as buttons. The message names them all. */
const MOST_OFFERED = 3;

export interface TopCandidate {
  readonly name: string;
  readonly span: Span;
}

interface Search<T extends TopCandidate> {
  /** "function", "entity". */
  readonly noun: string;
  readonly file: string;
  readonly all: readonly T[];
  /** Those that can be meant when the user names none. */
  readonly likely: readonly T[];
  readonly matches: (candidate: T, wanted: string) => boolean;
}

/** The function or entity to synthesise. */
export function chooseTop<T extends TopCandidate>(
  wanted: string | undefined,
  search: Search<T>,
): T {
  const { noun, file, all, likely, matches } = search;
  const start = { file, line: 1, column: 1, endLine: 1, endColumn: 1 };
  if (all.length === 0) throw new InputError(`there is no ${noun} to synthesise; write one`, start);
  const names = all.map(({ name }) => name).join(', ');
  const offered = (likely.length > 0 ? likely : all).slice(0, MOST_OFFERED);
  const fixes = settingFixes(...offered.map(({ name }) => ({ top: name })));
  if (wanted !== undefined) {
    const found = all.find((candidate) => matches(candidate, wanted));
    if (found) return found;
    throw new InputError(
      `there is no ${noun} named '${wanted}'; choose from ${names}`,
      start,
      fixes,
    );
  }
  if (all.length === 1) return all[0];
  if (likely.length === 1) return likely[0];
  throw new InputError(
    `more than one ${noun} could be the top; name one of ${names} with --top`,
    all[1].span,
    fixes,
  );
}
