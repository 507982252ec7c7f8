import { type Command, InvalidArgumentError } from 'commander';
import { DEFAULT_DESIGNS } from '../../core/model/results/exploration.ts';
import { RANGES } from '../../core/model/settings/settings.ts';
import type { Shard } from '../service/journal.ts';
import {
  ACROSS_BRANCHES_FLAG,
  BUSES_FLAG,
  CONTROLLER_STAGES_FLAG,
  FLUSH_FLAG,
  JSON_FLAG,
  MODULES_FLAG,
  MULTICYCLE_FLAG,
  SOURCE,
  UNITS_FLAG,
  numberIn,
  withSourceOptions,
  withSynthOptions,
} from './options.ts';

type Exploring = typeof import('./explore.ts');
type Predicting = typeof import('./predict.ts');
type Clocking = typeof import('./clock.ts');

const TIME = numberIn(RANGES.clockNs);

function shardIn(text: string): Shard {
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(text)?.map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Write I/N, with I from 1 to N.');
}

function withKeeping(command: Command): Command {
  return command
    .option('--project <file>', 'save the results in a .planform project')
    .option(
      '--take <n>',
      'make this design the current one of the project',
      numberIn(RANGES.designs),
    )
    .option(...JSON_FLAG);
}

/** The commands that look at a behaviour before one design is chosen. */
export function addExploreCommands(program: Command): void {
  const explore = withSynthOptions(program.command('explore'))
    .description('build designs across the trade-off of area, time, power and heat')
    .argument(...SOURCE)
    .optionsGroup('Sweep:')
    .option('--designs <n>', 'how many designs to build', numberIn(RANGES.designs), DEFAULT_DESIGNS)
    .option('--shard <i/n>', 'build one of n parts, counted from 1', shardIn)
    .option(
      '--jobs <n>',
      'threads (default: all cores, or 1 for a shard)',
      numberIn(RANGES.restarts),
    )
    .optionsGroup('Output:')
    .option(
      '--out <folder>',
      'write JSON, CSV and SVG, and a journal from which the sweep resumes',
    );
  withKeeping(explore).action(async (...given: Parameters<Exploring['explore']>) =>
    (await import('./explore.ts')).explore(...given),
  );

  const merge = program
    .command('merge')
    .description("join a sweep's shards")
    .argument('<folder...>', 'where they were written, or their journals')
    .option('--out <folder>', 'write JSON, CSV and SVG');
  withKeeping(merge).action(async (...given: Parameters<Exploring['merge']>) =>
    (await import('./explore.ts')).merge(...given),
  );

  const onSource = (
    name: string,
    description: string,
    argument: readonly [string, string] = SOURCE,
  ): Command =>
    withSourceOptions(program.command(name))
      .description(description)
      .argument(...argument)
      .optionsGroup('Options:')
      .option(...JSON_FLAG);

  onSource('predict', 'bounds and estimates of area and time, without building a design')
    .option(
      '--max-latency <ns>',
      'say whether a pipelined or a non-pipelined design can meet this latency',
      TIME,
    )
    .option('--max-interval <ns>', 'the same, for the time between the starts of runs', TIME)
    .option('--max-area <um2>', 'the same, for the die area', numberIn(RANGES.maxAreaUm2))
    .option(...FLUSH_FLAG)
    .option(...MULTICYCLE_FLAG)
    .option(...ACROSS_BRANCHES_FLAG)
    .option(...CONTROLLER_STAGES_FLAG)
    .option(...MODULES_FLAG)
    .option(...BUSES_FLAG)
    .action(async (...given: Parameters<Predicting['predict']>) =>
      (await import('./predict.ts')).predict(...given),
    );

  onSource('advise', 'list rewrites, with their estimated effect')
    .option(...FLUSH_FLAG)
    .action(async (...given: Parameters<Predicting['advise']>) =>
      (await import('./predict.ts')).advise(...given),
    );

  onSource('clock', 'choose a clock before scheduling, or for a floorplan as it stands', [
    '<file>',
    'a source or a project',
  ])
    .option('--min-clock <ns>', 'the shortest clock period to consider', TIME)
    .option('--max-clock <ns>', 'the longest clock period to consider', TIME)
    .option('--period <ns>', 'for a source: the time from one run to the next', TIME)
    .option(
      '--stages <n>',
      'over how many periods a run may spread (default: 1)',
      numberIn(RANGES.stages),
    )
    .option(UNITS_FLAG[0], 'for a source: modules to use in place of the fastest', UNITS_FLAG[2])
    .option('--resolution <ns>', 'for a project: clocks are multiples of this', TIME)
    .action(async (...given: Parameters<Clocking['clock']>) =>
      (await import('./clock.ts')).clock(...given),
    );

  onSource('stages', 'cut a behaviour into stages, and choose their phases and period')
    .option(
      '--stall-rate <share>',
      'the share of runs that wait for the previous one to finish',
      numberIn(RANGES.share),
    )
    .option('--limit <ns>', 'only the fewest stages of at most this length', TIME)
    .option('--cut <operations>', 'only the stages that end with these operations')
    .option(UNITS_FLAG[0], 'modules to use in place of the fastest', UNITS_FLAG[2])
    .action(async (...given: Parameters<Clocking['stages']>) =>
      (await import('./clock.ts')).stages(...given),
    );

  program
    .command('delays')
    .description(
      'insert delays into a reservation table, so that runs can start as often as its units allow',
    )
    .argument('<table>', 'rows of steps, as in "1,3,6; 2,3,7", or a project')
    .option(...JSON_FLAG)
    .action(async (...given: Parameters<Clocking['delays']>) =>
      (await import('./clock.ts')).delays(...given),
    );
}
