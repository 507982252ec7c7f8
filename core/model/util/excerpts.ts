import { type Source, languageOf } from '../behaviour/behaviour.ts';
import { remembered } from './collections.ts';
import type { Span } from './errors.ts';

const COMMENTS = { c: /\/\*[^]*?\*\/|\/\/.*|\\\r?\n/g, vhdl: /\/\*[^]*?\*\/|--.*/g };
/** A space is kept between two words, and between signs that would otherwise read as one. */
const NEEDED_SPACE = /^(?:[\p{L}\p{N}_$)\]'"…] [\p{L}\p{N}_$'"]|\+ \+|- -|< -)$/u;
const WORD_OPERATOR = /\b(?:n?and|n?or|xn?or|not|mod|rem|abs|s[lr][la]|ro[lr]|when|else)$/i;
/** A name with its indices and fields, such as `taps[i].re`. */
const PLACE = String.raw`[\p{L}_$][\p{L}\p{N}_$]*(?:\[[^\]]*\]|\([^()]*\)|(?:\.|->)[\p{L}\p{N}_$]+)*`;
const TARGETS = {
  c: new RegExp(String.raw`(${PLACE})\s*=\s*$`, 'u'),
  // Only at the start of a statement is `<=` no comparison.
  vhdl: new RegExp(
    String.raw`(?:^|;|=>|\b(?:then|else|begin|loop))\s*(${PLACE})\s*[:<]=\s*$`,
    'iu',
  ),
};
const UPDATED = new RegExp(String.raw`^(${PLACE})(?:[-+*/%&|^]|<<|>>)=`, 'u');
/** How far before and after an expression its assignment is looked for. */
const REACH = 120;

/** Quotes the expressions of a C or VHDL source, on one line and without comments or idle spaces. */
export class Excerpts {
  private readonly language: 'c' | 'vhdl';
  private readonly texts: ReadonlyMap<string, string>;
  private readonly lineStarts = new Map<string, number[]>();

  constructor(source: Source) {
    this.language = languageOf(source.name) === 'vhdl' ? 'vhdl' : 'c';
    this.texts = new Map(
      [...(source.includes ?? []), source].map(({ name, text }) => [name, text]),
    );
  }

  /** Empty if the source has no such place. `omitted`, if it lies inside, gives way to an ellipsis. */
  quote(span: Span, omitted?: Span): string {
    const [text, from, to] = this.locate(span);
    const [, cut, resume] = omitted?.file === span.file ? this.locate(omitted) : ['', 0, 0];
    const isInside = from <= cut && resume <= to && cut < resume && resume - cut < to - from;
    const quoted = isInside
      ? `${text.slice(from, cut)}…${text.slice(resume, to)}`
      : text.slice(from, to);
    return unbracketed(this.compact(quoted).replace(/(?<![\p{L}\p{N}_])\(…\)/u, '…'));
  }

  /** What the expression is assigned to as a whole: `y` for the sum in `y = a + b;`. */
  targetOf(span: Span): string | undefined {
    const [text, from, to] = this.locate(span);
    if (!/^\s*[;,]/.test(text.slice(to, to + REACH))) return undefined;
    const before = text.slice(Math.max(0, from - REACH), from);
    const target = TARGETS[this.language].exec(before.replace(COMMENTS[this.language], ' '))?.[1];
    return target && this.compact(target);
  }

  /** What the expression itself assigns to: `sum` for `sum += term`. */
  updatedBy(span: Span): string | undefined {
    return this.language === 'c' ? UPDATED.exec(this.quote(span))?.[1] : undefined;
  }

  private compact(text: string): string {
    const line = text.replace(COMMENTS[this.language], ' ').replace(/\s+/g, ' ').trim();
    return line.replace(/ /g, (_, at: number) =>
      NEEDED_SPACE.test(line.slice(at - 1, at + 2)) ||
      WORD_OPERATOR.test(line.slice(Math.max(0, at - 5), at))
        ? ' '
        : '',
    );
  }

  private locate({ file, line, column, endLine, endColumn }: Span): [string, number, number] {
    const text = this.texts.get(file) ?? '';
    const starts = remembered(this.lineStarts, file, () => [
      0,
      ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1),
    ]);
    if (line < 1 || endLine > starts.length) return ['', 0, 0];
    return [text, starts[line - 1] + column - 1, starts[endLine - 1] + endColumn - 1];
  }
}

/** Without brackets around the whole. */
function unbracketed(text: string): string {
  if (!text.startsWith('(')) return text;
  let depth = 0;
  const closing = text
    .split('')
    .findIndex((letter) => (depth += Number(letter === '(') - Number(letter === ')')) === 0);
  return closing === text.length - 1 ? unbracketed(text.slice(1, -1)) : text;
}
