// Function modules among islands: each module is one island, and the top level has the others.
import { TOP } from '../../model/design/submodules.ts';
import type { Constraints } from '../../model/settings/settings.ts';
import { leastBy, range, sum, unique } from '../../model/util/collections.ts';
import { IslandFloorplan, expectedLoadsUm2 } from '../../schedule/islands/island-floorplan.ts';
import { IslandPlan } from '../../schedule/islands/island-plan.ts';
import { readsOf } from '../../schedule/islands/reads.ts';
import { NONE } from '../../schedule/problem/tasks.ts';
import type { Candidate } from '../synthesis/candidates.ts';

/**
 * A plan with the candidate's steps and units, in which calls are whole. Its transfers then delay the calls that
 * wait for them. Undefined if all the work is in one place.
 */
export function planInModules(
  candidate: Candidate,
  { islands, aspect, bus }: Constraints,
): IslandPlan | undefined {
  const { problem, assignment, registers, goal } = candidate;
  const { allocation } = problem;
  const groups = inOrderOfTraffic(unitGroupsOf(candidate, islands), candidate);
  if (groups.length < 2) return undefined;
  const loadsUm2 = expectedLoadsUm2(allocation, assignment.steps, registers);
  const areasUm2 = groups.map((units) => sum(units, (unit) => loadsUm2[unit]));
  const plan = new IslandPlan(
    { allocation, goal, bus },
    IslandFloorplan.inRows(areasUm2, aspect),
    allocation.units.map((_, unit) => groups.findIndex((units) => units.includes(unit))),
  );
  plan.step.set(assignment.step);
  plan.unit.set(assignment.unit);
  plan.blocks = assignment.blocks;
  plan.redraw(plan.floorplan, 'Each function module becomes an island');
  return plan;
}

/** The units of each module, and those of the top level dealt out to the islands that are left. */
function unitGroupsOf({ problem, assignment }: Candidate, islands = 1): number[][] {
  const byModule = Map.groupBy(unique([...assignment.unit]), (unit) =>
    problem.allocation.submoduleOf(unit),
  );
  const top = (byModule.get(TOP) ?? []).sort((a, b) => a - b);
  byModule.delete(TOP);
  const left = Math.max(1, islands - byModule.size);
  return [...Map.groupBy(top, (_, index) => index % left).values(), ...byModule.values()];
}

/** Islands with neighbouring numbers lie together, so each group is inserted where values have least far to go. */
function inOrderOfTraffic(
  groups: readonly number[][],
  { problem, assignment }: Candidate,
): number[][] {
  const flows = readsOf(problem.allocation.graph).reads.flatMap((reads, task) =>
    reads.map(({ from }) => [assignment.unit[from], assignment.unit[task]]),
  );
  const distanceIn = (order: readonly number[][]): number => {
    const places = new Int32Array(problem.allocation.units.length).fill(NONE);
    order.forEach((units, place) => units.forEach((unit) => (places[unit] = place)));
    return sum(flows, ([from, to]) =>
      places[from] === NONE || places[to] === NONE ? 0 : Math.abs(places[from] - places[to]),
    );
  };
  return groups.reduce<number[][]>(
    (order, group) =>
      leastBy(
        range(order.length + 1).map((place) => order.toSpliced(place, 0, group)),
        distanceIn,
      ),
    [],
  );
}
