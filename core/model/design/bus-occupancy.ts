import { range, sum } from '../util/collections.ts';
import { type Transfer, type TransferPlan, segmentsOf } from './bus.ts';
import { periodOf } from './cycles.ts';
import { type Schedule, foldedStep } from './design.ts';

/** The share of the time that each segment is busy, by bus and block. A pipeline counts one initiation interval. */
export function occupancyOf(plan: TransferPlan, schedule: Schedule): number[][] {
  const steps = sum(schedule.blocks, periodOf);
  const shares = range(plan.style.count).map(() => plan.blocks.map(() => 0));
  // Transfers that share a segment hold it once.
  const held = new Set<string>();
  const isFirst = ({ step, phase, bus }: Transfer, block: number): boolean =>
    held.size < held.add([foldedStep(schedule, step), phase, bus, block].join()).size;
  for (const transfer of plan.transfers) {
    for (const block of segmentsOf(plan, transfer))
      shares[transfer.bus][block] += Number(isFirst(transfer, block)) / (steps * plan.style.phases);
  }
  return shares;
}
