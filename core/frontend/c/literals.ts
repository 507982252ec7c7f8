import { InputError } from '../../model/util/errors.ts';
import { isInType, wrap } from '../../model/util/integers.ts';
import type { Site } from './tokens.ts';
import { CHAR, INT, type IntegerType, signed, unsigned } from './types.ts';

export interface Literal {
  readonly value: bigint;
  readonly type: IntegerType;
}

export function floatingPoint({ span }: Pick<Site, 'span'>): InputError {
  return new InputError('floating point is not supported; use scaled integers', span);
}

export function isFloating({ text }: Site): boolean {
  return /^(0x[\da-f.]*p|\d*\.|\d+e[-+]?\d)/i.test(text);
}

export function numberLiteral(node: Site): Literal {
  const match = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/.exec(
    node.text.toLowerCase(),
  );
  if (!match) {
    if (isFloating(node) || /^\d+[ij]$/i.test(node.text)) throw floatingPoint(node);
    if (/wbu?$/i.test(node.text)) throw bitInt(node);
    throw new InputError(
      `'${node.text}' is not a number; write it in decimal or as 0x…`,
      node.span,
    );
  }
  const [, digits, suffix] = match;
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  const mayBeUnsigned = suffix.includes('u') || digits.startsWith('0');
  const type = [signed(32), unsigned(32), signed(64), unsigned(64), signed(128)].find(
    (candidate) =>
      (candidate.signed ? !suffix.includes('u') : mayBeUnsigned) &&
      (candidate.width >= 64 || !suffix.includes('l')) &&
      isInType(value, candidate),
  );
  if (!type || value >= 2n ** 64n)
    throw new InputError(`${digits} is too large for a literal; use at most 64 bits`, node.span);
  return { value, type };
}

export function bitInt({ span }: Site): InputError {
  return new InputError('_BitInt is not supported; use a standard type, and mask its value', span);
}

const ESCAPES: Readonly<Record<string, number>> = {
  a: 7,
  b: 8,
  t: 9,
  n: 10,
  v: 11,
  f: 12,
  r: 13,
  e: 27,
  E: 27,
};
const CHARACTER =
  /\\([0-7]{1,3})|\\x([\da-fA-F]+)|\\(u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4})|\\(.)|(.)/gu;
const WIDE: Readonly<Record<string, IntegerType>> = { L: INT, u: unsigned(16), U: unsigned(32) };

/** The elements of one or more quoted texts, and their type. */
export function charactersOf({ text, span }: Site): { codes: bigint[]; type: IntegerType } {
  const pieces = [...text.matchAll(/(u8|[LuU])?(["'])((?:\\.|(?!\2)[^\\])*)\2|(\w+)/g)];
  const stray = pieces.find((piece) => piece[4] !== undefined);
  if (stray) throw new InputError(`'${stray[4]}' is not a macro for a string; define it`, span);
  const type = pieces.map(([, prefix]) => WIDE[prefix]).find(Boolean) ?? CHAR;
  const encoded = (character: string): number[] => {
    if (type.width === 8) return [...new TextEncoder().encode(character)];
    const units = type.width === 16 ? character.split('') : [character];
    return units.map((unit) => unit.codePointAt(0) ?? 0);
  };
  const codes = pieces.flatMap(([, , , own]) =>
    [...own.matchAll(CHARACTER)].flatMap(([, octal, hex, universal, escaped, plain]) => {
      if (plain) return encoded(plain);
      if (universal) return encoded(String.fromCodePoint(parseInt(universal.slice(1), 16)));
      if (escaped) return ESCAPES[escaped] ?? encoded(escaped);
      return [octal ? parseInt(octal, 8) : parseInt(hex.slice(-8), 16)];
    }),
  );
  return { codes: codes.map((code) => wrap(BigInt(code), type)), type };
}

/** As in gcc, the bytes of `'ab'` make one number. */
export function characterLiteral(node: Site): Literal {
  const { codes, type } = charactersOf(node);
  if (type !== CHAR) return { value: codes[codes.length - 1], type };
  const joined = codes.reduce((all, code) => (all << 8n) | BigInt.asUintN(8, code));
  return { value: wrap(joined, INT), type: INT };
}
