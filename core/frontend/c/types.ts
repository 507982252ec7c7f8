import { InputError, type Span } from '../../model/errors.ts';
import { BIT, type IntType, contains, intervalOf } from '../../model/integers.ts';

const signed = (width: number): IntType => ({ width, signed: true });
const unsigned = (width: number): IntType => ({ width, signed: false });

export const INT = signed(32);
export const SIZE = unsigned(64);

/** The types of gcc on x86-64 that have a name of one word. */
export const NAMED_TYPES = new Map<string, IntType>([
  ['bool', BIT],
  ['_Bool', BIT],
  ['char', signed(8)],
  ['int', INT],
  ['size_t', SIZE],
  ...[8, 16, 32, 64].flatMap((width): [string, IntType][] => [
    [`int${width}_t`, signed(width)],
    [`uint${width}_t`, unsigned(width)],
  ]),
]);

/** The limit macros of `stdint.h` and `limits.h`. */
export const LIMITS = new Map(
  Object.entries({
    INT8: 8,
    INT16: 16,
    INT32: 32,
    INT64: 64,
    CHAR: 8,
    SHRT: 16,
    INT: 32,
    LONG: 64,
    LLONG: 64,
  }).flatMap(([stem, width]): [string, Literal][] => [
    [`${stem}_MIN`, { value: intervalOf(signed(width)).min, type: promoted(signed(width)) }],
    [`${stem}_MAX`, { value: intervalOf(signed(width)).max, type: promoted(signed(width)) }],
    [`U${stem}_MAX`, { value: intervalOf(unsigned(width)).max, type: promoted(unsigned(width)) }],
  ]),
);

interface Token {
  readonly text: string;
  readonly span: Span;
}

export interface Literal {
  readonly value: bigint;
  readonly type: IntType;
}

/** A type such as `unsigned long long`. */
export function sizedType(words: readonly string[]): IntType {
  const has = (word: string): boolean => words.includes(word);
  const width = has('char') ? 8 : has('short') ? 16 : has('long') ? 64 : 32;
  return { width, signed: !has('unsigned') };
}

export function promoted(type: IntType): IntType {
  return type.width < 32 ? signed(32) : type;
}

/** The usual arithmetic conversions. */
export function balanced(left: IntType, right: IntType): IntType {
  const [a, b] = [promoted(left), promoted(right)];
  if (a.width !== b.width) return a.width > b.width ? a : b;
  return { width: a.width, signed: a.signed && b.signed };
}

export function floatingPoint(node: Token): InputError {
  return new InputError('floating point is not supported; use scaled integers', node.span);
}

/** The grammar takes a leading sign into the literal; it is returned apart, to act as an operator. */
export function numberLiteral(node: Token): Literal & { readonly negated: boolean } {
  const match = /^([-+]?)\s*(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/.exec(
    node.text.toLowerCase(),
  );
  if (!match) {
    if (/[.ep]/i.test(node.text)) throw floatingPoint(node);
    throw new InputError(
      `'${node.text}' is not a number; write it in decimal or as 0x…`,
      node.span,
    );
  }
  const [, sign, digits, suffix] = match;
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  const mayBeUnsigned = suffix.includes('u') || digits.startsWith('0');
  const type = [signed(32), unsigned(32), signed(64), unsigned(64)].find(
    (candidate) =>
      (candidate.signed ? !suffix.includes('u') : mayBeUnsigned) &&
      (candidate.width === 64 || !suffix.includes('l')) &&
      contains(intervalOf(candidate), { min: value, max: value }),
  );
  if (!type)
    throw new InputError(
      `${digits} is too large for its type; use at most 64 bits, with a U suffix`,
      node.span,
    );
  return { value, type, negated: sign === '-' };
}

const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

export function characterLiteral(node: Token): Literal {
  const match = /^'(?:([ -~])|\\([0-7]{1,3})|\\x([\da-fA-F]{1,2})|\\([ -~]))'$/.exec(node.text);
  if (!match) throw new InputError('write one ASCII character, or its code as a number', node.span);
  const [, plain, octal, hex, escaped] = match;
  let code: number;
  if (plain) code = plain.charCodeAt(0);
  else if (escaped) code = ESCAPES[escaped] ?? escaped.charCodeAt(0);
  else code = octal ? parseInt(octal, 8) : parseInt(hex, 16);
  return { value: BigInt.asIntN(8, BigInt(code)), type: INT };
}
