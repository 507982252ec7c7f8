import { realpathSync } from 'node:fs';
import { analyse } from '../../core/analyse/analyse.ts';
import type { BlockPlan } from '../../core/model/design.ts';
import { InputError } from '../../core/model/errors.ts';
import { extensionOf } from '../../core/model/formats.ts';
import type { Rect } from '../../core/model/placement.ts';
import { DEFAULT_SETTINGS } from '../../core/model/project.ts';
import { DEFAULT_METHOD, type Method } from '../../core/model/settings.ts';
import type { Framing } from '../../core/place/plans.ts';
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
