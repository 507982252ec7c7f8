import { Binding } from '../improve/binding.ts';
import { Hardware } from '../improve/hardware.ts';
import type { Progress } from '../model/analysis.ts';
import type { Design } from '../model/design.ts';
import type { Method } from '../model/settings.ts';
import type { Distances } from '../schedule/wire-delays.ts';
import { type Ground, Search } from '../synthesis/search.ts';
import { KeptFloorplan } from './kept-floorplan.ts';
import { Reopened } from './reopened.ts';

/** Schedules and bindings for the design's units where they stand, by the 3D scheduler with their real distances. */
export function rescheduled(
  design: Design,
  method: Method,
  report: (progress: Progress) => void,
): (() => Design)[] {
  const reopened = new Reopened(design);
  const { graph } = reopened.allocation;
  const floorplan = new KeptFloorplan(reopened);
  const present = floorplan.draft(reopened.hardware());
  const { bodies } = present.layout;
  const distances: Distances = {
    betweenUm: (from, to) => bodies.spanUm(from, to),
    fromControllerUm: (unit) => bodies.spanUm(present.hardware.sites.controller, unit),
  };
  const ground: Ground = {
    graphs: [graph],
    seeds: [present],
    distances,
    draft: (allocation, { assignment, swapped }) =>
      floorplan.draft(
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
  const field = new Search({
    constraints,
    method: { ...method, scheduler: '3d' },
    ground,
    report,
  }).run({ clock: 1, area: 1 });
  return !Array.isArray(field)
    ? []
    : field.map(
        ({ draft }) =>
          () =>
            floorplan.design(draft),
      );
}
