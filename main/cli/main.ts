import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError, Option } from 'commander';
import { DEFAULT_STIMULUS } from '../../core/model/results/trial.ts';
import { EXPORT_FORMATS } from '../../core/model/settings/formats.ts';
import { RANGES } from '../../core/model/settings/settings.ts';
import { describeProblem, toProblem } from '../../core/model/util/errors.ts';
import { ROOT } from '../service/paths.ts';
import { EDIT_FLAGS } from './edit-actions.ts';
import type { Action, EditOptions } from './edit.ts';
import { addExploreCommands } from './explore-commands.ts';
import {
  EFFORT_FLAG,
  INCLUDE_FLAG,
  JSON_FLAG,
  PACKAGE_FLAG,
  RESTARTS_FLAG,
  SEED_FLAG,
  SOURCE,
  formatsIn,
  listed,
  numberIn,
  rectsIn,
  withSynthOptions,
} from './options.ts';
import type { ThermalOptions } from './thermal.ts';
import type { WindowOptions } from './window.ts';

const EXIT_STATUS = { infeasible: 1, input: 2, internal: 3, cancelled: 3 };
const DESIGN = ['--design <commit>', 'a committed design in place of the current one'] as const;
const FORMAT = [
  '--format <list>',
  `what to write: ${EXPORT_FORMATS.join(', ')} (default: verilog)`,
  formatsIn,
] as const;

type Projects = typeof import('./projects.ts');

const { version, description } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')) as {
  version: string;
  description: string;
};
const program = new Command('planform').description(description).version(version).exitOverride();

program
  .command('open', { isDefault: true })
  .description('open the window, on a project, a source or a floorplan')
  .argument('[file]')
  .option(...INCLUDE_FLAG)
  .option('--browser', 'serve the window to a browser, on the loopback address')
  .option(
    '--port <n>',
    "the browser host's port; by default any free one",
    numberIn({ min: 0, max: 65_535, whole: true }),
  )
  .action(async (file: string | undefined, options: WindowOptions) => {
    // `open` is the default command, so a misspelt one arrives here as a file.
    if (file !== undefined && /^\w+$/.test(file))
      program.error(`error: unknown command '${file}'; see planform --help`);
    await (await import('./window.ts')).openWindow(file, options);
  });

withSynthOptions(program.command('synth'))
  .description('schedule, bind and floorplan a behaviour')
  .argument(...SOURCE)
  .optionsGroup('Reuse:')
  .option('--onto <file>', 'keep what can be kept of a project, or of a sketch in JSON')
  .optionsGroup('Output:')
  .option('--out <folder>', 'write the Verilog, its testbench and the placement')
  .option(...FORMAT)
  .option('--project <file>', 'save a .planform project, keeping the commits of one that is there')
  .option(...JSON_FLAG)
  .action(async (...given: Parameters<typeof import('./synth.ts').synth>) =>
    (await import('./synth.ts')).synth(...given),
  );

addExploreCommands(program);

withSynthOptions(program.command('buses'))
  .description('compare multiplexers, unsegmented buses and 1 to N segmented buses (by default 3)')
  .argument(...SOURCE)
  .optionsGroup('Output:')
  .option(...JSON_FLAG)
  .action(async (...given: Parameters<typeof import('./synth.ts').buses>) =>
    (await import('./synth.ts')).buses(...given),
  );

withSynthOptions(program.command('memories'))
  .description('list the cheapest memories for the arrays, for each length of a run')
  .argument(...SOURCE)
  .optionsGroup('Output:')
  .option(...JSON_FLAG)
  .action(async (...given: Parameters<typeof import('./synth.ts').memories>) =>
    (await import('./synth.ts')).memories(...given),
  );

withSynthOptions(program.command('verify'))
  .description('run the design and its source on the same inputs, and compare them')
  .argument('<file>', 'a project, or a source to synthesise with the options of synth')
  .optionsGroup('Runs:')
  .option(
    '--runs <n>',
    `number of runs on random inputs (default: ${DEFAULT_STIMULUS.runs})`,
    numberIn(RANGES.runs),
  )
  .option('--input-seed <n>', 'seed of the random inputs', numberIn(RANGES.seed))
  .option('--inputs <list>', 'one run of your own: "n=3, table=1 2 3"; repeat it for more', listed)
  .option('--inputs-file <file>', 'such runs, one to a line')
  .option(...DESIGN)
  .option('--no-native', 'do not run the source in gcc or GHDL, as for one that you do not trust')
  .optionsGroup('Output:')
  .option('--vcd <file>', 'write the waveforms')
  .option(...JSON_FLAG)
  .action(async (...given: Parameters<typeof import('./verify.ts').verify>) =>
    (await import('./verify.ts')).verify(...given),
  );

program
  .command('floorplan')
  .description('place blocks in a fixed outline, for wire length and heat')
  .argument('<file>', "Bookshelf's .blocks or .pl, a course's .block, or HotFloorplan's .desc")
  .option(
    '--whitespace <share>',
    "free area as a share of the blocks' area (default: 0.1; a .block's outline; 0 for a .desc)",
    numberIn(RANGES.whitespace),
  )
  .option(
    '--aspect <ratio>',
    "the outline's width over its height (default: 1)",
    numberIn(RANGES.aspect),
  )
  .option('--scale-pads', 'stretch the pads onto the outline')
  .option('--keep-out <x,y,width,height>', 'a rectangle to leave free; repeat it for more', rectsIn)
  .option('--keep', 'take the placement in the .pl as it is')
  .option('--power <file>', 'a .ptrace or .p file; with it, heat is weighed')
  .option('--config <file>', "HotSpot's configuration")
  .option('--materials <file>', 'a .materials file')
  .option(...SEED_FLAG)
  .option(...EFFORT_FLAG)
  .option(...RESTARTS_FLAG)
  .option('--out <folder>', 'write the floorplan')
  .option(FORMAT[0], FORMAT[1].replace('default: verilog', 'default: bookshelf'), FORMAT[2])
  .option('--project <file>', 'save a .planform project')
  .option(...JSON_FLAG)
  .action(async (...given: Parameters<typeof import('./floorplan.ts').floorplan>) =>
    (await import('./floorplan.ts')).floorplan(...given),
  );

const FACTOR = numberIn({ min: 0.1, max: 10 });
program
  .command('library')
  .description('build a module library from standard cells, through Yosys if it is installed')
  .argument('<liberty>', 'a .lib file')
  .argument('<lef...>', "the technology's and the cells' .lef files")
  .option('--name <name>', "by default the Liberty file's")
  .option('--area <factor>', 'calibrates all areas', FACTOR)
  .option('--delay <factor>', 'calibrates all delays', FACTOR)
  .option('--estimate', 'without Yosys: scale osu018 to these cells')
  .option('--out <file>', 'write it as JSON')
  .option(...JSON_FLAG)
  .action(async (...given: Parameters<typeof import('./library.ts').library>) =>
    (await import('./library.ts')).library(...given),
  );

program
  .command('thermal')
  .description("temperatures of a floorplan in HotSpot's format; HotSpot's own options work too")
  .argument('[floorplan...]', 'a .flp file')
  .allowUnknownOption()
  .option('--power <file>', 'a .ptrace or .p file')
  .option('--config <file>', "HotSpot's configuration")
  .option('--materials <file>', 'a .materials file')
  .option(
    '--grid <cells>',
    "cells along each side (default: the configuration's, or 128)",
    numberIn(RANGES.grid),
  )
  .option(...PACKAGE_FLAG)
  .addOption(
    new Option('--method <name>', 'series needs a package without a heat sink')
      .choices(['grid', 'series'])
      .default('grid'),
  )
  .option('--picture <file>', 'write the thermogram as .svg or .png')
  .option('--transient <file>', "write each block's temperature after each line of the trace")
  .option('--from-steady', 'start the transient from the steady state')
  .option(...JSON_FLAG)
  .action(async (words: string[], options: ThermalOptions) =>
    (await import('./thermal.ts')).thermal(words, options),
  );

/** A command on a project. Its code, and SQLite with it, is loaded when it runs. */
const onProject = (name: string, description: string): Command =>
  program
    .command(name)
    .description(description)
    .argument('<project>')
    .option(...JSON_FLAG);
const projects = (): Promise<Projects> => import('./projects.ts');

onProject('report', "print a project's design as it is stored")
  .option(...DESIGN)
  .action(async (...given: Parameters<Projects['report']>) => (await projects()).report(...given));

onProject('export', "write a project's design, as synth --out does")
  .requiredOption('--out <folder>', 'where to write')
  .option(...FORMAT)
  .option(...DESIGN)
  .action(async (...given: Parameters<Projects['exportProject']>) =>
    (await projects()).exportProject(...given),
  );

onProject('log', "list a project's commits").action(async (...given: Parameters<Projects['log']>) =>
  (await projects()).log(...given),
);

onProject('compare', 'compare two commits, or one with the current design')
  .argument('<first>')
  .argument('[second]')
  .action(async (...given: Parameters<Projects['compare']>) =>
    (await projects()).compare(...given),
  );

onProject('cool', 'list cooler versions of the design, with their cost in area and clock')
  .option(
    '--take <n>',
    'save the version with this number as the current design',
    numberIn({ min: 1, max: 1e6, whole: true }),
  )
  .action(async (...given: Parameters<typeof import('./cool.ts').cool>) =>
    (await import('./cool.ts')).cool(...given),
  );

const actions: Action[] = [];
const editCommand = onProject('edit', "change a project's design; the flags act in the order given")
  .option(...INCLUDE_FLAG)
  .action(async (path: string, options: EditOptions) =>
    (await import('./edit.ts')).edit(path, actions, options),
  );
for (const { flag, help } of [
  ...EDIT_FLAGS,
  { flag: '--replace', help: 'floorplan again, keeping the schedule and the locks' },
  { flag: '--replace-rest', help: 'as --replace, but also keep what was placed by hand' },
  { flag: '--reschedule', help: 'schedule and bind again for this floorplan' },
  {
    flag: '--source <file>',
    help: 'take an edited source, keeping the datapath and the placement',
  },
  { flag: '--commit <name>', help: 'name the design and keep it' },
  { flag: '--restore <name>', help: 'bring back a commit' },
  { flag: '--branch <name>', help: 'bring back a commit, as the parent of the next one' },
]) {
  const option = new Option(flag, help);
  editCommand
    .addOption(option)
    .on(`option:${option.name()}`, (value?: string) => actions.push({ flag, value: value ?? '' }));
}

// A reader such as `head` may stop listening early.
process.stdout.on('error', () => process.exit());

try {
  await program.parseAsync();
} catch (error) {
  const isUsage = error instanceof CommanderError;
  if (!isUsage || error.exitCode !== 0) {
    const problem = isUsage ? { kind: 'input' as const, message: error.message } : toProblem(error);
    if (!isUsage) console.error(describeProblem(problem));
    if (process.argv.includes('--json')) console.log(JSON.stringify({ error: problem }));
    process.exitCode = EXIT_STATUS[problem.kind];
  }
}
