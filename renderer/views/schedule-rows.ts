import type { Analysis } from '../../core/model/analysis.ts';
import { indexBy, lookup } from '../../core/model/collections.ts';
import type { Design, ScheduledOperation, Stay } from '../../core/model/design.ts';

/** The part of an operation's steps in which its unit is computing, from 0 to 1. */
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
  { library, netlist, schedule }: Design,
  { modules, timing, clockNs }: Analysis,
): UnitRow[] {
  const figures = indexBy(modules, ({ id }) => id);
  const byUnit = Map.groupBy(schedule.operations, ({ unit }) => unit);
  return netlist.datapath.flatMap((module) => {
    const { id } = module;
    const slots = byUnit.get(id)?.toSorted((a, b) => a.step - b.step);
    if (!slots) return [];
    const { kind, delayNs } = lookup(figures, id);
    const isPipelined = library.modules.some(
      (spec) => module.kind === 'unit' && spec.name === module.module && spec.pipelined,
    );
    const lanes = isPipelined ? slots[0].cycles : 1;
    const bars = slots.map((slot) => {
      const to = isPipelined ? 1 : timing[slot.step - 1].readyNs[id] / (clockNs * slot.cycles);
      return {
        slot,
        lane: (slot.step - 1) % lanes,
        from: isPipelined ? 0 : Math.max(0, to - delayNs / (clockNs * slot.cycles)),
        to,
      };
    });
    return [{ id, kind, lanes, bars }];
  });
}

export function registerRows({ schedule }: Design): [string, Stay[]][] {
  return [...Map.groupBy(schedule.stays, ({ register }) => register)];
}
