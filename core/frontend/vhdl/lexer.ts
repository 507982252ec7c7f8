import { type IToken, Lexer, type TokenType, createToken } from 'chevrotain';
import type { Source } from '../../model/behaviour/behaviour.ts';
import { lookup, wordsIn } from '../../model/util/collections.ts';
import { InputError, type Span, spanAt } from '../../model/util/errors.ts';
import { tooDeep } from '../nesting.ts';
import { type Pragma, pragmaIn, simulationOnly } from './metacomments.ts';
import { firstTooDeep } from './nesting.ts';
import { withoutPsl } from './psl.ts';

/** By category: the words and symbols that belong to it. */
const CATEGORIES = new Map<TokenType, string[]>();

function category(name: string, label: string, members: string): TokenType {
  const type = createToken({ name, label, pattern: Lexer.NA });
  CATEGORIES.set(type, wordsIn(members));
  return type;
}

export const Logical = category('Logical', 'a logical operator', 'and or xor nand nor xnor');
export const Relational = category(
  'Relational',
  'a comparison',
  '= /= < <= > >= ?= ?/= ?< ?<= ?> ?>=',
);
export const Shift = category('Shift', 'a shift', 'sll srl sla sra rol ror');
export const Adding = category('Adding', 'an operator', '+ - &');
export const Multiplying = category('Multiplying', 'an operator', '* / mod rem');
export const Sign = category('Sign', 'a sign', '+ -');
export const Prefix = category('Prefix', "'not'", 'not abs ?? and or xor nand nor xnor');
export const Direction = category('Direction', "'to'", 'to downto');
export const Mode = category('Mode', "'in' or 'out'", 'in out inout buffer linkage');
export const Assignment = category('Assignment', "':=' or '<='", ':= <=');
export const Jump = category('Jump', "'exit'", 'exit next');
export const ObjectClass = category('ObjectClass', "'variable'", 'constant variable signal file');

/** Those of VHDL-93. The words that VHDL-2008 adds may be names in older sources, so the parser knows them by their place. */
const WORDS =
  wordsIn(`abs access after alias all and architecture array assert attribute begin block body buffer bus case component
  configuration constant disconnect downto else elsif end entity exit file for function generate generic group guarded
  if impure in inertial inout is label library linkage literal loop map mod nand new next nor not null of on open or
  others out package port postponed procedure process pure range record register reject rem report return rol ror
  select severity shared signal sla sll sra srl subtype then to transport type unaffected units until use variable
  wait when while with xnor xor`);
const SYMBOLS = wordsIn(`?/= ?<= ?>= ?? ?= ?< ?> ? << >> ** := <= >= /= => <> = < > + - & * / ( )
  [ ] { } , ; : . | ' @ ^`);

export const Name = createToken({
  name: 'Name',
  label: 'a name',
  pattern: /[a-zA-ZÀ-ÖØ-öø-ÿ][\wÀ-ÖØ-öø-ÿ]*|\\(?:[^\\\n]|\\\\)+\\/,
});
// VHDL-93 lets colons stand for the sharp signs of a number, and per cent signs for quotes.
export const Numeral = createToken({
  name: 'Numeral',
  label: 'a number',
  pattern: /\d[\d_]*(?:#[\w.]+#|:[\w.]+:|\.\d[\d_]*)?(?:e[-+]?\d[\d_]*)?/i,
});
export const Text = createToken({
  name: 'Text',
  label: 'a string',
  pattern: /(?:(?:\d[\d_]*)?(?:[us]?[box]|d))?(?:"(?:[^"\n]|"")*"|%[^"%\n]*%)/i,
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
  [...WORDS, ...SYMBOLS].map((text, index) => {
    const categories = [...CATEGORIES.keys()].filter((type) =>
      lookup(CATEGORIES, type).includes(text),
    );
    // VHDL-93 lets an exclamation mark stand for the bar.
    const symbol = text === '|' ? /[|!]/ : text;
    const spelling = SYMBOLS.includes(text)
      ? { pattern: symbol }
      : { pattern: new RegExp(`${text}\\b`, 'i'), longer_alt: Name };
    const label = `'${text}'`;
    return [text, createToken({ name: `Fixed${index}`, label, categories, ...spelling })];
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
    name: 'Comment',
    pattern: /--[^\n]*|\/\*[\s\S]*?\*\//,
    group: 'comments',
    line_breaks: true,
  }),
  createToken({ name: 'Blank', pattern: /\s+/, group: Lexer.SKIPPED, line_breaks: true }),
  Character,
  Text,
  ...fixed.values(),
  Name,
  Numeral,
  ...CATEGORIES.keys(),
];

const lexer = new Lexer(VOCABULARY, { skipValidations: true });

/** The pragmas are by the token that they stand before. */
export function tokenise({ name, text }: Source): {
  tokens: IToken[];
  pragmas: Map<IToken, Pragma[]>;
} {
  const { tokens: all, groups, errors } = lexer.tokenize(text);
  const isOff = simulationOnly(groups.comments, (comment) => spanOf(name, comment));
  for (const { offset } of errors.filter((error) => !isOff(error.offset)))
    throw new InputError(
      text[offset] === '`'
        ? 'tool directives, such as `protect and `if, are not supported; write the plain source'
        : `syntax error: '${text[offset]}' has no meaning here; remove it`,
      spanAt(name, text, offset),
    );
  const tokens = withoutPsl(all.filter(({ startOffset }) => !isOff(startOffset)));
  const deep = firstTooDeep(tokens);
  if (deep) throw tooDeep(spanOf(name, deep));
  const pragmas = new Map<IToken, Pragma[]>();
  let following = 0;
  for (const comment of groups.comments.filter(({ startOffset }) => !isOff(startOffset))) {
    const pragma = pragmaIn(comment, spanOf(name, comment));
    while (tokens[following]?.startOffset < comment.startOffset) following++;
    const next = tokens.at(following);
    if (pragma && next) pragmas.set(next, [...(pragmas.get(next) ?? []), pragma]);
  }
  return { tokens, pragmas };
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
