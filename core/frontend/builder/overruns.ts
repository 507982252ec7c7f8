import { type Wiring, constantValue } from '../../model/behaviour/wiring.ts';
import type { Span, Warning } from '../../model/util/errors.ts';
import { type BehaviourBuilder } from './behaviour-builder.ts';

interface Access {
  readonly array: { readonly name: string; readonly length: number };
  readonly index: Wiring;
  /** The rolled loops around it. */
  readonly depth: number;
  readonly span: Span;
}

/** Warns of array accesses out of bounds, where the index is constant or depends only on loop counters. */
export class Overruns {
  readonly warnings: Warning[] = [];
  private computed: Access[] = [];

  /** Pass an access at a computed index only if every trip of its loop makes it. */
  note(access: Access): void {
    const known = constantValue(access.index);
    if (known !== undefined) this.check(access, known);
    else if (access.depth > 0) this.computed.push(access);
  }

  /** Checks the accesses of the loop at this depth, in a trip where its counters have these values. */
  checkTrip(builder: BehaviourBuilder, depth: number, counters: ReadonlyMap<string, bigint>): void {
    for (const access of this.computed.filter((one) => one.depth === depth)) {
      const { index } = access;
      if (builder.support([index]).isSubsetOf(counters) && !builder.readsMemory(index))
        this.check(access, builder.evaluate(index, new Map(counters)));
    }
    this.computed = this.computed.filter((one) => one.depth < depth);
  }

  /** Returns a function that discards all findings from now on, for when a loop is elaborated again. */
  checkpoint(): () => void {
    const [{ length }, computed] = [this.warnings, [...this.computed]];
    return () => {
      this.warnings.length = length;
      this.computed = [...computed];
    };
  }

  private check({ array: { name, length }, span }: Access, index: bigint): void {
    if (index >= 0n && index < length) return;
    const message = `index ${index} is outside ${name}, which has 0 to ${length - 1}; what this reads or writes is undefined`;
    this.warnings.push({ message, span });
  }
}
