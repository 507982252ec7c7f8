import {
  type Behaviour,
  type Operation,
  type Region,
  operationsOf,
  regionsIn,
  withOperations,
} from '../../model/behaviour/behaviour.ts';
import type { Guard } from '../../model/behaviour/guards.ts';
import { OPERATORS, type OperationKind } from '../../model/behaviour/operators.ts';
import { arrivalsOf, turnsOf } from '../../model/behaviour/turns.ts';
import {
  type Wiring,
  bitsOf,
  cast,
  isSameWiring,
  sameBit,
  sourcesOf,
  typeOf,
  whole,
} from '../../model/behaviour/wiring.ts';
import { indexBy } from '../../model/util/collections.ts';
import {
  type IntType,
  type Interval,
  contains,
  intervalOf,
  typeHolding,
} from '../../model/util/integers.ts';
import { Names } from '../../model/util/names.ts';
import { intervalOfBits, resultInterval } from '../builder/intervals.ts';

/** What replaces an operation: others, of which the last has its id. Those in `absorbed` go too. */
export interface Replacement {
  readonly operations: readonly Operation[];
  readonly absorbed?: readonly Operation[];
}

/** Replaces operations within their basic blocks. Results keep their ids, so their readers need no change. */
export class Rewriter {
  private readonly behaviour: Behaviour;
  private readonly operations: Map<string, Operation>;
  private readonly blockOf = new Map<string, Region>();
  private readonly uses = new Map<string, number>();
  /** The types and value ranges of the operations that cannot overflow. */
  private readonly exact = new Map<string, { type: IntType; interval: Interval }>();
  private readonly names: Names;

  constructor(behaviour: Behaviour) {
    const { outputs, state, variables, body, probes = [] } = behaviour;
    this.behaviour = behaviour;
    this.operations = indexBy(operationsOf(behaviour), ({ id }) => id);
    this.names = new Names([
      ...this.operations.keys(),
      ...[...arrivalsOf(behaviour), ...outputs, ...state, ...variables].map(({ name }) => name),
    ]);
    const use = (id: string): void => void this.uses.set(id, (this.uses.get(id) ?? 0) + 1);
    const read = (values: readonly Wiring[]): void => values.flatMap(sourcesOf).forEach(use);
    const test = (guard: Guard = []): void => guard.forEach(({ source }) => use(source));
    for (const region of regionsIn(body)) {
      if (region.kind !== 'block') {
        test(region.kind === 'loop' ? [...region.enter, ...region.again] : region.enter);
        continue;
      }
      read(region.assignments.map(({ value }) => value));
      for (const { id, operands, after, guard } of region.operations) {
        this.blockOf.set(id, region);
        read(operands);
        after.forEach(use);
        test(guard);
      }
    }
    for (const turn of turnsOf(behaviour)) read(turn.outputs);
    read([...probes.map(({ value }) => value), ...state.map(({ next }) => next)]);
    for (const { id, kind, type, operands } of this.operations.values()) {
      const interval = ['add', 'sub', 'mul'].includes(kind) && this.resultOf(kind, operands);
      if (interval && contains(intervalOf(type), interval)) this.exact.set(id, { type, interval });
    }
  }

  /** The operation behind an operand, if `reader` alone uses it and would come out the same on its unwrapped result. */
  feeder(operand: Wiring, reader: Operation): Operation | undefined {
    const [id, ...others] = sourcesOf(operand);
    const made = this.operations.get(id);
    if (!made || others.length > 0 || this.uses.get(id) !== 1) return undefined;
    if (this.blockOf.get(id) !== this.blockOf.get(reader.id)) return undefined;
    if (made.after.length > 0 || !OPERATORS[made.kind].compute) return undefined;
    const { width } = reader.type;
    const own = bitsOf(whole(id, made.type), width);
    const isWhole = bitsOf(operand, width).every((bit, index) => sameBit(bit, own[index]));
    return isWhole && (made.type.width >= width || this.exact.has(id)) ? made : undefined;
  }

  /** Adds an operation to `list` for a part of `of`, and gives its result: exact, or in its lowest `width` bits. */
  part(
    list: Operation[],
    of: Operation,
    kind: OperationKind,
    operands: readonly Wiring[],
    width = of.type.width,
  ): Wiring {
    const interval = this.resultOf(kind, operands);
    const holding = typeHolding(interval);
    const type = holding.width <= width ? holding : { width, signed: of.type.signed };
    const id = this.names.claimNumbered(`${of.id}_`, 1);
    if (type === holding) this.exact.set(id, { type, interval });
    const narrowed = operands.map((one) =>
      typeOf(one).width > width ? cast(one, { width, signed: one.signed }) : one,
    );
    const { after, span, owner } = of;
    list.push({ id, kind, type, operands: narrowed, after, span, ...(owner && { owner }) });
    return whole(id, type);
  }

  /** Offers each operation to `replace`, the last first. The same behaviour comes back if none was replaced. */
  rewritten(replace: (operation: Operation) => Replacement | undefined): Behaviour {
    const gone = new Set<Operation>();
    const behaviour = withOperations(this.behaviour, (block) => {
      const replaced = block.operations.toReversed().map((operation) => {
        if (gone.has(operation)) return [];
        const { operations, absorbed = [] } = replace(operation) ?? { operations: undefined };
        for (const one of operations ? [operation, ...absorbed] : []) gone.add(one);
        return operations ?? [operation];
      });
      return replaced.reverse().flat();
    });
    return gone.size > 0 ? behaviour : this.behaviour;
  }

  private resultOf(kind: OperationKind, operands: readonly Wiring[]): Interval {
    const ranges = operands.map((operand) => {
      const [id] = sourcesOf(operand);
      const known = this.exact.get(id);
      const isWhole = known && isSameWiring(operand, whole(id, known.type));
      return isWhole ? known.interval : intervalOfBits(operand);
    });
    return resultInterval(kind, ranges);
  }
}
