import type { Source } from '../../model/behaviour/behaviour.ts';
import { byWord } from '../../model/util/collections.ts';
import { InputError, type Span } from '../../model/util/errors.ts';

export interface Token {
  readonly text: string;
  /** For a token from a macro's body, the place where the macro is used. */
  readonly span: Span;
  readonly spaced: boolean;
  /** The macros that it came from, which it does not call again. */
  readonly hidden?: ReadonlySet<string>;
}

/** A piece of the source, for messages. */
export type Site = Pick<Token, 'text' | 'span'>;

const BLANK = /(?:[^\S\n]+|\/\*[^]*?\*\/|\/\/.*)+/y;
const TOKEN =
  /(?:u8|[LuU])?"(?:\\.|[^"\\\n])*"|[LuU]?'(?:\\.|[^'\\\n])+'|[\p{L}_$][\p{L}\p{N}_$]*|\.?\d(?:[eEpP][-+]|[\w.])*|\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||##|%:%:|<[:%]|[:%]>|%:|[-+*/%&|^<>=!]=|[^]/uy;
const DIGRAPHS = byWord({ '<:': '[', ':>': ']', '<%': '{', '%>': '}', '%:': '#', '%:%:': '##' });
const SPLICE = /\\[^\S\n]*\n/g;

export function isName({ text }: Pick<Token, 'text'>): boolean {
  return /^[\p{L}_$][\p{L}\p{N}_$]*$/u.test(text);
}

/** The tokens of each line, after continued lines are joined and comments dropped. */
export function linesOf({ name: file, text: written }: Source): Token[][] {
  const text = written.replace(SPLICE, '');
  const locate = locator(written);
  const lines: Token[][] = [[]];
  for (let offset = 0; offset < text.length;) {
    BLANK.lastIndex = offset;
    const spaced = BLANK.test(text) || lines[lines.length - 1].length === 0;
    const start = (TOKEN.lastIndex = Math.max(offset, BLANK.lastIndex));
    const [found] = TOKEN.exec(text) ?? ['\n'];
    offset = start + found.length;
    if (found === '\n') {
      lines.push([]);
      continue;
    }
    const [[line, column], [endLine, lastColumn]] = [locate(start), locate(offset - 1)];
    const span = { file, line, column, endLine, endColumn: lastColumn + 1 };
    if (text.startsWith('/*', start))
      throw new InputError('this comment never ends; close it with */', span);
    lines[lines.length - 1].push({ text: DIGRAPHS.get(found) ?? found, span, spaced });
  }
  return lines.filter(({ length }) => length > 0);
}

/** From rising offsets of the joined text to lines and columns of the written one. */
function locator(written: string): (offset: number) => [number, number] {
  const splices = new Map(
    [...written.matchAll(SPLICE)].map(({ index, 0: { length } }) => [index, length]),
  );
  let [joined, at, line, lineStart] = [0, 0, 1, 0];
  return (offset) => {
    for (;;) {
      const skipped = splices.get(at);
      if (skipped === undefined && joined === offset) return [line, at - lineStart + 1];
      if (skipped === undefined) joined++;
      at += skipped ?? 1;
      if (written[at - 1] === '\n') [line, lineStart] = [line + 1, at];
    }
  };
}

/** The number of the bracket that closes the one at `opening`. */
export function closingOf(tokens: readonly Token[], opening: number): number {
  for (let at = opening, depth = 0; at < tokens.length; at++) {
    const { text } = tokens[at];
    depth += Number(text === '(' || text === '[') - Number(text === ')' || text === ']');
    if (depth === 0) return at;
  }
  throw new InputError('this bracket is never closed; close it', tokens[opening].span);
}

export function textOf(tokens: readonly Token[]): string {
  return tokens
    .map(({ text, spaced }, index) => (spaced && index > 0 ? ` ${text}` : text))
    .join('');
}

/** From one token to another, if they stand in that order in one file. */
export function spanOver({ span: first }: Token, { span: last }: Token): Span {
  const follows =
    last.file === first.file &&
    (last.endLine - first.endLine || last.endColumn - first.endColumn) > 0;
  return follows ? { ...first, endLine: last.endLine, endColumn: last.endColumn } : first;
}
