import { Cost, metricsOf } from '../../core/flow/annealer/cost.ts';
import { applyEdit, coolDown, rework, scheduled } from '../../core/flow/edit/apply.ts';
import { held, released } from '../../core/flow/edit/holding.ts';
import { compareInterconnects } from '../../core/flow/synthesis/compare-buses.ts';
import { synthesise, type SynthesisProblem } from '../../core/flow/synthesis/synthesise.ts';
import {
  isBlockPlan,
  type AnyDesign,
  type BlockPlan,
  type Design,
} from '../../core/model/design/design.ts';
import type { Edit, Rework } from '../../core/model/design/edit.ts';
import { searchedFrom } from '../../core/model/design/hand-work.ts';
import type { NextInputs } from '../../core/model/design/project.ts';
import type { Sketch } from '../../core/model/design/reuse.ts';
import type { Library } from '../../core/model/library/library.ts';
import type {
  Analysed,
  AnyAnalysed,
  Interconnect,
  Progress,
} from '../../core/model/results/analysis.ts';
import { objectiveOf, type Inputs, type Method } from '../../core/model/settings/settings.ts';
import { leastBy } from '../../core/model/util/collections.ts';
import { attempt, unwrap, type Result } from '../../core/model/util/errors.ts';
import { analyse } from '../../core/physical/analysis/analyse.ts';
import { transientOf } from '../../core/physical/analysis/warming.ts';
import { explainNoRoom, placedPlan, rankOfPlan } from '../../core/physical/placer/block-plans.ts';
import { assertNone, verifyFloorplans } from '../../core/verify/verify.ts';
import { verifyDesign } from '../judges/verify.ts';
import { EXPLORING } from './exploring.ts';
import { designToKeep, following, onto } from './keeping.ts';
import { read, problemOf, withSolver } from './requests.ts';
import { onAllCores, seedsOf } from './restarts.ts';

type Report = (progress: Progress) => void;

/** The searches that can be run with several seeds. Each takes its data, and then a function for its progress. */
const RESTARTABLE = {
  synthesise: async (problem: SynthesisProblem, report?: Report): Promise<Analysed> =>
    synthesise(await withSolver(problem), report),
  placedPlan,
};
type Restartable = typeof RESTARTABLE;

/** The long computations. The command line calls them directly, and the window through a worker. */
export const WORK = {
  ...EXPLORING,
  read,

  synthesise: async (inputs: NextInputs, report?: Report): Promise<Analysed> =>
    following(inputs, await problemOf(inputs), bestDesign, report),

  async resynthesise(inputs: Inputs, earlier: Design | Sketch, report?: Report): Promise<Analysed> {
    const problem = await problemOf(inputs);
    return 'netlist' in earlier
      ? onto(problem, earlier, bestDesign, report)
      : bestDesign({ ...problem, onto: earlier }, report);
  },

  async placeBlocks(plan: BlockPlan, method: Method, report?: Report): Promise<BlockPlan> {
    const best = await bestPlacement(plan, method, report);
    if (!best) throw explainNoRoom(plan, method);
    return best;
  },

  async compareInterconnects(inputs: NextInputs, report?: Report): Promise<Interconnect[]> {
    const problem = await withSolver(await problemOf(inputs));
    return compareInterconnects({ ...problem, around: designToKeep(inputs, problem) }, report);
  },

  /** Null if nothing better was found. */
  async rework(
    design: AnyDesign,
    kind: Rework,
    method: Method,
    report?: Report,
  ): Promise<AnyAnalysed | null> {
    if (kind === 'replaceRest') return restReplaced(design, method, report);
    if (!isBlockPlan(design) || kind !== 'replace')
      return rework(scheduled(design), kind, method, report);
    const best = await bestPlacement(design, method, report);
    if (!best || rankOfPlan(best) >= rankOfPlan(design)) return null;
    const replaced = { ...best, placement: searchedFrom(design.placement, best.placement) };
    return { design: replaced, analysis: analyse(replaced) };
  },

  async characterise(liberty: string, lef: string, report?: Report): Promise<Library> {
    report?.({ stage: 'Measuring the cells', done: 0 });
    return (await import('./characterise.ts')).libraryFrom(liberty, [lef]);
  },

  reroute(design: AnyDesign, edit: Edit, report?: Report): AnyAnalysed {
    report?.({ stage: 'Routing the buses', done: 0.3 });
    return applyEdit(design, edit);
  },

  coolDown,
  transient: transientOf,
  trial: verifyDesign,

  /** One thread's share of some restarts. */
  async each(
    name: keyof Restartable,
    tries: readonly (readonly unknown[])[],
    report?: Report,
  ): Promise<Result<unknown>[]> {
    const job = RESTARTABLE[name] as (...given: unknown[]) => unknown;
    const results: Result<unknown>[] = [];
    for (const [index, given] of tries.entries()) {
      const own: Report = ({ stage, done }) =>
        report?.({ stage, done: (index + done) / tries.length });
      results.push(await attempt(() => job(...given, own)));
    }
    return results;
  },
};

export type Work = typeof WORK;

async function restReplaced(
  design: AnyDesign,
  method: Method,
  report?: Report,
): Promise<AnyAnalysed | null> {
  const made = await WORK.rework(held(design), 'replace', method, report);
  if (!made) return null;
  const replaced = released(design, made.design);
  assertNone(verifyFloorplans(replaced));
  return { design: replaced, analysis: analyse(replaced) };
}

/** What the tries made. Limits that some could not meet count only if none could. */
async function restarted<Name extends keyof Restartable>(
  name: Name,
  tries: readonly Parameters<Restartable[Name]>[],
  report?: Report,
): Promise<Awaited<ReturnType<Restartable[Name]>>[]> {
  type Made = Awaited<ReturnType<Restartable[Name]>>;
  if (tries.length === 1)
    return [
      await (RESTARTABLE[name] as (...given: unknown[]) => Promise<Made>)(...tries[0], report),
    ];
  const results = await onAllCores(
    name,
    tries,
    (own) => WORK.each(name, own, report) as Promise<Result<Made>[]>,
  );
  const kept = results.filter((result) => result.ok || result.problem.kind !== 'infeasible');
  return (kept.length > 0 ? kept : results).map(unwrap);
}

async function bestDesign(problem: SynthesisProblem, report?: Report): Promise<Analysed> {
  const { method, constraints, library } = problem;
  const tries = seedsOf(method).map((seed): [SynthesisProblem] => [
    { ...problem, method: { ...method, seed } },
  ]);
  const cost = new Cost(constraints, library);
  return leastBy(await restarted('synthesise', tries, report), (made) =>
    objectiveOf(constraints) === 'power' ? made.analysis.powerW : cost.rank(metricsOf(made)),
  );
}

async function bestPlacement(
  plan: BlockPlan,
  method: Method,
  report?: Report,
): Promise<BlockPlan | undefined> {
  const tries = seedsOf(method).map((seed): [BlockPlan, Method] => [plan, { ...method, seed }]);
  const placed = (await restarted('placedPlan', tries, report)).filter((one) => one !== undefined);
  assertNone(placed.flatMap(verifyFloorplans));
  return placed.length > 1 ? leastBy(placed, rankOfPlan) : placed.at(0);
}
