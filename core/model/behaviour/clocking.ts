import type { Constraints } from '../settings/settings.ts';

export interface ClockRange {
  readonly minClockNs?: number;
  readonly maxClockNs?: number;
}

export interface ClockQuery extends ClockRange {
  /** Before scheduling: the time between two runs, and over how many such periods a run may spread. */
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
  /** The limits that ask synthesis for it. */
  readonly constraints: Constraints;
}

/** By clock, the shortest first. */
export interface ClockCurve<Choice extends ClockChoice = ClockChoice> {
  readonly choices: readonly Choice[];
  readonly best: Choice;
}

export interface StageQuery {
  /** The share of the runs that wait until the one before has left. */
  readonly stallRate?: number;
  /** One partition in place of all: by the longest stage, or by the operations that end stages. */
  readonly limitNs?: number;
  readonly cuts?: readonly string[];
}

/** A graph cut into stages that share no unit, each with a clock phase as long as it needs. */
export interface Partition {
  readonly phasesNs: readonly number[];
  readonly stages: readonly (readonly string[])[];
  /** Of the phases, and of reading the last register. */
  readonly totalNs: number;
  readonly periodNs: number;
  /** The periods that a stall loses. */
  readonly penalty: number;
  readonly perRunNs: number;
}

/** A reservation table that has been stretched so that runs can start as often as its busiest row allows. */
export interface Stretched {
  readonly interval: number;
  /** What the table allows as it is. */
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
