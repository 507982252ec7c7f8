import { Binding } from '../../datapath/binding/binding.ts';
import { Hardware } from '../../datapath/binding/hardware.ts';
import type { Design } from '../../model/design/design.ts';
import type { Method } from '../../model/settings/settings.ts';
import { unlessInfeasible } from '../../model/util/errors.ts';
import type { Distances } from '../../schedule/timing/wire-delays.ts';
import type { ProgressCallback } from '../synthesis/problem.ts';
import { Search, type StartingPoint } from '../synthesis/search.ts';
import { replanned } from './islands/reschedule.ts';
import { KeptFloorplan } from './kept-floorplan.ts';
import { Reopened } from './reopened.ts';

/** New schedules for the floorplan. Islands are also planned again, since their transfers may need other cycles. */
export function rescheduled(design: Design, method: Method, report: ProgressCallback): Design[] {
  if (!design.behaviour.partition) return withSameOperations(design, method, report);
  return [
    ...replanned(design, method, ({ stage, done }) => report({ stage, done: 0.7 * done })),
    ...withSameOperations(design, method, ({ stage, done }) =>
      report({ stage, done: 0.7 + 0.3 * done }),
    ),
  ];
}

/** Schedules and bindings for the design's units where they stand, by the 3D scheduler with their real distances. */
function withSameOperations(design: Design, method: Method, report: ProgressCallback): Design[] {
  const reopened = new Reopened(design);
  const { graph } = reopened.allocation;
  const floorplan = new KeptFloorplan(reopened);
  const present = floorplan.solution(reopened.hardware());
  const { bodies } = present.layout;
  const distances: Distances = {
    betweenUm: (from, to) => bodies.spanUm(from, to),
    fromControllerUm: (unit) => bodies.spanUm(present.hardware.sites.controller, unit),
  };
  const startingPoint: StartingPoint = {
    graphs: [graph],
    seeds: [{ solution: present, growth: [] }],
    distances,
    solution: (allocation, { assignment, swapped }) =>
      floorplan.solution(
        new Hardware(allocation, new Binding(allocation, assignment, swapped), design.constraints),
      ),
  };
  // The hardware is given, so the aim is latency, and the die is the legaliser's concern.
  const byClass = Map.groupBy(reopened.allocation.units, ({ spec }) => spec.class);
  const units = Object.fromEntries([...byClass].map(([name, { length }]) => [name, length]));
  const constraints = {
    units,
    steps: design.constraints.steps,
    clockNs: design.constraints.clockNs,
    ii: design.behaviour.interval,
  };
  const search = new Search({
    constraints,
    method: { ...method, scheduler: '3d' },
    startingPoint,
    report,
  });
  const found = search.run();
  if (!Array.isArray(found)) return [];
  return found.flatMap(({ solution }) => unlessInfeasible(() => floorplan.design(solution)) ?? []);
}
