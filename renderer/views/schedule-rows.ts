import type { Analysis } from '../../core/model/analysis.ts';
import { indexBy, lookup } from '../../core/model/collections.ts';
import type { Design, ScheduledOperation, Stay } from '../../core/model/design.ts';

/** A stretch of the time axis, in steps from the start of step 1. */
interface Extent {
  readonly from: number;
  readonly to: number;
}

export interface UnitRow {
  readonly id: string;
  readonly kind: string;
  /** A pipelined unit's operations overlap, so they take turns in this many lanes. */
  readonly lanes: number;
  readonly bars: readonly (Extent & { readonly slot: ScheduledOperation; readonly lane: number })[];
}

/** Each operation's bar runs from its operands' arrival to its result, so chains show as bars end to end. */
export function unitRows(
  { netlist, schedule }: Design,
  { modules, timing, clockNs }: Analysis,
): UnitRow[] {
  const figures = indexBy(modules, ({ id }) => id);
  const byUnit = Map.groupBy(schedule.operations, ({ unit }) => unit);
  return netlist.datapath.flatMap(({ id }) => {
    const slots = byUnit.get(id)?.toSorted((a, b) => a.step - b.step);
    if (!slots) return [];
    const { kind, delayNs } = lookup(figures, id);
    const overlapping = slots.some(
      (slot, index) => index > 0 && slot.step < slots[index - 1].step + slot.cycles,
    );
    const lanes = overlapping ? slots[0].cycles : 1;
    const bars = slots.map((slot) => {
      const ready = timing[slot.step - 1].readyNs[id] / clockNs;
      const [from, to] =
        slot.cycles > 1
          ? [0.04, slot.cycles - 0.04]
          : [Math.max(0, ready - delayNs / clockNs), ready];
      return {
        slot,
        lane: (slot.step - 1) % lanes,
        from: slot.step - 1 + from,
        to: slot.step - 1 + to,
      };
    });
    return [{ id, kind, lanes, bars }];
  });
}

export function registerRows({ schedule }: Design): [string, Stay[]][] {
  return [...Map.groupBy(schedule.stays, ({ register }) => register)];
}
