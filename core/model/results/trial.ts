import type { Source } from '../behaviour/behaviour.ts';
import type { Reading } from '../settings/settings.ts';
import { counted } from '../util/collections.ts';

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
  /** Where the design differs from the behaviour, or from the source. */
  readonly faults: readonly string[];
  /** Why gcc or GHDL, which judged other runs, gave no result for this one. */
  readonly unjudged?: string;
}

/** Whether the designer has given runs, and not just comments. */
export function hasGivenRuns({ given }: Stimulus): boolean {
  return /^[^#\n]*=/m.test(given);
}

/** What a design was made from, for gcc or GHDL to run. */
export interface Original {
  readonly source: Source;
  readonly reading: Reading;
}

export const JUDGE_NAMES = { gcc: 'gcc', ghdl: 'GHDL', interpreter: "Planform's interpreter" };

/**
 * The reference that gave the expected outputs. The interpreter always runs, but it shares the
 * design's front end.
 */
export interface Judgement {
  readonly name: keyof typeof JUDGE_NAMES;
  readonly version?: string;
  /** How many of the runs it judged. */
  readonly runs: number;
  /** If it could judge only a few: how many more it judged, and passed, on small inputs. */
  readonly smallRuns?: number;
  /** Why the source itself was not run. */
  readonly reason?: string;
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
  /** How many cycles were simulated in all. */
  readonly cycles: number;
  readonly judge: Judgement;
  /** How many random runs were asked for but left out, since they did not end soon enough. */
  readonly leftOut: number;
  /** The first cycles of one run. */
  readonly shown: { readonly run: number; readonly cycles: readonly Cycle[] };
}

export function describeTrial({ isClocked, passed, runs, cycles, judge, leftOut }: Trial): string {
  const failed = runs.filter(({ faults }) => faults.length > 0).length;
  const all = counted(runs.length, isClocked ? 'cycle' : 'run');
  const other = judge.name === 'interpreter' ? 'behaviour' : 'source';
  return [
    passed
      ? `The design agrees with the behaviour in ${all}.`
      : `The design differs from the ${other} in ${failed} of ${all}.`,
    ...(leftOut > 0 ? [`${leftOut} more would have taken too long.`] : []),
    ...(isClocked ? [] : [`Simulated: ${counted(cycles, 'cycle')}.`]),
  ].join(' ');
}

const MOST_REASONS = 3;

/** Who judged, and then a line for each of the commonest reasons why a run was not judged. */
export function describeJudge({ isClocked, runs, judge }: Trial): string[] {
  const { name, version, smallRuns, reason } = judge;
  if (name === 'interpreter')
    return [`Judge: ${JUDGE_NAMES[name]} alone. The source itself was not run: ${reason}.`];
  const [tool, unit] = [JUDGE_NAMES[name], isClocked ? 'cycle' : 'run'];
  const more = smallRuns ? `, and ${smallRuns} more on small inputs` : '';
  const reasons = [...Map.groupBy(runs, ({ unjudged }) => unjudged)]
    .filter(([why]) => why !== undefined)
    .sort(([, a], [, b]) => b.length - a.length);
  const others = reasons.slice(MOST_REASONS).flatMap(([, own]) => own);
  const line = (count: number, why?: string): string =>
    `Not judged by ${tool} in ${counted(count, unit)}: ${why}.`;
  return [
    `Judge: ${tool} ${version} ran the source itself, and judged ${judge.runs} of ${counted(runs.length, unit)}${more}.`,
    ...reasons.slice(0, MOST_REASONS).map(([why, own]) => line(own.length, why)),
    ...(others.length > 0 ? [line(others.length, 'other reasons')] : []),
  ];
}
