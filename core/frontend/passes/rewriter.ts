import {
  type Behaviour,
  type Operation,
  type Region,
  operationsOf,
  regionsIn,
} from '../../model/behaviour/behaviour.ts';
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
import { type Interval, contains, intervalOf, typeHolding } from '../../model/util/integers.ts';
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
  private readonly exact = new Map<
    string,
    { readonly type: Operation['type']; readonly interval: Interval }
  >();
  private readonly names: Names;

  constructor(behaviour: Behaviour) {
    const { outputs, state, variables, body, probes = [] } = behaviour;
    this.behaviour = behaviour;
    this.operations = indexBy(operationsOf(behaviour), ({ id }) => id);
    this.names = new Names([
      ...this.operations.keys(),
      ...[...arrivalsOf(behaviour), ...outputs, ...state, ...variables].map(({ name }) => name),
    ]);
    const read = regionsIn(body).flatMap((region) => {
      if (region.kind !== 'block')
        return [...region.enter, ...(region.kind === 'loop' ? region.again : [])].map(
          ({ source }) => source,
        );
      for (const { id } of region.operations) this.blockOf.set(id, region);
      return [
        ...region.assignments.flatMap(({ value }) => sourcesOf(value)),
        ...region.operations.flatMap(({ operands, after, guard = [] }) => [
          ...operands.flatMap(sourcesOf),
          ...after,
          ...guard.map(({ source }) => source),
        ]),
      ];
    });
    for (const id of [
      ...read,
      ...[
        ...turnsOf(behaviour).flatMap((turn) => turn.outputs),
        ...probes.map(({ value }) => value),
        ...state.map(({ next }) => next),
      ].flatMap(sourcesOf),
    ])
      this.uses.set(id, (this.uses.get(id) ?? 0) + 1);
    for (const { id, kind, type, operands } of this.operations.values()) {
      const interval = ['add', 'sub', 'mul'].includes(kind) && this.resultOf(kind, operands);
      if (interval && contains(intervalOf(type), interval)) this.exact.set(id, { type, interval });
    }
  }

  /** The operation behind an operand, if `reader` alone uses it and would come out the same on its unwrapped result. */
  feeder(operand: Wiring, reader: Operation): Operation | undefined {
    const [id, ...others] = sourcesOf(operand);
    const made = this.operations.get(id);
    if (
      !made ||
      others.length > 0 ||
      this.uses.get(id) !== 1 ||
      this.blockOf.get(id) !== this.blockOf.get(reader.id)
    )
      return undefined;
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
    list.push({
      id,
      kind,
      type,
      operands: narrowed,
      after: of.after,
      span: of.span,
      ...(of.owner && { owner: of.owner }),
    });
    return whole(id, type);
  }

  /** Offers each operation to `replace`, the last first. The same behaviour comes back if none was replaced. */
  rewritten(replace: (operation: Operation) => Replacement | undefined): Behaviour {
    const gone = new Set<Operation>();
    const rewrite = (region: Region): Region => {
      if (region.kind !== 'block') return { ...region, body: region.body.map(rewrite) };
      const replaced = region.operations.toReversed().map((operation) => {
        if (gone.has(operation)) return [];
        const { operations, absorbed = [] } = replace(operation) ?? { operations: undefined };
        for (const one of operations ? [operation, ...absorbed] : []) gone.add(one);
        return operations ?? [operation];
      });
      return { ...region, operations: replaced.reverse().flat() };
    };
    const body = this.behaviour.body.map(rewrite);
    return gone.size > 0 ? { ...this.behaviour, body } : this.behaviour;
  }

  private resultOf(kind: OperationKind, operands: readonly Wiring[]): Interval {
    return resultInterval(
      kind,
      operands.map((operand) => {
        const [id] = sourcesOf(operand);
        const known = this.exact.get(id);
        return known && isSameWiring(operand, whole(id, known.type))
          ? known.interval
          : intervalOfBits(operand);
      }),
    );
  }
}
