import { leadsOf } from '../../model/design/controller.ts';
import { cyclesIn } from '../../model/design/cycles.ts';
import type { Extent } from '../../model/design/design.ts';
import { sum } from '../../model/util/collections.ts';
import type { TaskGraph } from './tasks.ts';

/** A step of its block and a unit for every task. */
export interface TaskAssignment {
  /** Of all blocks together. */
  readonly steps: number;
  readonly blocks: readonly Extent[];
  readonly step: Int32Array;
  readonly unit: Int32Array;
  /** The bounds of timing constraints that could not be kept, if there are any. */
  readonly brokenConstraints?: number;
}

export const UNBOUND = -1;

/** The cycles that a run is expected to take. */
export function cyclesTaken({ blocks, behaviour }: TaskGraph, extents: readonly Extent[]): number {
  return (
    leadsOf(behaviour).steering + sum(blocks, (block) => cyclesIn(block, extents[block.index]))
  );
}

/** How far the pipelines are from the intervals that they wish for, on a logarithmic scale. */
export function shortfallOf({ blocks }: TaskGraph, extents: readonly Extent[]): number {
  return sum(blocks, ({ index, interval }) =>
    Math.log((extents[index].interval ?? 1) / (interval ?? 1)),
  );
}
