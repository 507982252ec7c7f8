import { type IToken, Lexer, type TokenType, createToken } from 'chevrotain';
import type { Source } from '../../model/behaviour.ts';
import { InputError, type Span, spanAt } from '../../model/errors.ts';

/** Reserved words that begin something which cannot be synthesised here, and what to write. */
export const REFUSED: Readonly<Record<string, string>> = {
  after: 'delays have no meaning in a schedule; remove the after clause',
  alias: 'aliases are not supported; write the name that it stands for',
  attribute: 'attribute declarations are not supported; remove this one',
  component: 'components are not supported; write the behaviour in one process',
  file: 'files cannot be synthesised; pass the data through ports',
  function: 'functions are not supported; write the body where it is called',
  impure: 'functions are not supported; write the body where it is called',
  package: 'packages are not supported; declare the constants and types in the architecture',
  procedure: 'procedures are not supported; write the body where it is called',
  record: 'records are not supported; declare one variable for each field',
  signal: 'internal signals are not supported; declare a variable in the process',
  until: 'clocked waits are not supported; remove the wait, as Planform adds the clock itself',
  with: 'selected assignments are not supported; write a case statement in the process',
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
  [ObjectClass, 'constant variable'],
];

const WORDS =
  `abs all and architecture array assert begin buffer case constant downto else elsif end
  entity exit for generic if in inout is library loop mod nand next nor not null of on or others out
  port process range rem report rol ror severity sll sra srl subtype then to type use variable wait
  when while xnor xor`.split(/\s+/);
const SYMBOLS = "** := <= >= /= => <> = < > + - & * / ( ) , ; : . | '".split(' ');

export const Name = createToken({ name: 'Name', label: 'a name', pattern: /[a-z]\w*/i });
export const Numeral = createToken({
  name: 'Numeral',
  label: 'a number',
  pattern: /\d[\d_]*(?:#\w+#|\.\d+)?(?:e[-+]?\d+)?/i,
});
export const Text = createToken({ name: 'Text', label: 'a string', pattern: /[box]?"[^"\n]*"/i });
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
  createToken({
    name: 'Blank',
    pattern: /\s+|--[^\n]*|\/\*[\s\S]*?\*\//,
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

export function tokenise({ name, text }: Source): IToken[] {
  const { tokens, errors } = lexer.tokenize(text);
  if (errors.length === 0) return tokens;
  const { offset } = errors[0];
  throw new InputError(
    `syntax error: '${text[offset]}' has no meaning here; remove it`,
    spanAt(name, text, offset),
  );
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
