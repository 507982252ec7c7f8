import type { Design } from './design.ts';
import type { Size } from './placement.ts';

export const DELAY_KINDS = ['unit', 'mux', 'register', 'wire', 'controller'] as const;
export type DelayKind = (typeof DELAY_KINDS)[number];

/** One hop of a timing path. A wire runs from `from` to `at`; any other delay lies inside `at`. */
export interface Stage {
  readonly kind: DelayKind;
  readonly at: string;
  readonly from?: string;
  readonly delayNs: number;
}

/** The path that asks for the longest clock among those that end in a step. */
export interface StepTiming {
  readonly step: number;
  readonly stages: readonly Stage[];
  readonly delayNs: number;
  /** How many cycles the path may take. */
  readonly cycles: number;
  readonly splitNs: Readonly<Record<DelayKind, number>>;
}

export interface ModuleFigures {
  readonly id: string;
  /** A unit's class, or `register`, `mux` or `controller`. */
  readonly kind: string;
  readonly delayNs: number;
  /** The share of the steps in which the module is at work. */
  readonly utilisation: number;
  readonly powerW: number;
}

/** A data connection. Its ends are modules or pins. */
export interface Connection {
  readonly from: string;
  readonly to: string;
  readonly bits: number;
}

export interface Analysis {
  readonly clockNs: number;
  readonly latencyNs: number;
  readonly areaUm2: number;
  /** The sum, over all nets and bits, of the half perimeter around the terminals' centres. */
  readonly wireLengthUm: number;
  readonly powerW: number;
  readonly criticalStep: number;
  readonly timing: readonly StepTiming[];
  readonly modules: readonly ModuleFigures[];
  readonly connections: readonly Connection[];
  /** One entry for each of the design's alternative floorplans. */
  readonly alternatives: readonly { readonly die: Size; readonly clockNs: number }[];
}

export interface Analysed {
  readonly design: Design;
  readonly analysis: Analysis;
}

/** How far a long computation has come. */
export interface Progress {
  readonly stage: string;
  /** From 0 to 1. */
  readonly done: number;
}
