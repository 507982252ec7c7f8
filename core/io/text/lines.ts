import type { Source } from '../../model/behaviour/behaviour.ts';
import { InputError, type Span } from '../../model/util/errors.ts';

export interface Word {
  readonly text: string;
  readonly span: Span;
}

/** The words of each line that has any. A word that begins with `#` begins a comment. */
export function linesOf({ name: file, text }: Source): Word[][] {
  return text.split('\n').flatMap((written, before) => {
    const line = before + 1;
    const found = [...written.replace(/(^|\s)#.*/, '').matchAll(/\S+/g)];
    const words = found.map(({ 0: word, index }) => ({
      text: word,
      span: { file, line, column: index + 1, endLine: line, endColumn: index + word.length + 1 },
    }));
    return words.length > 0 ? [words] : [];
  });
}

export function numberIn(
  { text, span }: { text: string; span?: Span },
  what: string,
  least: 'any' | 'zero' | 'positive',
): number {
  const value = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : NaN;
  if (!Number.isFinite(value)) {
    throw new InputError(
      `${what} must be a number, not '${text}'${/^-?\d*,\d/.test(text) ? '; write a point for decimals' : ''}`,
      span,
    );
  }
  if (least !== 'any' && (value < 0 || (value === 0 && least === 'positive'))) {
    throw new InputError(
      `${what} must be ${least === 'zero' ? 'zero or more' : 'more than zero'}, not ${text}`,
      span,
    );
  }
  return value;
}

export function startOf({ name }: Source): Span {
  return { file: name, line: 1, column: 1, endLine: 1, endColumn: 1 };
}

export function joinLines(lines: readonly string[]): string {
  return `${lines.join('\n')}\n`;
}
