import type { Operation } from '../../model/behaviour/behaviour.ts';
import { type Wiring, bitsOf, typeOf } from '../../model/behaviour/wiring.ts';
import { range, remembered } from '../../model/util/collections.ts';
import type { Builder } from '../builder/builder.ts';

/**
 * Value numbering, bit by bit. A vector that feeds its own higher bits, as a carry chain does, is a new operation
 * in every pass, but its bits stop changing.
 */
export class BitNumbers {
  private readonly builder: Builder;
  private readonly numbers = new Map<string, number>();
  private readonly results = new Map<string, number[]>();

  constructor(builder: Builder) {
    this.builder = builder;
  }

  areSame(a: Wiring, b: Wiring): boolean {
    for (const operation of this.builder.cone([a, b], (id) => this.results.has(id)))
      this.results.set(operation.id, this.resultOf(operation));
    const width = Math.max(typeOf(a).width, typeOf(b).width) + 1;
    return this.of(a, width).join() === this.of(b, width).join();
  }

  private number(...parts: readonly unknown[]): number {
    return remembered(this.numbers, parts.join(' '), () => this.numbers.size);
  }

  private of(wiring: Wiring, width: number): number[] {
    return bitsOf(wiring, width).map((bit) =>
      typeof bit === 'number'
        ? this.number(bit)
        : (this.results.get(bit.source)?.[bit.index] ?? this.number(bit.source, bit.index)),
    );
  }

  private resultOf({ id, kind, type: { width }, operands, memory }: Operation): number[] {
    if (memory !== undefined) return range(width).map((bit) => this.number(id, bit));
    if (kind === 'select' || kind === 'and' || kind === 'or' || kind === 'xor') {
      const [a, b, [test] = []] = operands.map((operand) => this.of(operand, width));
      return a.map((own, bit) =>
        own === b[bit] && kind !== 'xor' ? own : this.number(kind, own, b[bit], test),
      );
    }
    const whole = this.number(kind, ...operands.map((one) => this.of(one, typeOf(one).width + 1)));
    return range(width).map((bit) => this.number('bit', bit, whole));
  }
}
