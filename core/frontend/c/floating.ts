import { compute } from '../../model/behaviour/operators.ts';
import { constant, constantValue } from '../../model/behaviour/wiring.ts';
import { InputError } from '../../model/util/errors.ts';
import { isInType } from '../../model/util/integers.ts';
import { RELATIONS } from '../builder/builder.ts';
import { integer, isRelation } from './arithmetic.ts';
import type { Integer, Real, Value } from './context.ts';
import { floatingPoint } from './literals.ts';
import type { Site } from './tokens.ts';
import { type FloatingType, INT, type IntegerType, type Type } from './types.ts';

/** `precision` counts the bits of the significand. Normal numbers lie within 2 to the power of ± `range`. */
const FORMATS = {
  float: { precision: 24, range: 126, bytes: 4 },
  double: { precision: 53, range: 1022, bytes: 8 },
  'long double': { precision: 64, range: 16382, bytes: 16 },
};

/** Only constants can have such a type. They are folded exactly as IEEE 754 rounds them. */
export function floatingType(name: string, site: Site): Type {
  const error = floatingPoint(site);
  if (!Object.hasOwn(FORMATS, name)) return { kind: 'refused', error };
  const { bytes, ...format } = FORMATS[name as keyof typeof FORMATS];
  return { kind: 'refused', error, format, size: () => ({ bytes, alignment: bytes }) };
}

export function isFloatingType(type: Type): type is FloatingType {
  return type.kind === 'refused' && type.format !== undefined;
}

/** The number of a type that is nearest to a fraction, or the even one of two. */
function nearest(type: FloatingType, over: bigint, under: bigint): Real {
  if (under === 0n) throw type.error;
  if (over === 0n) return { kind: 'real', type, over, under: 1n };
  const { precision, range } = type.format;
  const sign = over < 0n === under < 0n ? 1n : -1n;
  const [a, b] = [over, under].map((part) => (part < 0n ? -part : part));
  const scaled = (x: bigint, y: bigint, by: number): bigint[] =>
    by < 0 ? [x, y << BigInt(-by)] : [x << BigInt(by), y];
  const estimate = a.toString(2).length - b.toString(2).length;
  const [high, low] = scaled(a, b, -estimate);
  const exponent = high < low ? estimate - 1 : estimate;
  if (exponent > range + 1) throw type.error;
  const shift = precision - 1 - Math.max(exponent, -range);
  const [top, bottom] = scaled(a, b, shift);
  const [whole, twiceRest] = [top / bottom, 2n * (top % bottom)];
  const isUp = twiceRest > bottom || (twiceRest === bottom && whole % 2n === 1n);
  const [numerator, denominator] = scaled(whole + BigInt(isUp), 1n, -shift);
  return { kind: 'real', type, over: sign * numerator, under: denominator };
}

export function floatingLiteral(site: Site): Real {
  const text = site.text.toLowerCase();
  const isHex = text.startsWith('0x');
  const match = (
    isHex
      ? /^0x([\da-f]*)\.?([\da-f]*)p([-+]?\d{1,5})([fl]?)$/
      : /^(\d*)\.?(\d*)(?:e([-+]?\d{1,4}))?([fl]?)$/
  ).exec(text);
  if (!match) throw floatingPoint(site);
  const [, whole, fraction, written = '0', suffix] = match;
  const name = suffix === 'f' ? 'float' : suffix ? 'long double' : 'double';
  const digits = BigInt(`${isHex ? '0x' : ''}0${whole}${fraction}`);
  const exponent = Number(written) - fraction.length * (isHex ? 4 : 1);
  const scale = (isHex ? 2n : 10n) ** BigInt(Math.abs(exponent));
  const type = floatingType(name, site) as FloatingType;
  return exponent < 0 ? nearest(type, digits, scale) : nearest(type, digits * scale, 1n);
}

export function toReal(value: Value, type: FloatingType): Real {
  if (value.kind === 'real') return nearest(type, value.over, value.under);
  const known = value.kind === 'integer' ? constantValue(value.wiring) : undefined;
  if (known === undefined) throw type.error;
  return nearest(type, known, 1n);
}

export function truncated({ over, under }: Real, type: IntegerType, site: Site): Integer {
  const value = type.isTruth ? BigInt(over !== 0n) : over / under;
  if (isInType(value, type)) return integer(type, constant(value));
  throw new InputError(
    'this floating constant does not fit its integer type; use a wider type',
    site.span,
  );
}

/** The usual arithmetic conversions, where either value is floating. */
export function widerFloating(values: readonly Value[]): FloatingType | undefined {
  return values
    .flatMap((value) => (value.kind === 'real' ? value.type : []))
    .sort((a, b) => b.format.precision - a.format.precision)
    .at(0);
}

export function foldFloating(operator: string, values: Value[], type: FloatingType): Value {
  const [a, b] = values.map((value) => toReal(value, type));
  const [x, y, under] = [a.over * b.under, b.over * a.under, a.under * b.under];
  if (operator === '+') return nearest(type, x + y, under);
  if (operator === '-') return nearest(type, x - y, under);
  if (operator === '*') return nearest(type, a.over * b.over, under);
  if (operator === '/') return nearest(type, x, y);
  if (!isRelation(operator)) throw type.error;
  return integer(
    INT,
    constant(compute(RELATIONS[operator], operator.startsWith('>') ? [y, x] : [x, y])),
  );
}
