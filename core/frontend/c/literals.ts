import { InputError } from '../../model/errors.ts';
import { contains, intervalOf } from '../../model/integers.ts';
import type { Site } from './tokens.ts';
import { INT, type IntegerType, signed, unsigned } from './types.ts';

export interface Literal {
  readonly value: bigint;
  readonly type: IntegerType;
}

export function floatingPoint(node: Site): InputError {
  return new InputError('floating point is not supported; use scaled integers', node.span);
}

export function numberLiteral(node: Site): Literal {
  const match = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/.exec(
    node.text.toLowerCase(),
  );
  if (!match) {
    if (/[.ep]/i.test(node.text)) throw floatingPoint(node);
    throw new InputError(
      `'${node.text}' is not a number; write it in decimal or as 0x…`,
      node.span,
    );
  }
  const [, digits, suffix] = match;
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
  return { value, type };
}

const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

/** The bytes of one or more quoted texts, as `char` has them. */
export function charactersOf({ text }: Site): bigint[] {
  const inside = [...text.matchAll(/(["'])((?:\\.|(?!\1)[^\\])*)\1/g)].map(([, , own]) => own);
  const codes = inside.flatMap((own) =>
    [...own.matchAll(/\\([0-7]{1,3})|\\x([\da-fA-F]+)|\\(.)|(.)/gu)].flatMap(
      ([, octal, hex, escaped, plain]) => {
        if (plain) return [...new TextEncoder().encode(plain)];
        if (escaped) return [ESCAPES[escaped] ?? escaped.charCodeAt(0)];
        return [octal ? parseInt(octal, 8) : parseInt(hex.slice(-2), 16)];
      },
    ),
  );
  return codes.map((code) => BigInt.asIntN(8, BigInt(code)));
}

export function characterLiteral(node: Site): Literal {
  const [value, ...others] = charactersOf(node);
  if (others.length > 0)
    throw new InputError('write one ASCII character, or its code as a number', node.span);
  return { value, type: INT };
}
