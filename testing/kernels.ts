// `npm run test:kernels`: other people's programs, unchanged, in Icarus against gcc or GHDL.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { program } from 'commander';
import { table } from '../bench/support.ts';
import { languageOf } from '../core/model/behaviour/behaviour.ts';
import { crossesBranches } from '../core/model/settings/settings.ts';
import { sum } from '../core/model/util/collections.ts';
import { describeProblem, toProblem } from '../core/model/util/errors.ts';
import { wrap } from '../core/model/util/integers.ts';
import { Random } from '../core/model/util/random.ts';
import { Contents } from '../core/verify/simulation/memories.ts';
import { cyclesOf, testVectors } from '../core/verify/simulation/vectors.ts';
import { addIncludePaths, readBehaviourSource } from '../main/service/includes.ts';
import { WORK } from '../main/service/work.ts';
import { build } from './designs.ts';
import { runInGcc } from './gcc.ts';
import { runInGhdl } from './ghdl.ts';
import { runInIcarus } from './judges.ts';

const RUNS = 100;
const CLOCKED_CYCLES = 5000;
const MOST_WORK = 1e7;
/** No further run is started after so many cycles, since Icarus is slow. */
const MOST_CYCLES = 10_000;

const tameDraw = (type, random) => wrap(BigInt(1 + random.below(9)), type);

/** Planform only chooses the inputs, so that the runs end. The results are the judge's. */
function judged(folder, { name, text }, design, includePaths, draws) {
  const { behaviour } = design;
  const drawn = testVectors(
    behaviour,
    behaviour.clocking ? CLOCKED_CYCLES : RUNS,
    new Random(1),
    MOST_WORK,
    draws,
  );
  const cycles = cyclesOf(design, drawn);
  const chosen = drawn.filter((_, run) => sum(cycles.slice(0, run), Number) < MOST_CYCLES);
  if (chosen.length === 0) throw new Error('no run on random inputs ends');
  const inputs = chosen.map((vector) => vector.inputs);
  // Planform has no 'U': what is never assigned is 0.
  if (languageOf(name) === 'vhdl')
    return runInGhdl(folder, text, behaviour, inputs, { unknown: '0' });
  const contents = chosen.map(({ before }) => new Contents(before));
  const touched = chosen.flatMap(({ after = [] }) => after);
  return runInGcc(folder, text, behaviour, inputs, {
    wordAt: (memory, address, run) => contents[run].get(memory.name, address) ?? 0n,
    unsizedWords: touched.reduce((most, { address }) => Math.max(most, address + 1), 1),
    flags: includePaths.map((path) => `-I${resolve(path)}`),
  });
}

async function tryKernels(kernels, { include = [], effort, tame, constraints = {}, modules }) {
  addIncludePaths(include);
  const row = table(
    'Source',
    'Top',
    'Operations',
    'Steps',
    'Modules',
    'Seconds',
    'Cycles',
    'Icarus',
  );
  for (const kernel of kernels) {
    const [, path, top] = /^(.*?)(?::(\w+))?$/.exec(kernel);
    const folder = mkdtempSync(join(tmpdir(), 'planform-kernel-'));
    try {
      const source = readBehaviourSource(path);
      const start = performance.now();
      const { design } = build(
        await WORK.read(source, {
          top,
          modules: modules && [],
          acrossBranches: crossesBranches(constraints),
        }),
        { effort, constraints },
      );
      const seconds = (performance.now() - start) / 1000;
      const { behaviour, schedule, netlist } = design;
      const includePaths = [dirname(path), ...include];
      const vectors = judged(folder, source, design, includePaths, tame ? [tameDraw] : undefined);
      const verdict = runInIcarus(folder, design, vectors).split('\n').at(-1);
      const sizes = [schedule.operations.length, schedule.steps, netlist.datapath.length + 1];
      const cycles = Math.max(...cyclesOf(design, vectors));
      row(source.name, behaviour.name, ...sizes, seconds.toFixed(1), cycles, verdict);
      if (!verdict.startsWith('PASS')) throw new Error(verdict);
      rmSync(folder, { recursive: true });
    } catch (error) {
      console.error(
        `${basename(path)}, in ${folder}: ${describeProblem(toProblem(error)).slice(0, 300)}`,
      );
      process.exitCode = 1;
    }
  }
}

await program
  .argument('<kernels...>', 'each a source file, or FILE:TOP')
  .option('-I, --include <folder>', 'where headers are', (one, all = []) => [...all, one])
  .option('--effort <x>', 'of synthesis', Number, 1)
  .option('--constraints <json>', 'as a project has them: {"controllerBlocks": 3}', JSON.parse)
  .option('--modules', 'keep the calls as modules')
  .option('--tame', 'inputs from 1 to 9, where others would make the judge crash')
  .action(tryKernels)
  .parseAsync();
