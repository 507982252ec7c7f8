import {
  type Design,
  type LiveRange,
  type ScheduledOperation,
  lastStepOf,
} from '../../core/model/design/design.ts';
import { type Island, islandsOf } from '../../core/model/design/islands.ts';
import type { Analysis } from '../../core/model/results/analysis.ts';
import { indexBy, lookup } from '../../core/model/util/collections.ts';

/** The part of an operation's steps in which its unit is computing, from 0 to 1. */
interface Extent {
  readonly from: number;
  readonly to: number;
}

/** What overlaps in time, as in a pipelined unit or under exclusive conditions, lies in different lanes. */
interface Row<Bar> {
  readonly id: string;
  readonly lanes: number;
  readonly bars: readonly (Bar & { readonly lane: number })[];
}

type UnitRow = Row<Extent & { readonly slot: ScheduledOperation }> & { readonly kind: string };

export function inLanes<Bar>(
  id: string,
  bars: readonly Bar[],
  stepsOf: (bar: Bar) => readonly [first: number, last: number],
): Row<Bar> {
  const ends: number[] = [];
  const laid = bars
    .toSorted((a, b) => stepsOf(a)[0] - stepsOf(b)[0])
    .map((bar) => {
      const [first, last] = stepsOf(bar);
      const lane = [...ends, -Infinity].findIndex((end) => end < first);
      ends[lane] = last;
      return { ...bar, lane };
    });
  return { id, lanes: ends.length, bars: laid };
}

/** Each operation's bar runs from its operands' arrival to its result, so chains show as bars end to end. */
export function unitRows(design: Design, { modules, timing, clockNs }: Analysis): UnitRow[] {
  const figures = indexBy(modules, ({ id }) => id);
  const byUnit = Map.groupBy(design.schedule.operations, ({ unit }) => unit);
  return design.netlist.datapath.flatMap(({ id }) => {
    const slots = byUnit.get(id);
    if (!slots) return [];
    const { kind, delayNs } = lookup(figures, id);
    const bars = slots.map((slot) => {
      const spanNs = clockNs * slot.cycles;
      if (busyStepsOf(design, slot) < slot.cycles) return { slot, from: 0, to: 1 };
      const to = timing[slot.step - 1].readyNs[id] / spanNs;
      return { slot, from: Math.max(0, to - delayNs / spanNs), to };
    });
    return [{ kind, ...inLanes(id, bars, ({ slot }) => [slot.step, lastStepOf(slot)]) }];
  });
}

export function registerRows({ schedule }: Design): Row<LiveRange>[] {
  return [...Map.groupBy(schedule.stays, ({ register }) => register)].map(([id, stays]) =>
    inLanes(id, stays, ({ from, to }) => [from, to]),
  );
}

/** Rows island by island. The first of each has the island, for a heading. */
export function byIsland<One extends { readonly id: string }>(
  design: Design,
  rows: readonly One[],
): (One & { readonly opens?: Island })[] {
  const islands = islandsOf(design);
  if (islands.length === 0) return [...rows];
  return islands.flatMap((island) =>
    rows
      .filter(({ id }) => island.members.includes(id))
      .map((row, index) => (index === 0 ? { ...row, opens: island } : row)),
  );
}

/** For how many steps an operation keeps others off its unit. */
export function busyStepsOf(
  { library, netlist }: Design,
  { unit, cycles }: ScheduledOperation,
): number {
  if (cycles === 1) return 1;
  const own = netlist.datapath.find(({ id }) => id === unit);
  const isPipelined =
    own?.kind === 'unit' &&
    (own.memory !== undefined ||
      library.modules.some(({ name, pipelined }) => name === own.module && pipelined));
  return isPipelined ? 1 : cycles;
}
