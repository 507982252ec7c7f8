import { type BlockPlan, shapeRuleOf } from '../../model/design/design.ts';
import {
  type Grid,
  type Steady,
  gridOver,
  hotSpotOf,
  readingOver,
} from '../../model/physical/heat.ts';
import { wiringOf } from '../../model/physical/hpwl.ts';
import { type Connection, areaOf } from '../../model/physical/placement.ts';
import type { AnyAnalysis } from '../../model/results/analysis.ts';
import { lookup, range, sum } from '../../model/util/collections.ts';
import { verifyLimits } from '../../verify/verify.ts';
import { blockShapes } from '../floorplan/shape-curve.ts';
import { givenPowers } from '../power/power.ts';
import { seriesSurface } from '../thermal/series.ts';
import { GridSolver, type HeatSource } from '../thermal/solver.ts';

function sourcesOf(plan: BlockPlan): (HeatSource & { id: string })[] {
  const powers = givenPowers(plan);
  return plan.placement.modules.map((block) => ({
    ...block,
    powerW: lookup(powers, block.id).powerW,
  }));
}

/** With a heat sink, every layer of HotSpot's model; without one, the surface alone. */
export function steadyOf(plan: BlockPlan, grid: Grid, method: 'grid' | 'series' = 'grid'): Steady {
  const [thermalPackage, sources] = [plan.heat.package, sourcesOf(plan)];
  if (method === 'series')
    return { grid, layers: [seriesSurface(thermalPackage, grid, sources)], rim: undefined };
  const solver = new GridSolver(thermalPackage, grid);
  if (!thermalPackage.heatSink) return { grid, layers: [solver.surface(sources)], rim: undefined };
  const field = solver.solve(solver.heatFrom(sources));
  return {
    grid,
    layers: range(field.sheets.length).map((sheet) => solver.cellsOf(field, sheet)),
    rim: field.rim,
  };
}

/** Each net, as wires from its first end to the others. */
function starsOf({ nets }: BlockPlan): Connection[] {
  const pairs = nets.flatMap(([from, ...others]) => others.map((to) => ({ from, to })));
  return [...Map.groupBy(pairs, ({ from, to }) => `${from} ${to}`).values()].flatMap((same) =>
    same[0].from === same[0].to ? [] : [{ ...same[0], bits: same.length }],
  );
}

export function analyseBlocks(
  plan: BlockPlan,
  { grid, layers: [surface] } = steadyOf(plan, gridOver(plan.placement.die, plan.heat.grid)),
): AnyAnalysis {
  const { ambientC } = plan.heat.package;
  const thermogram = { ...grid, ambientC, riseK: [...surface] };
  const { peakC } = hotSpotOf(thermogram);
  const modules = sourcesOf(plan).map((block) => ({
    id: block.id,
    kind: 'block',
    delayNs: 0,
    utilisation: 1,
    shapes: blockShapes(block, shapeRuleOf(plan, block.id)),
    powerW: block.powerW,
    parts: null,
    temperatureC: ambientC + readingOver(grid, surface, block, plan.heat.reading),
  }));
  return {
    areaUm2: areaOf(grid.die),
    powerW: sum(modules, ({ powerW }) => powerW),
    peakC,
    thermogram,
    modules,
    ...wiringOf(plan),
    connections: [...plan.wires, ...starsOf(plan)],
    brokenLimits: verifyLimits(plan, { clockNs: 0, peakC }).map(({ message }) => message),
  };
}
