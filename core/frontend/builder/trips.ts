import { type Guard, testedWiring } from '../../model/behaviour/guards.ts';
import { compute } from '../../model/behaviour/operators.ts';
import { type Wiring, constantValue, evaluateWiring } from '../../model/behaviour/wiring.ts';
import { lookup, unique } from '../../model/util/collections.ts';
import { type Interval, wrap } from '../../model/util/integers.ts';
import type { Builder } from './builder.ts';

/** Counting gives up after this many operations. */
const MOST_WORK = 400_000;

/** A loop-carried variable: its initial value, and its value for the next iteration. */
export interface Recurrence {
  readonly id: string;
  readonly initial: Wiring | undefined;
  readonly onward: Wiring;
}

export interface Count {
  readonly trips: number;
  /** False if the loop can also end sooner, on data. */
  readonly exact: boolean;
  /** The ranges of the variables that decide the count. */
  readonly ranges: ReadonlyMap<string, Interval>;
  /** Their values as the last trip starts. */
  readonly last: ReadonlyMap<string, bigint>;
}

/** Finds the trip count by running the exit tests that depend only on constants and counters. */
export function countTrips(
  builder: Builder,
  variables: readonly Recurrence[],
  again: Guard,
): Count | undefined {
  const needed = again.map((condition) => countersOf(builder, variables, testedWiring(condition)));
  const tests = again.filter((_, index) => needed[index]);
  if (tests.length === 0) return undefined;
  const counters = unique(needed.flatMap((own) => own ?? []));
  const [bits, onward] = [tests.map(testedWiring), counters.map((counter) => counter.onward)];
  const operations = builder.cone([...bits, ...onward]);
  const values = new Map<string, bigint>();
  const ranges = new Map<string, Interval>();
  const valueOf = (wiring: Wiring): bigint =>
    evaluateWiring(wiring, (source) => lookup(values, source));
  const assign = (wirings: readonly Wiring[]): void =>
    wirings.map(valueOf).forEach((value, index) => {
      const { id } = counters[index];
      const { min, max } = ranges.get(id) ?? { min: value, max: value };
      values.set(id, value);
      ranges.set(id, { min: value < min ? value : min, max: value > max ? value : max });
    });
  assign(counters.map(({ initial }) => initial as Wiring));
  for (let trips = 1; trips * (operations.length + 1) <= MOST_WORK; trips++) {
    for (const { id, kind, type, operands } of operations)
      values.set(id, wrap(compute(kind, operands.map(valueOf)), type));
    const goesOn = tests.every(({ holds }, index) => (valueOf(bits[index]) === 1n) === holds);
    const last = goesOn ? undefined : new Map(counters.map(({ id }) => [id, lookup(values, id)]));
    assign(onward);
    if (last) return { trips, exact: tests.length === again.length, ranges, last };
  }
  return undefined;
}

/** The counters that a value depends on, in this trip or a later one. Undefined if it depends on data. */
function countersOf(
  builder: Builder,
  variables: readonly Recurrence[],
  value: Wiring,
): Recurrence[] | undefined {
  const counters = new Set<Recurrence>();
  const roots = new Set([value]);
  for (const root of roots) {
    if (builder.readsMemory(root)) return undefined;
    for (const source of builder.support([root])) {
      const counter = variables.find(({ id }) => id === source);
      if (!counter?.initial || constantValue(counter.initial) === undefined) return undefined;
      counters.add(counter);
      roots.add(counter.onward);
    }
  }
  return [...counters];
}
