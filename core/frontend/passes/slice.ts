import type { Behaviour, Operation } from '../../model/behaviour/behaviour.ts';
import {
  type Bit,
  bitsOf,
  constantValue,
  fromBits,
  shifted,
  typeOf,
} from '../../model/behaviour/wiring.ts';
import { greatest, pushAll } from '../../model/util/collections.ts';
import { Rewriter } from './rewriter.ts';
import { withResults } from './substitute.ts';

/** Narrower than this, a slice is all overhead. */
const LEAST_BITS = 4;

/** Makes each wide product from those of its operands' halves. */
export function split(behaviour: Behaviour): Behaviour {
  const rewriter = new Rewriter(behaviour);
  return rewriter.rewritten((product) => {
    const { kind, operands, type } = product;
    const half = Math.ceil(greatest(operands, (operand) => typeOf(operand).width) / 2);
    if (kind !== 'mul' || half < LEAST_BITS || half >= type.width) return undefined;
    const [as, bs] = operands.map((operand) =>
      typeOf(operand).width <= half
        ? [operand]
        : [fromBits(bitsOf(operand, half)), shifted(operand, -half)],
    );
    const operations: Operation[] = [];
    const terms = as.flatMap((a, i) =>
      bs.flatMap((b, j) => {
        const shift = (i + j) * half;
        if (shift >= type.width || [a, b].some((one) => constantValue(one) === 0n)) return [];
        return shifted(
          rewriter.part(operations, product, 'mul', [a, b], type.width - shift),
          shift,
        );
      }),
    );
    if (terms.length < 2) return undefined;
    while (terms.length > 2)
      terms.push(rewriter.part(operations, product, 'add', terms.splice(0, 2)));
    return { operations: [...operations, { ...product, kind: 'add', operands: terms }] };
  });
}

/** Splits each wide sum or difference into slices for one narrow unit. The carry enters as an extra lowest bit. */
export function serialised(behaviour: Behaviour, passes: number): Behaviour {
  const rewriter = new Rewriter(behaviour);
  const results = new Map<string, Bit[]>();
  const sliced = rewriter.rewritten((whole) => {
    const { id, kind, operands, type } = whole;
    const size = Math.max(LEAST_BITS, Math.ceil(type.width / passes));
    if ((kind !== 'add' && kind !== 'sub') || size >= type.width) return undefined;
    const [a, b] = operands.map((operand) => bitsOf(operand, type.width));
    const operations: Operation[] = [];
    const bits: Bit[] = [];
    let carry: Bit[] = [];
    for (let low = 0; low < type.width; low += size) {
      const count = Math.min(size, type.width - low);
      const below = kind === 'add' ? [carry, carry] : [carry.map((): Bit => 0), carry];
      const slices = [a, b].map((own, port) =>
        fromBits([...below[port], ...own.slice(low, low + count)]),
      );
      const width = carry.length + count + Number(low + count < type.width);
      const result = rewriter.part(operations, whole, kind, slices, width);
      const made = bitsOf(result, width).slice(carry.length);
      pushAll(bits, made.slice(0, count));
      carry = made.slice(count);
    }
    results.set(id, bits);
    return { operations };
  });
  return results.size > 0 ? withResults(sliced, results) : behaviour;
}
