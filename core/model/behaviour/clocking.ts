import type { Constraints } from '../settings/settings.ts';

export interface ClockRange {
  readonly minClockNs?: number;
  readonly maxClockNs?: number;
}

export interface ClockQuery extends ClockRange {
  /** Before scheduling: the time between two starts, and how many such periods a run may take. */
  readonly periodNs?: number;
  readonly stages?: number;
  /** On a floorplan: clocks are multiples of this. */
  readonly resolutionNs?: number;
}

/** One clock, with what is estimated for it. */
export interface ClockChoice {
  readonly clockNs: number;
  readonly steps: number;
  readonly latencyNs: number;
  /** The initiation interval of a pipeline on its floorplan. */
  readonly ii?: number;
}

export interface PlannedClock extends ClockChoice {
  /** By module: the fewest that these steps allow. */
  readonly units: Readonly<Record<string, number>>;
  readonly unitAreaUm2: number;
  /** The constraints under which synthesis would make this design. */
  readonly constraints: Constraints;
}

/** By clock, the shortest first. */
export interface ClockCurve<Choice extends ClockChoice = ClockChoice> {
  readonly choices: readonly Choice[];
  readonly best: Choice;
}

export interface StageQuery {
  /** The share of the runs that stall until the one before has left the pipeline. */
  readonly stallRate?: number;
  /** These ask for a single partition: by a limit on the longest stage, or by the operations that end stages. */
  readonly limitNs?: number;
  readonly cuts?: readonly string[];
}

/** A graph cut into stages that share no unit, each with a clock phase as long as it needs. */
export interface Partition {
  readonly phasesNs: readonly number[];
  readonly stages: readonly (readonly string[])[];
  /** The sum of the phases, plus the time to read the last register. */
  readonly totalNs: number;
  readonly periodNs: number;
  /** The periods that a stall loses. */
  readonly penalty: number;
  readonly perRunNs: number;
}

/** A reservation table with delays inserted, to reach the initiation interval that its busiest row allows. */
export interface Stretched {
  readonly interval: number;
  /** The initiation interval without those delays. */
  readonly intervalBefore: number;
  readonly stepsBefore: number;
  readonly steps: number;
  readonly isOptimal: boolean;
  readonly rows: readonly {
    readonly name: string;
    readonly before: readonly number[];
    readonly after: readonly number[];
  }[];
}
