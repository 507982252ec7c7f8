import { maxOf } from './collections.ts';

/** A two's-complement or unsigned integer of `width` bits. */
export interface IntType {
  readonly width: number;
  readonly signed: boolean;
}

export interface Interval {
  readonly min: bigint;
  readonly max: bigint;
}

export const BIT: IntType = { width: 1, signed: false };

export function wrap(value: bigint, { width, signed }: IntType): bigint {
  return signed ? BigInt.asIntN(width, value) : BigInt.asUintN(width, value);
}

export function intervalOf({ width, signed }: IntType): Interval {
  const span = 1n << BigInt(signed ? width - 1 : width);
  return { min: signed ? -span : 0n, max: span - 1n };
}

export function contains(outer: Interval, inner: Interval): boolean {
  return outer.min <= inner.min && inner.max <= outer.max;
}

/** The smallest interval that holds the values. */
export function hull(values: readonly bigint[]): Interval {
  return {
    min: values.reduce((a, b) => (b < a ? b : a)),
    max: values.reduce((a, b) => (b > a ? b : a)),
  };
}

export function isInType(value: bigint, type: IntType): boolean {
  return wrap(value, type) === value;
}

/** The narrowest type that holds every value of the interval. */
export function typeHolding({ min, max }: Interval): IntType {
  const length = (value: bigint): number => (value > 0n ? value.toString(2).length : 0);
  return min < 0n
    ? { width: Math.max(length(~min), length(max)) + 1, signed: true }
    : { width: Math.max(length(max), 1), signed: false };
}

/** The narrowest type that holds every value of all the given types. */
export function commonType(types: readonly IntType[]): IntType {
  const signed = types.some((type) => type.signed);
  const widths = types.map((type) => type.width + Number(signed && !type.signed));
  return { width: Math.max(1, maxOf(widths)), signed };
}

/** The bits needed to tell `count` alternatives apart. */
export function bitsToChoose(count: number): number {
  return count <= 1 ? 0 : 32 - Math.clz32(count - 1);
}

/** The exponent, if the value is a power of two. */
export function exactLog2(value: bigint | undefined): number | undefined {
  if (value === undefined || value <= 0n || (value & (value - 1n)) !== 0n) return undefined;
  return value.toString(2).length - 1;
}

/** The number of ones in a 32-bit mask. */
export function countBits(mask: number): number {
  let count = 0;
  for (let rest = mask; rest !== 0; rest &= rest - 1) count++;
  return count;
}
