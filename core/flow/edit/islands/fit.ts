import { Binding } from '../../../datapath/binding/binding.ts';
import { Hardware } from '../../../datapath/binding/hardware.ts';
import { operationsOf } from '../../../model/behaviour/behaviour.ts';
import type { Design } from '../../../model/design/design.ts';
import { islandsOf } from '../../../model/design/islands.ts';
import { TOP, numberOfIsland } from '../../../model/design/submodules.ts';
import { type PlacedModule, centreOf } from '../../../model/physical/placement.ts';
import { indexBy, lookup, range } from '../../../model/util/collections.ts';
import { FixedLayout } from '../../../physical/floorplan/fixed-layout.ts';
import { IslandDelays } from '../../../schedule/islands/island-delays.ts';
import { IslandPlan } from '../../../schedule/islands/island-plan.ts';
import type { IslandSchedule } from '../../../schedule/islands/mapped.ts';
import { withTransfers } from '../../../schedule/islands/transfers.ts';
import { NONE, type TaskGraph } from '../../../schedule/problem/tasks.ts';
import { Solution } from '../../annealer/solution.ts';
import { Assembly } from '../../synthesis/assemble.ts';
import { Reopened } from '../reopened.ts';
import type { Whereabouts } from './annexes.ts';
import { counterparts } from './matching.ts';
import { withIslands } from './relays.ts';
import type { LaidOutPlan } from './reopened-islands.ts';
import { settledInIslands } from './settle.ts';

/** The plan without the relays that no value passes. */
export function withoutIdleRelays({ plan, layout }: LaidOutPlan): LaidOutPlan {
  const { count, relays } = layout.floorplan;
  if (relays.length === 0) return { plan, layout };
  const reached = new Set(
    operationsOf(withTransfers(plan).behaviour).map(({ destination }) => destination),
  );
  const kept = range(count).filter((island) => reached.has(island) || !relays.includes(island));
  if (kept.length === count) return { plan, layout };
  const fewer = withIslands(layout, kept);
  const next = new IslandPlan(
    plan.problem,
    fewer.floorplan,
    plan.islandOf.map((island) => kept.indexOf(island)),
    new IslandDelays(plan.problem, fewer.floorplan, plan.delays.routedNs),
  );
  next.step.set(plan.step);
  next.unit.set(plan.unit);
  next.blocks = plan.blocks;
  return withoutIdleRelays({ plan: next, layout: fewer });
}

/** Hardware for a schedule, with no thought for the design that it replaces. */
export function hardwareFor({ problem: { allocation }, assignment }: IslandSchedule): Hardware {
  return new Hardware(allocation, new Binding(allocation, assignment, []), { isRoomy: true });
}

/** Hardware for a schedule, in which values keep the registers that they have in the design, as far as they can. */
export function hardwareLike(
  design: Design,
  schedule: IslandSchedule,
  { origins, names }: Whereabouts,
): Hardware {
  const {
    problem: { allocation },
    assignment,
  } = schedule;
  const { tasks, values } = allocation.graph;
  const slots = indexBy(design.schedule.operations, ({ id }) => id);
  const earlierName = (name: string): string => names?.get(name) ?? name;
  const swapped = tasks.map(({ operation, commutative }) =>
    Number(commutative && slots.get(earlierName(operation.id))?.swapped === true),
  );
  const binding = new Binding(allocation, assignment, swapped);
  const before = new Reopened(design).hardware();
  const moduleOf = (register: number): number =>
    before.sites.submoduleOf[before.sites.register(register)];
  const renumbered = (module: number): number =>
    numberOfIsland(origins.indexOf(module - numberOfIsland(0)));
  const kept = range(before.sites.temporaries).filter(
    (register) => renumbered(moduleOf(register)) !== TOP,
  );
  const keyOf = (
    { tasks: own, values: all }: TaskGraph,
    value: number,
    module: number,
    nameOf: (name: string) => string = String,
  ): string => {
    const operation = own.at(value)?.operation;
    return `${nameOf((operation?.kind === 'move' && operation.copyOf) || all[value].name)} ${all[value].block} ${module}`;
  };
  const { graph } = before.allocation;
  const earlier = new Map(
    graph.values.map(({ submodule }, value) => [keyOf(graph, value, renumbered(submodule)), value]),
  );
  values.forEach(({ submodule, block }, value) => {
    const old = earlier.get(keyOf(allocation.graph, value, submodule, earlierName));
    if (old === undefined || block === NONE) return;
    const room = binding.firstLiveRange[value + 1] - binding.firstLiveRange[value];
    for (const offset of range(Math.min(room, before.liveRanges.count[old])))
      binding.register[binding.firstLiveRange[value] + offset] = kept.indexOf(
        before.binding.register[before.liveRanges.first[old] + offset],
      );
    if (value < tasks.length) binding.hops[value] = before.binding.hops.at(old) ?? 0;
  });
  return new Hardware(allocation, binding, {
    kept: kept.map((register) => renumbered(moduleOf(register))),
  });
}

/**
 * New hardware as a design on the floorplan of an earlier one. Each module takes the name and the place of its
 * counterpart. `given` has the names of some, by site.
 */
export function fitted(
  earlier: Design,
  hardware: Hardware,
  whereabouts: Whereabouts,
  mayShift: boolean,
  given?: ReadonlyMap<number, string>,
): Design {
  const { sites, allocation } = hardware;
  const { behaviour } = allocation.graph;
  const places = range(sites.count).map((site) => {
    const island = Math.max(0, (sites.submoduleOf.at(site) ?? TOP) - numberOfIsland(0));
    return { ...centreOf(whereabouts.rooms[island]), widthUm: 1, heightUm: 1 };
  });
  const { schedule, netlist } = new Assembly(
    new Solution(hardware, new FixedLayout(earlier.placement.die, places, []), undefined),
    earlier.constraints,
    counterparts(hardware, whereabouts, new Reopened(earlier), given),
  );
  const built = { ...earlier, behaviour, schedule, netlist, alternatives: [] };
  return settledInIslands(
    built,
    placesKept(earlier, built, whereabouts),
    whereabouts.rooms,
    mayShift,
  );
}

/** The modules that are still in their islands. Controllers and register files may have other names now. */
function placesKept(earlier: Design, built: Design, { origins }: Whereabouts): PlacedModule[] {
  const placed = indexBy(earlier.placement.modules, ({ id }) => id);
  const [oldFiles, newFiles] = [earlier, built].map(
    ({ netlist }) =>
      new Set(
        netlist.datapath.flatMap((module) =>
          module.kind === 'unit' && module.memory?.isRegisterFile ? module.id : [],
        ),
      ),
  );
  return islandsOf(built).flatMap(({ members }, island) => {
    if (origins[island] === NONE) return [];
    const { members: before } = islandsOf(earlier)[origins[island]];
    const files = before.filter((id) => oldFiles.has(id));
    const own = new Set(before);
    return members.flatMap((id, index) => {
      const isController = index === members.length - 1;
      const old = isController ? before.at(-1) : newFiles.has(id) ? files.shift() : id;
      return old !== undefined && own.has(old) ? { ...lookup(placed, old), id } : [];
    });
  });
}
