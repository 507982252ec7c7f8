import { counted } from './collections.ts';

/** What a design is tried on. */
export interface Stimulus {
  /** Runs of the designer's own, one to a line, as `a=1, table=4 5 6`. If there are none, random ones are drawn. */
  readonly given: string;
  readonly runs: number;
  readonly seed: number;
}

export const DEFAULT_STIMULUS: Stimulus = { given: '', runs: 100, seed: 1 };

/** Numbers are in decimal, by port. */
export interface TriedRun {
  readonly inputs: Readonly<Record<string, string>>;
  readonly outputs: Readonly<Record<string, string>>;
  /** Of `clk`, from `start` to `done`. */
  readonly cycles: number;
  /** Where the design differs from the behaviour. */
  readonly faults: readonly string[];
}

/** What a unit makes in a cycle, or what a register holds. */
export interface Held {
  readonly name: string;
  readonly value: string;
}

/** One step's time in a run. With two phases, it is seen as the second ends. */
export interface Cycle {
  readonly state: number;
  /** Several while a loop's iterations overlap, the newest iteration's first. */
  readonly steps: readonly number[];
  /** By module; those that are idle, or hold nothing that is needed, are left out. */
  readonly values: Readonly<Record<string, Held>>;
}

export interface Trial {
  /** Whether each run is one cycle of a clocked design. */
  readonly isClocked?: true;
  readonly passed: boolean;
  readonly runs: readonly TriedRun[];
  /** How many random runs were asked for but left out, since they did not end soon enough. */
  readonly leftOut: number;
  /** The first cycles of one run. */
  readonly shown: { readonly run: number; readonly cycles: readonly Cycle[] };
}

export function describeTrial({ isClocked, passed, runs, leftOut }: Trial): string {
  const failed = runs.filter(({ faults }) => faults.length > 0).length;
  const all = counted(runs.length, isClocked ? 'cycle' : 'run');
  const verdict = passed
    ? `The design agrees with the behaviour in ${all}.`
    : `The design differs from the behaviour in ${failed} of ${all}.`;
  return leftOut > 0 ? `${verdict} ${leftOut} more would have taken too long.` : verdict;
}
