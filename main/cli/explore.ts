import { explorationReport } from '../../core/io/reports/trade-off.ts';
import { newProject } from '../../core/model/design/project.ts';
import {
  type Exploration,
  OBJECTIVES,
  aimsOf,
  describePace,
  describeUnits,
  figureOf,
  frontOf,
  inputsFor,
  inputsWith,
  withDesigns,
} from '../../core/model/results/exploration.ts';
import { counted } from '../../core/model/util/collections.ts';
import { InputError } from '../../core/model/util/errors.ts';
import {
  type Shard,
  journalIn,
  mergeJournals,
  resumeJournal,
  writeExploration,
} from '../service/journal.ts';
import { WORK } from '../service/work.ts';
import type { SynthOptions } from './options.ts';
import { type OutputOptions, printTable, saveKeepingCommits } from './output.ts';
import { onSource } from './synth.ts';

interface Keeping extends OutputOptions {
  readonly out?: string;
  readonly project?: string;
  readonly take?: number;
}

export interface ExploreOptions extends SynthOptions, Keeping {
  readonly designs: number;
  readonly shard?: Shard;
  readonly jobs?: number;
}

export async function explore(path: string, options: ExploreOptions): Promise<void> {
  const {
    designs: count,
    out,
    shard = { index: 1, count: 1 },
    jobs = options.shard && 1,
  } = options;
  if (options.shard && out === undefined)
    throw new InputError('--shard needs --out, the folder in which the shards meet');
  checkTaking(options);
  const [, exploration] = await onSource(path, options, async (inputs, report) => {
    const sweep = { ...inputs, count, designs: [] };
    const journal = out === undefined ? undefined : resumeJournal(journalIn(out, shard), sweep);
    const done = journal?.done.filter(({ number }) => number <= count) ?? [];
    if (done.length > 0) console.error(`resuming after ${counted(done.length, 'design')}`);
    return WORK.explore(withDesigns(sweep, done), { shard, jobs }, (progress) => {
      if (progress.found) journal?.add(progress.found);
      report(progress);
    });
  });
  // Shards run at the same time, so only a merge writes what they have in common.
  await present(exploration, shard.count > 1 ? { ...options, out: undefined } : options);
}

export async function merge(paths: string[], options: Keeping): Promise<void> {
  checkTaking(options);
  const exploration = mergeJournals(paths);
  const missing = exploration.count - exploration.designs.length;
  if (missing > 0)
    console.error(
      `warning: ${missing} of ${counted(exploration.count, 'design')} are missing; run the shards again to finish them`,
    );
  await present(exploration, options);
}

function checkTaking({ take, project }: Keeping): void {
  if (take !== undefined && project === undefined) throw new InputError('--take needs --project');
}

async function present(
  exploration: Exploration,
  { out, project, take, json }: Keeping,
): Promise<void> {
  const { designs } = exploration;
  const prediction = await WORK.predict(exploration);
  if (out !== undefined)
    for (const path of writeExploration(out, exploration, prediction))
      console.error(`wrote ${path}`);
  if (project !== undefined) await save(project, exploration, take);
  if (json) return console.log(JSON.stringify(explorationReport(designs, prediction)));
  const front = frontOf(designs);
  const aims = aimsOf(designs);
  printTable(
    ['', 'Design', ...aims.map((aim) => OBJECTIVES[aim].name), '÷ bound', 'Units'],
    designs
      .toSorted((a, b) => a.areaUm2 - b.areaUm2)
      .map((design) => [
        front.includes(design) ? '*' : design.keepsLimits ? '' : '!',
        String(design.number),
        ...aims.map((aim) => OBJECTIVES[aim].format(figureOf(design, aim))),
        design.boundUm2 > 0 ? (design.areaUm2 / design.boundUm2).toFixed(2) : '',
        `${describeUnits(design.units)}${describePace(design)}`,
      ]),
  );
  console.log(
    `\n* is on the Pareto front.${designs.every(({ keepsLimits }) => keepsLimits) ? '' : ' ! breaks a limit.'}`,
  );
}

async function save(
  path: string,
  exploration: Exploration,
  take: number | undefined,
): Promise<void> {
  const recipe = exploration.designs.find(({ number }) => number === take);
  if (take !== undefined && !recipe) throw new InputError(`--take: there is no design ${take}`);
  const inputs = recipe ? inputsWith(exploration, recipe) : exploration;
  const current = recipe && {
    source: inputs.source,
    settings: inputs.settings,
    design: (await WORK.synthesise(inputsFor(exploration, recipe))).design,
  };
  await saveKeepingCommits(path, (earlier) => ({
    ...newProject(inputs),
    current: current ?? earlier?.current ?? null,
    exploration,
  }));
}
