import { type Bit, type Wiring, bitsOf, constant, fromBits } from '../../model/behaviour/wiring.ts';
import { range } from '../../model/util/collections.ts';
import type { Span } from '../../model/util/errors.ts';
import { type Builder, FALSE } from '../builder/builder.ts';
import { integer } from './arithmetic.ts';
import type { Integer } from './context.ts';
import { INT, unsigned } from './types.ts';

export function swapBytes({ wiring }: Integer, width: number): Integer {
  const bits = bitsOf(wiring, width);
  const swapped = range(width / 8).flatMap((byte) =>
    bits.slice(width - 8 * (byte + 1), width - 8 * byte),
  );
  return integer(unsigned(width), fromBits(swapped));
}

/** gcc's `popcount`, `parity`, `clz`, `ctz` and `ffs`, as trees. What `clz` and `ctz` make of 0 is undefined. */
export function countBits(builder: Builder, name: string, wiring: Wiring, span: Span): Integer {
  const all = bitsOf(wiring, name.endsWith('l') ? 64 : 32);
  const halves = (bits: readonly Bit[]): Bit[][] => [
    bits.slice(0, bits.length / 2),
    bits.slice(bits.length / 2),
  ];
  const any = (bits: readonly Bit[]): Wiring => builder.truth(fromBits(bits), span);
  const ones = (bits: readonly Bit[]): Wiring => {
    if (bits.length === 1) return fromBits(bits);
    const [low, high] = halves(bits).map(ones);
    return builder.exactly('add', low, high, span);
  };
  const firstOne = (bits: readonly Bit[], from: number): Wiring => {
    if (bits.length === 1) return constant(from);
    const [low, high] = halves(bits);
    return builder.select(any(low), firstOne(low, from), firstOne(high, from + low.length), span);
  };
  const counted = (): Wiring => {
    if (name.startsWith('popcount')) return ones(all);
    if (name.startsWith('parity')) return fromBits(bitsOf(ones(all), 1));
    if (name.startsWith('ffs')) return builder.select(any(all), firstOne(all, 1), FALSE, span);
    return firstOne(name.startsWith('clz') ? all.toReversed() : all, 0);
  };
  return integer(INT, counted());
}
