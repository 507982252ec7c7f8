// `npm run test:programs`: many more random programs than `npm test` has time for.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Argument, program } from 'commander';
import { table } from '../bench/support.ts';
import { isStateGraph, regionsIn } from '../core/model/behaviour/behaviour.ts';
import { islandTransfersOf } from '../core/model/design/islands.ts';
import { furtherPortsOf, lateInputsOf } from '../core/model/design/netlist.ts';
import { range } from '../core/model/util/collections.ts';
import { tryClockedProgram, tryControlMethod } from './control-trial.ts';
import { tryRandomProgram } from './random-trial.ts';
import { trySystem } from './system-trial.ts';

const hasSection = ({ behaviour }, kind) =>
  regionsIn(behaviour.body).some((region) => region.kind === kind);

/** What has to turn up among the designs for their agreement to mean something. */
const FEATURES = {
  'Rolled loops': (design) => hasSection(design, 'loop'),
  'Nested loops': ({ behaviour }) =>
    regionsIn(behaviour.body).some(
      (region) =>
        region.kind === 'loop' && regionsIn(region.body).some(({ kind }) => kind === 'loop'),
    ),
  'Skipped steps': (design) => hasSection(design, 'branch'),
  'Shared cells': ({ schedule: { operations } }) =>
    new Set(operations.map(({ step, unit }) => `${step} ${unit}`)).size < operations.length,
  Memories: ({ behaviour }) => behaviour.memories.length > 0,
  Pipelines: ({ schedule }) => schedule.blocks.some(({ interval }) => interval !== null),
  Buses: ({ bus }) => bus !== undefined,
  'Status registers': ({ netlist }) => netlist.controller.logic.statusBits > 0,
  'Split states': ({ netlist }) =>
    netlist.controller.logic.states.some(({ remembers }) => remembers.length > 0),
};

const MOVED = {
  Blocks: ({ netlist }) => netlist.controller.blocks !== undefined,
  Repartitioned: ({ behaviour }) => behaviour.repartitioned !== undefined,
  'Late conditions': ({ netlist }) => lateInputsOf(netlist).includes(true),
};

const KINDS = {
  C: [(folder, ...rest) => tryRandomProgram(folder, 'C', ...rest), FEATURES],
  VHDL: [(folder, ...rest) => tryRandomProgram(folder, 'VHDL', ...rest), FEATURES],
  islands: [
    (folder, seed, options) =>
      tryRandomProgram(folder, seed % 2 ? 'C' : 'VHDL', seed, { ...options, onIslands: true }),
    {
      'Several islands': ({ behaviour }) => behaviour.partition !== undefined,
      Transfers: (design) => islandTransfersOf(design).length > 0,
      'Rolled loops': FEATURES['Rolled loops'],
      'Skipped steps': FEATURES['Skipped steps'],
      Memories: FEATURES.Memories,
      Pipelines: FEATURES.Pipelines,
      Buses: ({ constraints }) => constraints.bus !== undefined,
      Stages: ({ behaviour }) => behaviour.controllerStages !== undefined,
    },
  ],
  clocked: [
    tryClockedProgram,
    {
      'Asynchronous resets': ({ behaviour }) =>
        behaviour.variables.some(({ reset }) => reset?.isAsynchronous),
      RAMs: ({ behaviour }) => behaviour.memories.some(({ kind }) => kind === 'ram'),
      'Write lanes': ({ behaviour }) => behaviour.memories.some(({ lanes }) => lanes > 1),
      Rescheduled: ({ constraints }) => Boolean(constraints.units ?? constraints.clockNs),
      ...MOVED,
    },
  ],
  control: [
    tryControlMethod,
    {
      'Across branches': ({ behaviour }) => isStateGraph(behaviour),
      Stages: ({ behaviour }) => behaviour.controllerStages !== undefined,
      'Across branches in stages': ({ behaviour }) =>
        isStateGraph(behaviour) && behaviour.controllerStages !== undefined,
      'Pipelines across branches': (design) =>
        isStateGraph(design.behaviour) && FEATURES.Pipelines(design),
      'Timed across branches': ({ behaviour }) =>
        isStateGraph(behaviour) && behaviour.spacings !== undefined,
      'Pipelines in stages': (design) =>
        FEATURES.Pipelines(design) && design.behaviour.controllerStages !== undefined,
      ...MOVED,
    },
  ],
  system: [
    trySystem,
    {
      'Shared memories': ({ behaviour }) =>
        behaviour.memories.some(({ fit }) => fit?.arrays.length > 1),
      'Further ports': ({ netlist }) => furtherPortsOf(netlist).size > 0,
      'Page mode': ({ behaviour }) => behaviour.memories.some(({ fit }) => fit?.page),
      Modules: ({ behaviour }) => behaviour.calls !== undefined,
      'Modules in pipelines': ({ behaviour, schedule }) =>
        behaviour.calls !== undefined && schedule.blocks.some(({ interval }) => interval !== null),
      'Modules in states': ({ behaviour }) =>
        behaviour.calls !== undefined && isStateGraph(behaviour),
      'Lower supply': ({ library }) => library.supplyV < library.nominal?.supplyV,
      'Latency cycles': ({ behaviour }) => behaviour.turns !== undefined,
      Resynthesised: ({ reuse }) => reuse !== undefined,
      Channels: ({ behaviour }) => behaviour.clocking?.channels !== undefined,
    },
  ],
};

/** The files of a program that fails are kept. */
async function tryMany(language, { first, count, lint = false }) {
  const [tryOne, features] = KINDS[language];
  const found = Object.values(features).map(() => 0);
  let failed = 0;
  for (const seed of range(count).map((index) => first + index)) {
    const folder = mkdtempSync(join(tmpdir(), `planform-${language}-${seed}-`));
    try {
      const design = await tryOne(folder, seed, { lints: lint });
      Object.values(features).forEach((has, index) => (found[index] += Number(has(design))));
      rmSync(folder, { recursive: true });
    } catch (error) {
      failed++;
      console.error(`seed ${seed}, in ${folder}: ${String(error).slice(0, 300)}`);
    }
  }
  table('Programs', 'Failed', ...Object.keys(features))(`${count} ${language}`, failed, ...found);
  if (failed > 0) process.exitCode = 1;
}

await program
  .addArgument(new Argument('<kind>').choices(Object.keys(KINDS)))
  .option('--first <seed>', 'seed of the first program', Number, 1)
  .option('--count <n>', 'how many', Number, 2000)
  .option('--lint', 'also ask Verilator and Yosys')
  .action(tryMany)
  .parseAsync();
