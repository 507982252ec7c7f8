import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { describeProblem, toProblem } from '../../core/model/errors.ts';
import { ROOT } from '../service/paths.ts';
import { exportProject, report, synth } from './designs.ts';
import { numberIn, withSynthOptions } from './options.ts';
import type { WindowOptions } from './window.ts';

const EXIT_STATUS = { infeasible: 1, input: 2, internal: 3, cancelled: 3 };
const JSON_HELP = 'print one JSON object';

const { version, description } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')) as {
  version: string;
  description: string;
};
const program = new Command('planform').description(description).version(version).exitOverride();

program
  .command('open', { isDefault: true })
  .description('open the window, on a project or a source')
  .argument('[file]')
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
  .argument('<source>', 'a .vhd, .vhdl, .c or .dot file')
  .optionsGroup('Output:')
  .option('--out <folder>', 'write the Verilog, its testbench and the placement')
  .option('--project <file>', 'save a .planform project')
  .option('--json', JSON_HELP)
  .action(synth);

program
  .command('report')
  .description("print a project's design as it is stored")
  .argument('<project>')
  .option('--json', JSON_HELP)
  .action(report);

program
  .command('export')
  .description("write a project's design, as synth --out does")
  .argument('<project>')
  .requiredOption('--out <folder>', 'where to write')
  .option('--json', JSON_HELP)
  .action(exportProject);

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
