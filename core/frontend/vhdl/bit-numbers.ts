import type { Operation } from '../../model/behaviour/behaviour.ts';
import { type Wiring, bitsOf, typeOf } from '../../model/behaviour/wiring.ts';
import { range, remembered } from '../../model/util/collections.ts';
import type { Builder } from '../builder/builder.ts';

export type Equality = (a: Wiring, b: Wiring) => boolean;

/**
 * Value numbering, bit by bit. A vector that feeds its own higher bits, as a carry chain does, is a new operation
 * in every pass, but its bits stop changing.
 */
export function bitwiseEquality(builder: Builder): Equality {
  const numbers = new Map<string, number>();
  const results = new Map<string, number[]>();
  const number = (...parts: readonly unknown[]): number =>
    remembered(numbers, parts.join(' '), () => numbers.size);
  const numbersOf = (wiring: Wiring, width: number): number[] =>
    bitsOf(wiring, width).map((bit) =>
      typeof bit === 'number'
        ? number(bit)
        : (results.get(bit.source)?.[bit.index] ?? number(bit.source, bit.index)),
    );

  function resultOf({ id, kind, type: { width }, operands, memory }: Operation): number[] {
    if (memory !== undefined) return range(width).map((bit) => number(id, bit));
    if (kind === 'select' || kind === 'and' || kind === 'or' || kind === 'xor') {
      const [a, b, [test] = []] = operands.map((operand) => numbersOf(operand, width));
      return a.map((own, bit) =>
        own === b[bit] && kind !== 'xor' ? own : number(kind, own, b[bit], test),
      );
    }
    const whole = number(kind, ...operands.map((one) => numbersOf(one, typeOf(one).width + 1)));
    return range(width).map((bit) => number('bit', bit, whole));
  }

  return (a, b) => {
    for (const operation of builder.cone([a, b], (id) => results.has(id)))
      results.set(operation.id, resultOf(operation));
    const width = Math.max(typeOf(a).width, typeOf(b).width) + 1;
    return numbersOf(a, width).join() === numbersOf(b, width).join();
  };
}
