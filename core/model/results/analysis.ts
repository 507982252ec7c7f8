import type { AnyDesign, Design } from '../design/design.ts';
import type { Thermogram } from '../physical/heat.ts';
import type { Connection, Size } from '../physical/placement.ts';
import { decimalsOf } from '../util/quantities.ts';
import type { Explored } from './exploration.ts';

export const PS_PER_NS = 1000;
/** The rounding error that adding delays in floating point can leave. */
const NOISE_PS = 1e-8;

export const DELAY_KINDS = ['unit', 'mux', 'register', 'wire', 'controller'] as const;
export type DelayKind = (typeof DELAY_KINDS)[number];

/** One hop of a timing path. A wire runs from `from` to `at`; any other delay lies inside `at`. */
export interface Stage {
  readonly kind: DelayKind;
  readonly at: string;
  readonly from?: string;
  readonly delayNs: number;
}

/** A step's critical path: of those that end in it, the one that needs the longest clock. */
export interface StepTiming {
  readonly step: number;
  readonly stages: readonly Stage[];
  readonly delayNs: number;
  /** How many cycles the path may take. */
  readonly cycles: number;
  readonly splitNs: Readonly<Record<DelayKind, number>>;
  /** By unit at work: when its result is ready, from the start of its operation's first step. */
  readonly readyNs: Readonly<Record<string, number>>;
}

export interface Power {
  readonly powerW: number;
  /** What the model gives, whether or not it is overridden. Null for a block. */
  readonly parts: Readonly<Record<'switchingW' | 'wiresW' | 'clockW' | 'leakageW', number>> | null;
}

export interface ModuleFigures extends Power {
  readonly id: string;
  /** A unit's class, or `register`, `buffer`, `mux`, `controller`, `switch`, `latch` or `block`. */
  readonly kind: string;
  readonly delayNs: number;
  /** The share of the cycles in which the module is at work. */
  readonly utilisation: number;
  readonly temperatureC: number;
  /** Its shape function: the bodies that it can have, narrowest first. */
  readonly shapes: readonly Size[];
}

export interface Timing {
  readonly clockNs: number;
  /** The expected cycles of a run: its steps, unless it has loops or skips some. */
  readonly cycles: number;
  readonly latencyNs: number;
  /** The sum, over all nets and bits, of the half perimeter around the terminals' centres. */
  readonly wireLengthUm: number;
  /** With two phases: the part of the clock that the read phase takes. */
  readonly readPhaseNs?: number;
  readonly criticalStep: number;
  readonly timing: readonly StepTiming[];
}

export interface Heat {
  readonly powerW: number;
  readonly peakC: number;
  readonly thermogram: Thermogram;
}

/** How far the peak is above the ambient, in kelvin. */
export function riseOf({ peakC, thermogram }: Heat): number {
  return peakC - thermogram.ambientC;
}

/** The rise at which a design reaches its temperature limit, if it has one. */
export function limitRiseOf({ constraints, heat }: AnyDesign): number | undefined {
  const { maxTempC } = constraints;
  return maxTempC === undefined ? undefined : maxTempC - heat.package.ambientC;
}

/** What changes while modules are dragged. */
export interface Preview extends Heat {
  readonly timing: Timing | null;
  /** While an island is dragged: what Reschedule is expected to give, with cycles for the longer transfers. */
  readonly rescheduled?: Pick<Timing, 'clockNs' | 'cycles'>;
  /** For a block plan that has nets. */
  readonly wireLengthUm?: number;
}

export interface AnyAnalysis extends Heat {
  readonly wireLengthUm?: number;
  readonly areaUm2: number;
  readonly modules: readonly ModuleFigures[];
  readonly connections: readonly Connection[];
  /** The constraints that edits have broken, in words. */
  readonly brokenLimits: readonly string[];
}

export interface Analysis extends Omit<AnyAnalysis, 'wireLengthUm'>, Timing {
  /** One entry for each of the design's alternative floorplans. */
  readonly alternatives: readonly { readonly die: Size; readonly clockNs: number }[];
}

export function isTimed(analysis: AnyAnalysis): analysis is Analysis {
  return 'clockNs' in analysis;
}

/** The clock that a step's slowest path needs. */
export function needOf({ delayNs, cycles }: StepTiming): number {
  return delayNs / cycles;
}

/** The shortest clock that serves a need. Clocks are whole picoseconds. */
export function clockFor(needNs: number): number {
  return Math.ceil(needNs * PS_PER_NS - NOISE_PS) / PS_PER_NS;
}

/**
 * The slack, from the target and the path's delay as each is printed, so that a clock that reads
 * the same has a slack of 0. Only `limitNs`, a clock that the designer gave, is held to the
 * picosecond.
 */
export function slackOf(needNs: number, targetNs: number, limitNs = Infinity): number {
  const clockNs = clockFor(needNs);
  const shown = (ns: number): number => Number(ns.toFixed(decimalsOf(ns)));
  const slackNs = Number((shown(targetNs) - shown(clockNs)).toFixed(3));
  return slackNs >= 0 && clockNs > limitNs ? -clockFor(clockNs - limitNs) : slackNs;
}

/** Whether a path is shown as failing. Pass the design's `constraints.clockNs` as `limitNs`. */
export function missesClock(needNs: number, targetNs: number, limitNs?: number): boolean {
  return slackOf(needNs, targetNs, limitNs) < 0;
}

export interface Analysed {
  readonly design: Design;
  readonly analysis: Analysis;
}

export interface AnyAnalysed {
  readonly design: AnyDesign;
  readonly analysis: AnyAnalysis;
}

export function isScheduled(analysed: AnyAnalysed): analysed is Analysed {
  return isTimed(analysed.analysis);
}

export const REMEDIES = {
  balance: 'Balance the load',
  spread: 'Spread hot modules',
  duplicate: 'Add redundant units',
};

/** A cooler version of a design. */
export interface Remedy extends Analysed {
  readonly kind: keyof typeof REMEDIES;
  /** Such as "Spread hot modules: 20% more room". It is unique within a search. */
  readonly name: string;
}

/** A design with one kind of interconnect, or why there is none. */
export interface Interconnect {
  readonly name: string;
  readonly made: Analysed | null;
  readonly obstacle: string | null;
}

/** What interconnects are compared on. The energy is that of one run. */
export function interconnectFigures({
  timing,
  modules,
  areaUm2,
  latencyNs,
  powerW,
}: Analysis): Record<'steps' | 'registers' | 'areaUm2' | 'latencyNs' | 'energyPj', number> {
  const registers = modules.filter(({ kind }) => kind === 'register').length;
  return {
    steps: timing.length,
    registers,
    areaUm2,
    latencyNs,
    energyPj: 1000 * powerW * latencyNs,
  };
}

/** How far a long computation has come. */
export interface Progress {
  readonly stage: string;
  /** From 0 to 1. */
  readonly done: number;
  /** A design that a sweep has just built. */
  readonly found?: Explored;
}
