import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseRects } from '../../core/model/behaviour/assignments.ts';
import { CONTROLLER_STYLES, type ControllerStyle } from '../../core/model/design/controller.ts';
import { DEFAULT_LIBRARY } from '../../core/model/library/library.ts';
import { MEMORY_GOALS, type MemoryGoal } from '../../core/model/library/memory-parts.ts';
import {
  ACTIVITIES,
  DEFAULT_HEAT,
  type HeatModel,
  PACKAGES,
} from '../../core/model/physical/heat.ts';
import type { Rect } from '../../core/model/physical/placement.ts';
import { EXPORT_FORMATS, type ExportFormat } from '../../core/model/settings/formats.ts';
import {
  DEFAULT_METHOD,
  RANGES,
  type Range,
  SCHEDULERS,
  type Scheduler,
  describeRange,
  isInRange,
} from '../../core/model/settings/settings.ts';

export const PACKAGE_FLAG = [
  '--package <name|file>',
  `what cools the die: ${Object.keys(PACKAGES).join(', ')} or a JSON file`,
] as const;

export const INCLUDE_FLAG = [
  '-I, --include <folder>',
  'where else to look for headers and packages',
  listed,
] as const;

export const JSON_FLAG = ['--json', 'print one JSON object'] as const;
export const SOURCE = ['<source>', 'a .vhd, .vhdl, .c or .dot file'] as const;
export const UNITS_FLAG = [
  '--units <list>',
  'most functional units, by class or library module: add=2,mul=1',
  joined,
] as const;
export const FLUSH_FLAG = [
  '--flush-rate <share>',
  'the share of runs that wait until the pipeline is empty',
  numberIn(RANGES.share),
] as const;
export const ACROSS_BRANCHES_FLAG = [
  '--across-branches',
  'schedule across basic blocks, so that every path is short',
] as const;
export const CONTROLLER_STAGES_FLAG = [
  '--controller-stages <n|auto>',
  'pipeline the controller in n stages',
  numberOr('auto', RANGES.controllerStages),
] as const;
export const MODULES_FLAG = [
  '--modules [functions]',
  'keep the calls of these functions, or of all, as modules',
] as const;
export const BUSES_FLAG = [
  '--buses <n>',
  'segmented buses in place of multiplexers',
  numberIn(RANGES.buses),
] as const;
export const MULTICYCLE_FLAG = [
  '--multicycle',
  'let a unit that is slower than the clock take several cycles',
] as const;

export type SourceOptions = Pick<SynthOptions, 'library'> & Partial<SynthOptions>;

export interface SynthOptions {
  readonly rewrite?: string;
  readonly multicycle?: boolean;
  readonly include?: readonly string[];
  readonly define?: string;
  readonly trips?: string;
  readonly odds?: string;
  readonly ii?: number;
  readonly flushRate?: number;
  readonly controller?: ControllerStyle;
  readonly timing?: string;
  readonly controllerStages?: number | 'auto';
  readonly controllerBlocks?: number;
  readonly islands?: number | 'auto';
  readonly acrossBranches?: boolean;
  readonly repartition?: string | true;
  readonly memories?: MemoryGoal;
  readonly memoryGroups?: string;
  readonly modules?: string | true;
  readonly equivalent?: string;
  readonly samplePeriod?: number;
  readonly supply?: number | 'auto';
  readonly lockstep?: boolean;
  readonly selfLoops?: number | 'fewest';
  readonly samples?: number;
  readonly top?: string;
  readonly library: string;
  readonly width?: number;
  readonly units?: string;
  readonly steps?: number;
  readonly clock?: number;
  readonly maxArea?: number;
  readonly aspect?: number;
  readonly maxTemp?: number;
  readonly buses?: number;
  readonly phases?: '1' | '2';
  readonly unsegmented?: boolean;
  readonly blockRegisters?: number;
  readonly package: string;
  readonly grid: number;
  readonly activity: HeatModel['activity'];
  readonly scheduler: Scheduler;
  readonly seed: number;
  readonly timeLimit: number;
  readonly restarts: number;
  readonly effort: number;
  readonly generosity: number;
  readonly weights?: string;
  readonly wireFeedback: boolean;
}

export function numberIn(range: Range): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (isInRange(value, range)) return value;
    throw new InvalidArgumentError(
      `Write ${describeRange(range)}${text.includes(',') ? ', with a point for decimals' : ''}.`,
    );
  };
}

function numberOr<Word extends string>(word: Word, range: Range): (text: string) => number | Word {
  return (text) => (text.toLowerCase() === word ? word : numberIn(range)(text));
}

export function formatsIn(text: string): ExportFormat[] {
  return text.split(',').map((written) => {
    const format = EXPORT_FORMATS.find((known) => known === written.trim().toLowerCase());
    if (format) return format;
    throw new InvalidArgumentError(`Choose from ${EXPORT_FORMATS.join(', ')}.`);
  });
}

/** A repeated option adds to the list. */
function joined(text: string, before?: string): string {
  return before === undefined ? text : `${before},${text}`;
}

export function listed(text: string, before: readonly string[] = []): string[] {
  return [...before, text];
}

export const SEED_FLAG = [
  '--seed <n>',
  'the same seed gives the same design',
  numberIn(RANGES.seed),
  DEFAULT_METHOD.seed,
] as const;
export const EFFORT_FLAG = [
  '--effort <factor>',
  'scales the number of annealing moves',
  numberIn(RANGES.effort),
  DEFAULT_METHOD.effort,
] as const;
export const RESTARTS_FLAG = [
  '--restarts <n>',
  'take the best of n seeds, on all cores',
  numberIn(RANGES.restarts),
  DEFAULT_METHOD.restarts,
] as const;

export function rectsIn(text: string, earlier: readonly Rect[] = []): Rect[] {
  try {
    return [...earlier, ...parseRects(text)];
  } catch (error) {
    throw new InvalidArgumentError((error as Error).message);
  }
}

export function withSourceOptions(command: Command): Command {
  return command
    .optionsGroup('Source:')
    .option('--top <name>', 'the entity or function, where there are several')
    .option(
      '--width <bits>',
      'width of an unranged VHDL integer (32) and of DOT values (16)',
      numberIn(RANGES.width),
    )
    .option(...INCLUDE_FLAG)
    .option('-D, --define <list>', 'values of macros or generics: WIDTH=8', joined)
    .option('--trips <list>', 'mean trip counts of loops that depend on data: loop12=100', joined)
    .option('--odds <list>', 'probabilities that branches are taken: if20=0.1', joined)
    .option('--library <name|file>', 'module library and technology', DEFAULT_LIBRARY)
    .option(
      '--rewrite <list>',
      'such as balance, serialise:4 or unroll:loop12; see planform advise',
      joined,
    );
}

export function withSynthOptions(command: Command): Command {
  return withSourceOptions(command)
    .optionsGroup('Constraints:')
    .option(...UNITS_FLAG)
    .option('--steps <n>', 'most control steps', numberIn(RANGES.steps))
    .option('--clock <ns>', 'longest clock period, wires included', numberIn(RANGES.clockNs))
    .option(...MULTICYCLE_FLAG)
    .option('--ii <n>', 'pipeline with an initiation interval (II) of n steps', numberIn(RANGES.ii))
    .option(...FLUSH_FLAG)
    .option('--max-area <um2>', 'largest die area', numberIn(RANGES.maxAreaUm2))
    .option('--aspect <ratio>', "the die's width over its height", numberIn(RANGES.aspect))
    .option('--max-temp <celsius>', 'highest peak temperature', numberIn(RANGES.maxTempC))
    .option(
      '--timing <list>',
      'timing constraints, in cycles between operations or labels: a->b=2..4',
      joined,
    )
    .optionsGroup('Control:')
    .addOption(
      new Option(
        '--controller <style>',
        'keep conditions in status registers or in FSM states (default: the smaller)',
      ).choices(CONTROLLER_STYLES),
    )
    .option(...ACROSS_BRANCHES_FLAG)
    .option(...CONTROLLER_STAGES_FLAG)
    .option(
      '--controller-blocks <n>',
      'split the controller into up to n separately placed blocks',
      numberIn(RANGES.controllerBlocks),
    )
    .option(
      '--repartition [weights]',
      'move logic between controller and datapath: area=1,cut=1,slack=1,power=1',
    )
    .optionsGroup('System:')
    .addOption(
      new Option('--memories <goal>', 'group arrays into memories, and choose their ports').choices(
        MEMORY_GOALS,
      ),
    )
    .option(
      '--memory-groups <list>',
      'arrays that share a memory, and its part: a+b,c=dual-port',
      joined,
    )
    .option(...MODULES_FLAG)
    .option('--equivalent <list>', 'functions that may stand in for others: called=other', joined)
    .option(
      '--sample-period <ns>',
      'the time for each run; the clock is stretched to fill it',
      numberIn(RANGES.clockNs),
    )
    .option(
      '--supply <volts|auto>',
      'supply voltage; auto turns spare time into lower power',
      numberOr('auto', RANGES.supplyV),
    )
    .option('--lockstep', 'share units between processes that run in lockstep')
    .option(
      '--self-loops <n|fewest>',
      'most registers that reach themselves through logic alone',
      numberOr('fewest', RANGES.selfLoops),
    )
    .option(
      '--samples <n>',
      'runs that a pipeline starts in each II, as a latency cycle',
      numberIn(RANGES.samples),
    )
    .optionsGroup('Islands and buses:')
    .option(
      '--islands <n|auto>',
      'divide the datapath into n islands, joined by transfers (default: auto, which may choose one)',
      numberOr('auto', RANGES.islands),
    )
    .option(...BUSES_FLAG)
    .addOption(
      new Option(
        '--phases <n>',
        'a row of bus blocks with n phases in a step (default: the search chooses)',
      ).choices(['1', '2']),
    )
    .option('--unsegmented', 'every transfer occupies a whole bus')
    .option(
      '--block-registers <n>',
      'most registers in one bus block',
      numberIn(RANGES.blockRegisters),
    )
    .optionsGroup('Heat:')
    .option(...PACKAGE_FLAG, 'two-layer')
    .option(
      '--grid <cells>',
      "cells of the thermal grid along the die's longer side",
      numberIn(RANGES.grid),
      DEFAULT_HEAT.grid,
    )
    .addOption(
      new Option('--activity <kind>', 'how switching activity is estimated')
        .choices(ACTIVITIES)
        .default(DEFAULT_HEAT.activity),
    )
    .optionsGroup('Search:')
    .addOption(
      new Option('--scheduler <name>', 'all but 3d see operator delays only')
        .choices(SCHEDULERS)
        .default(DEFAULT_METHOD.scheduler),
    )
    .option(...SEED_FLAG)
    .option(...EFFORT_FLAG)
    .option(...RESTARTS_FLAG)
    .option(
      '--time-limit <seconds>',
      'when the exact scheduler stops, and reports its optimality gap',
      numberIn(RANGES.timeLimitS),
      DEFAULT_METHOD.timeLimitS,
    )
    .option(
      '--generosity <share>',
      'area allowed for redundant units, as a share of the necessary ones',
      numberIn(RANGES.generosity),
      DEFAULT_METHOD.generosity,
    )
    .option(
      '--weights <list>',
      'weights of the scheduling forces: distribution=1,instance=1,connection=1,register=1',
      joined,
    )
    .option('--no-wire-feedback', 'keep wire delays out of the time frames of 3d');
}
