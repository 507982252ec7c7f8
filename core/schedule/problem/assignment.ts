import { leadsOf } from '../../model/design/controller.ts';
import { cyclesIn } from '../../model/design/cycles.ts';
import type { Extent } from '../../model/design/design.ts';
import { sum } from '../../model/util/collections.ts';
import type { TaskGraph } from './tasks.ts';

/** A step and a unit for every task. Steps count from 1 within each basic block. */
export interface TaskAssignment {
  /** Summed over all basic blocks. */
  readonly steps: number;
  readonly blocks: readonly Extent[];
  readonly step: Int32Array;
  readonly unit: Int32Array;
  /** How many bounds of timing constraints are broken, if any. */
  readonly brokenConstraints?: number;
}

export const UNBOUND = -1;

/** The cycles that a run is expected to take. */
export function cyclesTaken({ blocks, behaviour }: TaskGraph, extents: readonly Extent[]): number {
  return (
    leadsOf(behaviour).steering + sum(blocks, (block) => cyclesIn(block, extents[block.index]))
  );
}

/** How far the pipelines miss their target initiation intervals, on a logarithmic scale. */
export function shortfallOf({ blocks }: TaskGraph, extents: readonly Extent[]): number {
  return sum(blocks, ({ index, interval }) =>
    Math.log((extents[index].interval ?? 1) / (interval ?? 1)),
  );
}
