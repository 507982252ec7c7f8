import { realpathSync } from 'node:fs';
import type { BlockPlan } from '../../core/model/design/design.ts';
import { DEFAULT_SETTINGS } from '../../core/model/design/project.ts';
import type { Rect } from '../../core/model/physical/placement.ts';
import { extensionOf } from '../../core/model/settings/formats.ts';
import { DEFAULT_METHOD, type Method } from '../../core/model/settings/settings.ts';
import { InputError } from '../../core/model/util/errors.ts';
import { analyse } from '../../core/physical/analysis/analyse.ts';
import type { Framing } from '../../core/physical/placer/block-plans.ts';
import { verifyFloorplans } from '../../core/verify/verify.ts';
import { withCompanion, withNeighbours } from '../service/block-plans.ts';
import { inOutline, readProblem } from '../service/problems.ts';
import { WORK } from '../service/work.ts';
import {
  type OutputOptions,
  printReport,
  saveAsProject,
  withProgress,
  writeDesign,
} from './output.ts';

export interface FloorplanOptions
  extends Framing, OutputOptions, Pick<Method, 'seed' | 'effort' | 'restarts'> {
  readonly keep?: boolean;
  readonly keepOut?: readonly Rect[];
  readonly power?: string;
  readonly config?: string;
  readonly materials?: string;
  readonly out?: string;
  readonly project?: string;
}

export async function floorplan(path: string, options: FloorplanOptions): Promise<void> {
  const { seed, effort, restarts, keepOut: keepOuts } = options;
  const problem = readProblem(path);
  const heated = withHeat(problem.plan, path, options);
  const plan = { ...heated, placement: { ...heated.placement, ...(keepOuts && { keepOuts }) } };
  const method = { ...DEFAULT_METHOD, seed, effort, restarts };
  const design =
    options.keep || extensionOf(path) === 'pl'
      ? asGiven(inOutline({ ...problem, plan, whitespace: undefined }, options), path)
      : await withProgress((report) =>
          WORK.placeBlocks(inOutline({ ...problem, plan }, options), method, report),
        );
  const revision = {
    source: problem.source,
    settings: { ...DEFAULT_SETTINGS, method, heat: design.heat },
    design,
  };
  if (options.project !== undefined) await saveAsProject(options.project, revision);
  if (options.out !== undefined)
    await writeDesign(
      options.out,
      revision,
      { format: ['bookshelf'], ...options },
      problem.paths.map((read) => realpathSync(read)),
    );
  printReport({ design, analysis: analyse(design) }, options);
}

/** With the files that are named. If none is, a description takes those beside it, as in the window. */
function withHeat(
  plan: BlockPlan,
  path: string,
  { materials, config, power }: FloorplanOptions,
): BlockPlan {
  const named = Object.entries({ materials, config, p: power }).filter(
    ([, file]) => file !== undefined,
  );
  if (named.length === 0 && extensionOf(path) === 'desc') {
    const { design, notes } = withNeighbours(plan, path);
    for (const note of notes) console.error(note);
    return design;
  }
  return named.reduce((so, [kind, file = '']) => withCompanion(so, file, kind).design, plan);
}

function asGiven(plan: BlockPlan, path: string): BlockPlan {
  const [fault] = verifyFloorplans(plan);
  if (fault)
    throw new InputError(
      `${path}: its placement cannot be kept, since ${fault.message}; place the .blocks without --keep`,
    );
  return plan;
}
