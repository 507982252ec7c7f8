import type { Design } from '../../model/design/design.ts';
import { searchedFrom } from '../../model/design/hand-work.ts';
import { islandsOf } from '../../model/design/islands.ts';
import { areaOf, centreOf, fixturesOf, withHalo } from '../../model/physical/placement.ts';
import type { Method } from '../../model/settings/settings.ts';
import { indexBy, leastBy, lookup, sum } from '../../model/util/collections.ts';
import { unlessInfeasible } from '../../model/util/errors.ts';
import { Random } from '../../model/util/random.ts';
import { analyse } from '../../physical/analysis/analyse.ts';
import type { Slicing } from '../../physical/floorplan/slices.ts';
import { bisected, dieOf } from '../../physical/floorplan/treemap.ts';
import { IslandFloorplan } from '../../schedule/islands/island-floorplan.ts';
import { anneal } from '../annealer/anneal.ts';
import { Cost, metricsOf } from '../annealer/cost.ts';
import type { Solution } from '../annealer/solution.ts';
import {
  FREE_EFFORT,
  MENDING_TEMPERATURE,
  REPLACING_MOVES,
  REPLACING_TEMPERATURES,
} from '../annealer/tuning.ts';
import { reshape } from '../synthesis/alternatives.ts';
import { Assembly } from '../synthesis/assemble.ts';
import { isLarge, placeAfreshByLevels, settleByLevels } from '../synthesis/large.ts';
import type { ProgressCallback } from '../synthesis/problem.ts';
import { placedFreely } from '../synthesis/refinement.ts';
import { moveBudget } from '../synthesis/search.ts';
import { FreeFloorplan } from './free-floorplan.ts';
import { islandRoomsOf } from './islands/settle.ts';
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

  const problem = { constraints, method };
  const annealAt =
    (temperature: number) =>
    (solution: Solution): void =>
      anneal(solution, { scope: 'placement', moves, temperature, cost, random });
  const byLevels =
    (islands: Slicing | undefined) =>
    (solution: Solution): void => {
      if (islands !== undefined) placeAfreshByLevels(solution, islands, problem, random);
      settleByLevels(solution, problem, random);
      annealAt(MENDING_TEMPERATURE)(solution);
    };
  const searches = isLarge(reopened.hardware())
    ? [undefined, ...arrangementsOf(design)].map(byLevels)
    : REPLACING_TEMPERATURES.map(annealAt);
  const stages = searches.length + 1;
  const sliced = searches.flatMap((search, index) => {
    report({ stage: 'Placing', done: index / stages });
    const floorplan = new FreeFloorplan(reopened, reopened.hardware());
    const { solution, ids } = floorplan;
    search(solution);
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

/** Slicing trees over the islands: in rows, as synthesis lays them out, and much as they lie now. */
function arrangementsOf(design: Design): Slicing[] {
  const rooms = islandRoomsOf(design);
  if (rooms.length === 0) return [0, 0];
  const { aspect } = design.constraints;
  const placed = indexBy(design.placement.modules, ({ id }) => id);
  const areasUm2 = islandsOf(design).map(({ members }) =>
    sum(members, (id) => areaOf(withHalo(lookup(placed, id)))),
  );
  const inRows = IslandFloorplan.inRows(areasUm2, aspect).slicing;
  const asTheyLie = bisected(
    rooms.map((room, leaf) => ({ leaf, areaUm2: areasUm2[leaf], ...centreOf(room) })),
    dieOf(sum(areasUm2, Number), aspect),
  );
  return [inRows, inRows, asTheyLie];
}
