import { type IToken, Lexer, type TokenType, createToken } from 'chevrotain';
import type { Source } from '../../model/behaviour.ts';
import { InputError, type Span, spanAt } from '../../model/errors.ts';
import { tooDeep } from '../nesting.ts';
import { type Directives, directivesIn } from '../pragmas.ts';
import { firstTooDeep } from './nesting.ts';

/** Reserved words that begin something which cannot be synthesised here, and what to write. */
export const REFUSED: Readonly<Record<string, string>> = {
  access: 'dynamic memory (an access type) is not supported; declare an array of constant length',
  block: 'blocks are not supported; move the statements out of it',
  configuration: 'configurations are not supported; keep only the wanted architecture',
  file: 'files cannot be synthesised; pass the data through ports',
  map: 'components are not supported; write the behaviour in processes, functions and procedures',
  new: 'dynamic memory (new) is not supported; declare an array of constant length',
};

const category = (name: string, label: string): TokenType =>
  createToken({ name, label, pattern: Lexer.NA });

export const Logical = category('Logical', 'a logical operator');
export const Relational = category('Relational', 'a comparison');
export const Shift = category('Shift', 'a shift');
export const Adding = category('Adding', 'an operator');
export const Multiplying = category('Multiplying', 'an operator');
export const Sign = category('Sign', 'a sign');
export const Prefix = category('Prefix', "'not'");
export const Direction = category('Direction', "'to'");
export const Mode = category('Mode', "'in' or 'out'");
export const Assignment = category('Assignment', "':=' or '<='");
export const Jump = category('Jump', "'exit'");
export const ObjectClass = category('ObjectClass', "'variable'");

const CATEGORIES: readonly (readonly [TokenType, string])[] = [
  [Logical, 'and or xor nand nor xnor'],
  [Relational, '= /= < <= > >='],
  [Shift, 'sll srl sra rol ror'],
  [Adding, '+ - &'],
  [Multiplying, '* / mod rem'],
  [Sign, '+ -'],
  [Prefix, 'not abs'],
  [Direction, 'to downto'],
  [Mode, 'in out inout buffer'],
  [Assignment, ':= <='],
  [Jump, 'exit next'],
  [ObjectClass, 'constant variable signal'],
];

const WORDS =
  `abs after alias all and architecture array assert attribute begin body buffer case component constant
  downto else elsif end entity exit for function generate generic if impure in inout is library loop mod nand next
  nor not null of on or others out package port procedure process pure range record rem report return rol
  ror select severity shared signal sll sra srl subtype then to type until use variable wait when while with xnor xor`.split(
    /\s+/,
  );
const SYMBOLS = "** := <= >= /= => <> = < > + - & * / ( ) , ; : . | '".split(' ');

export const Name = createToken({ name: 'Name', label: 'a name', pattern: /[a-z]\w*/i });
export const Numeral = createToken({
  name: 'Numeral',
  label: 'a number',
  pattern: /\d[\d_]*(?:#\w+#|\.\d+)?(?:e[-+]?\d+)?/i,
});
export const Text = createToken({
  name: 'Text',
  label: 'a string',
  pattern: /[box]?"(?:[^"\n]|"")*"/i,
});
export const Character = createToken({
  name: 'Character',
  label: 'a character',
  line_breaks: false,
  start_chars_hint: ["'"],
  // After a name, a tick begins an attribute or a qualified expression, as in bit'('1').
  pattern: (text, offset, tokens) =>
    tokens.at(-1)?.tokenType === Name ? null : /^'.'/.exec(text.slice(offset, offset + 3)),
});

const fixed = new Map(
  [...WORDS, ...Object.keys(REFUSED), ...SYMBOLS].map((text, index) => {
    const categories = CATEGORIES.filter(([, members]) => members.split(' ').includes(text)).map(
      ([type]) => type,
    );
    const pattern = SYMBOLS.includes(text) ? text : new RegExp(`${text}\\b`, 'i');
    return [text, createToken({ name: `Fixed${index}`, label: `'${text}'`, pattern, categories })];
  }),
);

/** The token of a reserved word or a symbol. */
export function token(text: string): TokenType {
  const type = fixed.get(text);
  if (!type) throw new Error(`'${text}' is not a VHDL token`);
  return type;
}

export const VOCABULARY = [
  createToken({ name: 'Comment', pattern: /--[^\n]*/, group: 'comments' }),
  createToken({
    name: 'Blank',
    pattern: /\s+|\/\*[\s\S]*?\*\//,
    group: Lexer.SKIPPED,
    line_breaks: true,
  }),
  Character,
  Text,
  ...fixed.values(),
  Name,
  Numeral,
  ...CATEGORIES.map(([type]) => type),
];

const lexer = new Lexer(VOCABULARY, { skipValidations: true });

export interface Tokenised {
  readonly tokens: IToken[];
  /** What the pragmas in the comments just before a token ask for. */
  readonly directives: ReadonlyMap<IToken, Directives>;
}

/** What stands between `translate_off` and `translate_on` is for simulators alone. */
const SIMULATION_ONLY = /--\s*\w+\s+(translate|synthesis)[_ ]off\b[^]*?--\s*\w+\s+\1[_ ]on\b/gi;

export function tokenise({ name, text }: Source): Tokenised {
  const { tokens, groups, errors } = lexer.tokenize(
    text.replace(SIMULATION_ONLY, (off) => off.replace(/./g, ' ')),
  );
  for (const { offset } of errors)
    throw new InputError(
      `syntax error: '${text[offset]}' has no meaning here; remove it`,
      spanAt(name, text, offset),
    );
  const deep = firstTooDeep(tokens);
  if (deep) throw tooDeep(spanOf(name, deep));
  const directives = new Map<IToken, Directives>();
  let following = 0;
  for (const comment of groups.comments) {
    const [, pragma] = /^--\s*pragma\s+(.*)/i.exec(comment.image) ?? [];
    while (tokens[following]?.startOffset < comment.startOffset) following++;
    const next = pragma && tokens.at(following);
    if (next)
      directives.set(next, {
        ...directives.get(next),
        ...directivesIn(pragma, spanOf(name, comment)),
      });
  }
  return { tokens, directives };
}

export function spanOf(file: string, first: IToken, last = first): Span {
  return {
    file,
    line: first.startLine ?? 1,
    column: first.startColumn ?? 1,
    endLine: last.endLine ?? 1,
    endColumn: (last.endColumn ?? 0) + 1,
  };
}
