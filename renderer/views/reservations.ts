import type { Design, Placed, ScheduledOperation } from '../../core/model/design/design.ts';
import { range } from '../../core/model/util/collections.ts';
import { busyStepsOf } from './schedule-rows.ts';

export interface Reservation {
  readonly slot: ScheduledOperation;
  /** From 1. Each stage works on another run. */
  readonly stage: number;
}

/** By unit and by cycle of the interval: the operations of a pipelined block that hold it. */
export function reservationsOf(
  design: Design,
  { first, last }: Placed,
  interval: number,
): [unit: string, Reservation[][]][] {
  const own = design.schedule.operations.filter(({ step }) => first <= step && step <= last);
  const byUnit = Map.groupBy(own, ({ unit }) => unit);
  return design.netlist.datapath.flatMap(({ id }) => {
    const cells = range(interval).map((): Reservation[] => []);
    for (const slot of byUnit.get(id) ?? []) {
      for (const cycle of range(busyStepsOf(design, slot))) {
        const offset = slot.step + cycle - first;
        cells[offset % interval].push({ slot, stage: Math.floor(offset / interval) + 1 });
      }
    }
    return byUnit.has(id) ? [[id, cells]] : [];
  });
}
