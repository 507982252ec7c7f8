import { undivided } from '../../model/behaviour/undivided.ts';
import { selfLoopsOf } from '../../model/design/feeders.ts';
import type { Analysed } from '../../model/results/analysis.ts';
import type { Explored, Recipe } from '../../model/results/exploration.ts';
import { pipelineOf, unitCountsOf } from '../../model/results/summaries.ts';
import type { Constraints } from '../../model/settings/settings.ts';
import { indexBy, lookup } from '../../model/util/collections.ts';
import { verifyLimits } from '../../verify/verify.ts';
import { Bound } from '../predict/bound.ts';
import { type SynthesisProblem, nearestDesign } from '../synthesis/synthesise.ts';

/** A lower bound on the area of any design with this one's behaviour and throughput. */
export function boundUm2Of({ design, analysis }: Analysed): number {
  const isSlowed = design.netlist.datapath.some(
    (module) => module.kind === 'unit' && module.cycles !== undefined,
  );
  const timeNs = pipelineOf({ design, analysis })?.intervalNs ?? analysis.latencyNs;
  const multicycle = isSlowed || Boolean(design.constraints.multicycle);
  return Bound.over(undivided(design.behaviour), design.library, multicycle).areaUm2(timeNs);
}

/** Builds a recipe's design. If its limits cannot be met, it is the nearest design, with the limits that give it. */
export function explored(problem: SynthesisProblem, recipe: Recipe, limits: Constraints): Explored {
  const { made } = nearestDesign(problem);
  const { design, analysis } = made;
  const { areaUm2, latencyNs, powerW, peakC, clockNs } = analysis;
  const pipeline = pipelineOf(made);
  const kinds = indexBy(analysis.modules, ({ id }) => id);
  return {
    ...recipe,
    constraints: design.constraints,
    areaUm2,
    latencyNs,
    intervalNs: pipeline ? pipeline.effectiveIntervalNs / pipeline.samples : latencyNs,
    powerW,
    peakC,
    ...(limits.selfLoops !== undefined && { selfLoops: selfLoopsOf(design).length }),
    clockNs,
    steps: design.schedule.steps,
    ii: pipeline?.ii ?? null,
    units: unitCountsOf(design),
    boundUm2: boundUm2Of(made),
    keepsLimits: verifyLimits({ ...design, constraints: limits }, analysis).length === 0,
    die: design.placement.die,
    modules: design.placement.modules.map(({ id, xUm, yUm, widthUm, heightUm }) => {
      const { kind } = lookup(kinds, id);
      return { id, kind, xUm, yUm, widthUm, heightUm };
    }),
  };
}
