import type { Word } from '../../core/verify/simulation/memories.ts';
import type { Vector } from '../../core/verify/simulation/vectors.ts';

/** What a run of the source is given. */
export type RunInputs = Pick<Vector, 'inputs' | 'before'>;

/** What a run of the source gave. */
export interface Observation {
  readonly outputs: readonly bigint[];
  /** By output: the bits that are neither 0 nor 1. They read as 0. */
  readonly unknown?: readonly bigint[];
  /** The words of the memories beyond the ports that are not 0 afterwards. */
  readonly words: readonly Word[];
  /** Why the design may rightly differ in this run, such as undefined behaviour. */
  readonly doubt?: string;
}

/** Runs that followed each other from reset, in one process. */
export interface Execution {
  readonly observations: readonly Observation[];
  /** Why the run after those gave nothing. */
  readonly stopped?: string;
  readonly timedOut?: boolean;
}

/** A source that another tool has made ready to run. */
export interface Judge {
  execute(runs: readonly RunInputs[]): Execution;
  /** Looks, at some cost, for a reason why the design may rightly differ in a run of an execution. */
  doubtAbout(runs: readonly RunInputs[], execution: Execution, run: number): string | undefined;
}

/** The tool cannot run this source at all. The message says why. */
export class CannotJudge extends Error {}
