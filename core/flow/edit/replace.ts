import type { Design } from '../../model/design/design.ts';
import { searchedFrom } from '../../model/design/hand-work.ts';
import { fixturesOf } from '../../model/physical/placement.ts';
import type { Method } from '../../model/settings/settings.ts';
import { leastBy } from '../../model/util/collections.ts';
import { unlessInfeasible } from '../../model/util/errors.ts';
import { Random } from '../../model/util/random.ts';
import { analyse } from '../../physical/analysis/analyse.ts';
import { anneal } from '../annealer/anneal.ts';
import { Cost, metricsOf } from '../annealer/cost.ts';
import { FREE_EFFORT, REPLACING_MOVES, REPLACING_TEMPERATURES } from '../annealer/tuning.ts';
import { reshape } from '../synthesis/alternatives.ts';
import { Assembly } from '../synthesis/assemble.ts';
import type { ProgressCallback } from '../synthesis/problem.ts';
import { placedFreely } from '../synthesis/refinement.ts';
import { moveBudget } from '../synthesis/search.ts';
import { FreeFloorplan } from './free-floorplan.ts';
import { Reopened } from './reopened.ts';

/** New floorplans for the design's netlist. Locked modules, hand-placed pins and a locked die stay as they are. */
export function replaced(design: Design, method: Method, report: ProgressCallback): Design[] {
  const { library, constraints, placement } = design;
  const reopened = new Reopened(design);
  const random = new Random(method.seed);
  const cost = new Cost(constraints, library);
  const moves = REPLACING_MOVES * moveBudget(design, method);
  const findsShapes =
    design.alternatives.length === 0 && !placement.dieLocked && fixturesOf(placement).length === 0;

  const stages = REPLACING_TEMPERATURES.length + 1;
  const sliced = REPLACING_TEMPERATURES.flatMap((temperature, index) => {
    report({ stage: 'Placing', done: index / stages });
    const floorplan = new FreeFloorplan(reopened, reopened.hardware());
    const { solution, ids } = floorplan;
    anneal(solution, { scope: 'placement', moves, temperature, cost, random });
    const finish = (): Design => ({
      ...floorplan.replaced(),
      alternatives: findsShapes
        ? reshape(solution, new Assembly(solution, constraints, ids), method)
        : design.alternatives,
    });
    return unlessInfeasible(finish) ?? [];
  });
  report({ stage: 'Refining', done: (stages - 1) / stages });
  const candidates = [design, ...sliced].map((one) => ({ design: one, analysis: analyse(one) }));
  const { design: best, analysis } = leastBy(candidates, (one) => cost.rank(metricsOf(one)));
  const powers = analysis.peakC > (constraints.maxTempC ?? Infinity) ? analysis.modules : undefined;
  const free = [true, false].flatMap(
    (isWarm) => placedFreely(best, FREE_EFFORT * method.effort, { isWarm, random, powers }) ?? [],
  );
  return [...sliced, ...free.map((one) => ({ ...best, placement: searchedFrom(placement, one) }))];
}
