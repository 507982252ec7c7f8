import type { Loop } from '../behaviour/behaviour.ts';

/** One path through a run or an iteration. Loops on it count with their expected trips. */
export interface PathCycles {
  readonly entered: readonly string[];
  readonly skipped: readonly string[];
  readonly probability: number;
  readonly cycles: number;
}

export interface Paths {
  readonly paths: readonly PathCycles[];
  /** Whether unlikely paths have been left out. */
  readonly morePaths: boolean;
}

export interface LoopCycles extends Paths, Pick<Loop, 'name' | 'trips' | 'known'> {
  readonly line: number;
  /** How many loops lie around it. */
  readonly depth: number;
  readonly firstStep: number;
  readonly lastStep: number;
  /** The cycles between the starts of two iterations, if they overlap. */
  readonly ii: number | null;
  /** Expected for all trips together. */
  readonly cycles: number;
}

export interface CycleCounts extends Paths {
  readonly loops: readonly LoopCycles[];
}

/** A count of cycles, which need not be whole where it is a mean. */
export function formatCycles(cycles: number): string {
  return cycles.toLocaleString('en-US', { maximumFractionDigits: 1 });
}

export function describePath({ entered, skipped }: PathCycles): string {
  const parts = [
    ...(entered.length > 0 ? [`through ${entered.join(', ')}`] : []),
    ...(skipped.length > 0 ? [`past ${skipped.join(', ')}`] : []),
  ];
  return parts.join('; ') || 'the only path';
}

export function describeTrips({ trips, known }: Pick<Loop, 'trips' | 'known'>): string {
  const qualifier = { exactly: '', 'at most': 'at most ', given: 'expected ', assumed: 'assumed ' }[
    known
  ];
  return `${qualifier}${formatCycles(trips)} ${trips === 1 ? 'trip' : 'trips'}`;
}
