// How each setting is entered.
import { parseAssignments, parseBoundaryWeights } from '../../core/model/behaviour/assignments.ts';
import { parseRewrites } from '../../core/model/behaviour/rewrites.ts';
import { parseTimingConstraints } from '../../core/model/behaviour/timing-constraints.ts';
import { CONTROLLER_STYLES } from '../../core/model/design/controller.ts';
import { parseEquivalents, parseFunctions } from '../../core/model/design/submodules.ts';
import { type Library, unitNames } from '../../core/model/library/library.ts';
import { MEMORY_GOALS, parseMemoryGroups } from '../../core/model/library/memory-parts.ts';
import type { SettingName, SettingValues } from '../../core/model/settings/setting-values.ts';
import {
  EVEN_WEIGHTS,
  RANGES,
  type Range,
  SCHEDULERS,
} from '../../core/model/settings/settings.ts';
import { range } from '../../core/model/util/collections.ts';

export type Control<Value> = { readonly hint: string } & (
  | {
      readonly kind: 'number';
      readonly range: Range;
      readonly placeholder?: string;
      /** What may be written in place of a number. */
      readonly word?: string;
    }
  | { readonly kind: 'text'; readonly placeholder: string; readonly parse: (text: string) => Value }
  | { readonly kind: 'choice'; readonly options: readonly (readonly [Value, string])[] }
  | {
      readonly kind: 'check';
      readonly on: Value;
      readonly off?: Value;
      /** What a fold's heading says while it is not as by default. */
      readonly brief: string;
      /** A field that adjusts the value while it is on. */
      readonly detail?: { readonly label: string; readonly parse: (text: string) => Value };
    }
);

const number = (
  hint: string,
  bounds: Range,
  placeholder?: string,
  word?: string,
): Control<never> => ({ kind: 'number', hint, range: bounds, placeholder, word });

const text = <Value>(
  hint: string,
  placeholder: string,
  parse: (text: string) => Value,
): Control<Value> => ({ kind: 'text', hint, placeholder, parse });

const numbers = (hint: string, example: string, bounds: Range): Control<Record<string, number>> =>
  text(hint, `such as ${example}`, (typed) => parseAssignments(typed, undefined, bounds));

const choice = <const Value>(
  hint: string,
  values: readonly Value[],
  name: (value: Value) => string = String,
): Control<Value> => ({ kind: 'choice', hint, options: values.map((one) => [one, name(one)]) });

const check = (hint: string, brief: string): Control<true> => ({
  kind: 'check',
  hint,
  brief,
  on: true,
});

const weight = (term: string): Control<never> =>
  number(`The weight of the ${term} term of the force`, RANGES.weight);

export function controlsFor(library: Library): {
  readonly [Name in SettingName]: Control<SettingValues[Name]>;
} {
  const units = unitNames(library);
  return {
    units: text(
      `The most units, by class or module: ${units.join(', ')}`,
      `any, or ${library.modules.at(0)?.class}=2`,
      (typed) => parseAssignments(typed, units, RANGES.units),
    ),
    steps: number('The most steps', RANGES.steps, 'any'),
    clockNs: number('The longest clock, wires included', RANGES.clockNs, 'any'),
    maxAreaUm2: number('The largest die', RANGES.maxAreaUm2, 'any'),

    ii: number('Makes a pipeline, which takes a run every so many steps', RANGES.ii, 'no pipeline'),
    samples: number(
      'The runs that a pipeline takes in each interval, at gaps as even as can be',
      RANGES.samples,
      '1',
    ),
    flushRate: number(
      "The share of a pipeline's runs that wait until it is empty",
      RANGES.share,
      '0',
    ),
    periodNs: number(
      'The time for each run, which the clock is stretched to fill',
      RANGES.clockNs,
      'any',
    ),
    timing: text(
      'The cycles between two operations, or between two labels of a clocked design',
      'such as a->b=2..4',
      parseTimingConstraints,
    ),
    rewrites: text('What Explore → What if has applied', 'such as balance', parseRewrites),
    multicycle: check(
      'A module that is slower than the clock takes as many cycles as it needs',
      'multicycle',
    ),
    acrossBranches: check(
      'Operations move across branches and the guards of loops, so that every path is short',
      'across branches',
    ),

    aspect: number("The die's width over its height", RANGES.aspect, 'any'),
    islands: number(
      'Clusters of units, joined by transfers that take cycles. 1 is a single datapath',
      RANGES.islands,
      'as the search finds',
    ),
    buses: number('In place of point-to-point multiplexers', RANGES.buses, 'none'),
    phases: choice(
      'Asks for a row of blocks. With one phase, reads and writes compete for the segments',
      [undefined, 2, 1],
      (phases) => (phases ? ['one', 'two'][phases - 1] : 'automatic'),
    ),
    segmented: choice('Without segments, every transfer holds a whole bus', [true, false], (is) =>
      is ? 'yes' : 'no',
    ),
    blockRegisters: number('The most registers in one block', RANGES.blockRegisters, 'any'),
    memories: choice(
      'Groups arrays into memories, and chooses their ports',
      [undefined, ...MEMORY_GOALS],
      (goal) => (goal ? `for ${goal}` : 'one per array'),
    ),
    memoryGroups: text(
      'Arrays that share a memory, and the part that it is built from',
      'such as a+b, c+d',
      parseMemoryGroups,
    ),
    modules: text('The functions whose calls are kept as modules', 'all, or names', (typed) =>
      typed.toLowerCase() === 'all' ? [] : parseFunctions(typed),
    ),
    equivalents: text(
      'Functions that compute the same, and may stand in for those that are called',
      'called=other',
      parseEquivalents,
    ),
    lockstep: check(
      'Where channels keep processes in step, they take turns on the same units',
      'lockstep',
    ),

    supplyV: number(
      'auto turns spare time into lower power',
      RANGES.supplyV,
      'nominal, or auto',
      'auto',
    ),
    maxTempC: number('The highest peak temperature', RANGES.maxTempC, 'any'),

    controller: choice(
      'Conditions are remembered in status registers, or by a state for each combination',
      [undefined, ...CONTROLLER_STYLES],
      (style) => style ?? 'the smaller',
    ),
    controllerStages: choice(
      'Pipelines the controller. auto takes the fewest that keep the clock, or else those that do best',
      [undefined, 'auto', ...range(RANGES.controllerStages.max).map((more) => more + 1)],
      (stages) => String(stages ?? 'none'),
    ),
    controllerBlocks: number(
      'The most blocks that the controller is placed in, each near what it drives',
      RANGES.controllerBlocks,
      '1',
    ),
    selfLoops: number(
      'The most registers that reach themselves through logic alone, which hinders a self-test',
      RANGES.selfLoops,
      'any, or fewest',
      'fewest',
    ),
    repartition: {
      kind: 'check',
      hint: 'Counters, comparators and selects change sides where the design gains, by the weights of area, cut width, slack and power',
      brief: 'logic moved',
      on: EVEN_WEIGHTS,
      detail: { label: 'Repartition weights', parse: parseBoundaryWeights },
    },

    top: text('The entity or function, where there are several', 'the only one', String),
    width: number('Of an unranged VHDL integer, and of DOT values', RANGES.width, 'default'),
    defines: numbers("Values for C's macros and for VHDL's generics", 'N=8', RANGES.define),
    trips: numbers("A loop's mean trip count, by its name under Cycles", 'loop12=20', RANGES.trips),
    odds: numbers('How likely a branch is, by its name under Cycles', 'if14=0.9', RANGES.share),

    scheduler: choice('All but 3d see operator delays only', SCHEDULERS),
    seed: number('The same seed gives the same design', RANGES.seed),
    effort: number('Scales the number of improvement moves', RANGES.effort),
    restarts: number('The best of so many seeds, on all cores', RANGES.restarts),
    timeLimitS: number(
      'After which the exact scheduler stops, and reports its gap',
      RANGES.timeLimitS,
    ),
    generosity: number(
      'The area allowed for redundant units, as a share of the needed ones',
      RANGES.generosity,
    ),
    distribution: weight('distribution'),
    instance: weight('instance'),
    connection: weight('connection'),
    register: weight('register'),
    wireFeedback: {
      kind: 'check',
      hint: "The growing floorplan's delays redraw the time frames of the operations that are left",
      brief: 'no wire feedback',
      on: true,
      off: false,
    },
  };
}
