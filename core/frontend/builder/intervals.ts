import { type OperationKind, compute } from '../../model/behaviour/operators.ts';
import { type Wiring, bitsOf } from '../../model/behaviour/wiring.ts';
import {
  type Interval,
  commonType,
  hull,
  intervalOf,
  typeHolding,
} from '../../model/util/integers.ts';

/** The values that a wiring can take if each of its variable bits is free. */
export function intervalOfBits(wiring: Wiring): Interval {
  let [min, max] = [0n, 0n];
  bitsOf(wiring).forEach((bit, index, bits) => {
    const isSign = wiring.signed && index === bits.length - 1;
    const weight = (isSign ? -1n : 1n) << BigInt(index);
    if (bit === 1 || (bit !== 0 && isSign)) min += weight;
    if (bit === 1 || (bit !== 0 && !isSign)) max += weight;
  });
  return { min, max };
}

/** An interval that holds the exact result for all operands from the given intervals. */
export function resultInterval(kind: OperationKind, operands: readonly Interval[]): Interval {
  const [a, b = a] = operands;
  const magnitude = ({ min, max }: Interval): bigint => (-min > max ? -min : max);
  const mayBeZero = b.min <= 0n && b.max >= 0n;
  switch (kind) {
    case 'div':
      return b.min >= 0n ? hull([0n, a.min, a.max]) : hull([-magnitude(a), magnitude(a)]);
    case 'rem': {
      const limit = mayBeZero ? magnitude(a) : magnitude(b) - 1n;
      const clamp = (value: bigint): bigint => hull([hull([value, limit]).min, -limit]).max;
      return hull([0n, clamp(a.min), clamp(a.max)]);
    }
    case 'mod':
      return mayBeZero
        ? hull([a.min, a.max, b.min, b.max])
        : hull([0n, b.min > 0n ? b.max - 1n : b.min + 1n]);
    case 'and': {
      const masks = [a, b].filter(({ min }) => min >= 0n).map(({ max }) => max);
      return masks.length > 0 ? { min: 0n, max: hull(masks).min } : bitwiseInterval(a, b);
    }
    case 'or':
    case 'xor':
      return bitwiseInterval(a, b);
    case 'eq':
    case 'ne': {
      const disjoint = a.max < b.min || b.max < a.min;
      return hull(disjoint ? [BigInt(kind === 'ne')] : [0n, 1n]);
    }
    case 'select':
      return hull([a.min, a.max, b.min, b.max]);
    default:
      // The remaining operators are monotonic in each operand, so their extremes lie at corners.
      return hull([a.min, a.max].flatMap((x) => [b.min, b.max].map((y) => compute(kind, [x, y]))));
  }
}

function bitwiseInterval(a: Interval, b: Interval): Interval {
  return intervalOf(commonType([typeHolding(a), typeHolding(b)]));
}
