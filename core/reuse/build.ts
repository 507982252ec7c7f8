import { operationsOf } from '../model/behaviour.ts';
import { leastBy, sameData } from '../model/collections.ts';
import type { Design } from '../model/design.ts';
import type { Placement, Size } from '../model/placement.ts';
import { Random } from '../model/random.ts';
import type { Sketch } from '../model/reuse.ts';
import type { Method } from '../model/settings.ts';
import type { Circuitry } from '../place/designs.ts';
import type { TaskGraph } from '../schedule/tasks.ts';
import { Assembly } from '../synthesis/assemble.ts';
import { type Constructor, unscheduled } from '../synthesis/construction.ts';
import { placedFreely } from '../synthesis/refinement.ts';
import type { Report, Request } from '../synthesis/request.ts';
import { type Ground, Search } from '../synthesis/search.ts';
import { counterpartsOf } from './counterparts.ts';
import { KeptDatapath } from './datapath.ts';
import { existingIn } from './existing.ts';
import { reuseOf } from './fates.ts';
import { patched } from './patches.ts';
import { KeptPlacement } from './placement.ts';

/** Designs that keep as much as they can of an earlier one, or of a sketch. */
export function ontoExisting(
  graphs: readonly TaskGraph[],
  onto: Design | Sketch,
  request: Request,
  report: Report,
): Constructor {
  const { library, constraints, method, heat, solver } = request;
  const existing = existingIn(onto, graphs[0]);
  const { design: before } = existing;
  const choice = leastBy(graphs, ({ behaviour }) =>
    before ? operationsOf(behaviour).length - counterpartsOf(behaviour, before.behaviour).size : 0,
  );
  const datapath = new KeptDatapath(existing, choice, constraints);
  const ground: Ground = {
    seeds: datapath.seeds(),
    draft: (allocation, { assignment, swapped }) => datapath.draft(allocation, assignment, swapped),
  };
  const search = new Search({
    graphs: [datapath.graph],
    constraints,
    method,
    ground,
    solver,
    report,
  });
  return (bias) => {
    const found = search.run(bias);
    if (!Array.isArray(found)) return unscheduled(found, request);
    const [{ draft }] = found;
    const { schedule, netlist: plain } = new Assembly(
      draft,
      constraints,
      datapath.idsFor(draft.hardware),
    );
    const circuit = { behaviour: choice.behaviour, library, constraints, heat, schedule };
    report({ stage: 'Fitting it into the floorplan', done: 0.9 });
    const netlist = patched({ ...circuit, netlist: plain }, existing);
    const kept = new KeptPlacement({ ...circuit, netlist }, existing);
    const placement = filledIn({ ...circuit, netlist, placement: kept.placement() }, kept, method);
    const reuse = reuseOf(existing, { netlist, placement });
    return {
      behaviour: choice.behaviour,
      schedule,
      netlist,
      placement,
      reuse,
      growth: [],
      alternatives: () => [],
    };
  };
}

/** Where most is new, as on a sketch, it is placed properly around what stays, if possible in a die that has not grown. */
function filledIn(
  design: Circuitry,
  { staying, die }: KeptPlacement,
  { effort, seed }: Method,
): Placement {
  const { placement } = design;
  if (2 * staying.size >= placement.modules.length) return placement;
  const withLocks = (
    { modules, ...rest }: Placement,
    isLocked: (id: string) => boolean,
  ): Placement => ({
    ...rest,
    modules: modules.map((module) => ({ ...module, locked: isLocked(module.id) })),
  });
  const held = withLocks(placement, (id) => staying.has(id));
  const within = (outline: Size, isWarm: boolean): Placement | undefined =>
    placedFreely({ ...design, placement: { ...held, die: outline } }, effort, {
      isWarm,
      random: new Random(seed),
    });
  const hasGrown = !sameData(die, placement.die);
  const free = (hasGrown ? within(die, false) : undefined) ?? within(placement.die, true);
  return free ? withLocks(free, (id) => staying.get(id)?.locked ?? false) : placement;
}
