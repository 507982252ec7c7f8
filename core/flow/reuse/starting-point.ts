import { operationsOf } from '../../model/behaviour/behaviour.ts';
import type { Design } from '../../model/design/design.ts';
import type { Sketch } from '../../model/design/reuse.ts';
import { type Placement, type Size, areaOf } from '../../model/physical/placement.ts';
import type { Constraints, Method } from '../../model/settings/settings.ts';
import { leastBy, sameData } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import type { TaskGraph } from '../../schedule/problem/tasks.ts';
import { replaced } from '../edit/replace.ts';
import type { SynthesisProblem } from '../synthesis/problem.ts';
import { type Circuitry, placedFreely } from '../synthesis/refinement.ts';
import type { StartingPoint } from '../synthesis/search.ts';
import { counterpartsOf } from './counterparts.ts';
import { KeptDatapath } from './datapath.ts';
import { type Existing, type ExistingFloorplan, existingIn, reuseOf } from './existing.ts';
import { patched } from './patches.ts';
import { KeptPlacement } from './placement.ts';
import { inExistingModules, withoutLostModules } from './submodules.ts';

/** A start from an earlier design or a sketch, of which as much as possible is kept. */
export function keptStartingPoint(
  graphs: readonly TaskGraph[],
  onto: Design | Sketch,
  { constraints, method }: SynthesisProblem,
): StartingPoint {
  const existing = existingIn(onto, graphs[0]);
  const datapath = keptDatapathFor(graphs, existing, constraints);
  return {
    graphs: [datapath.graph],
    seeds: datapath.seeds().map((solution) => ({ solution, growth: [] })),
    solution: (allocation, { assignment, swapped }) =>
      datapath.solution(allocation, assignment, swapped),
    idsFor: (hardware) => datapath.idsFor(hardware),
    fit: (circuit) => {
      const made = fittedTo(existing, circuit, method);
      return { ...made, reuse: reuseOf(existing, made) };
    },
  };
}

/** A new netlist on the floorplan that is kept, with patches where a multiplexer has no room to grow. */
export function fittedTo(
  existing: ExistingFloorplan,
  plain: Omit<Circuitry, 'placement'>,
  method: Method,
): Pick<Design, 'netlist' | 'placement'> {
  const circuit = { ...plain, netlist: patched(plain, existing) };
  const kept = new KeptPlacement(circuit, existing);
  const placement = filledIn({ ...circuit, placement: kept.placement() }, kept, method);
  return { netlist: circuit.netlist, placement };
}

/** On the choice of library modules whose operations have most counterparts. */
export function keptDatapathFor(
  graphs: readonly TaskGraph[],
  existing: Existing,
  constraints: Constraints,
): KeptDatapath {
  const { design: before } = existing;
  const choice = leastBy(graphs, ({ behaviour }) =>
    before ? operationsOf(behaviour).length - counterpartsOf(behaviour, before.behaviour).size : 0,
  );
  const behaviour = inExistingModules(choice, existing);
  return new KeptDatapath(
    withoutLostModules(existing, behaviour),
    { ...choice, behaviour },
    constraints,
  );
}

/**
 * If most modules are new, as on a sketch, the placer arranges them round the kept ones, if possible in the
 * old die.
 */
function filledIn(design: Circuitry, { staying, die }: KeptPlacement, method: Method): Placement {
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
    placedFreely({ ...design, placement: { ...held, die: outline } }, method.effort, {
      isWarm,
      random: new Random(method.seed),
    });
  const hasGrown = !sameData(die, placement.die);
  const free =
    (design.behaviour.calls ?? design.behaviour.partition)
      ? inClusters({ ...design, placement: held }, method)
      : ((hasGrown ? within(die, false) : undefined) ?? within(placement.die, true));
  return free ? withLocks(free, (id) => staying.get(id)?.locked ?? false) : placement;
}

/** The smallest slicing floorplan around the locks, in which each function module or island is one subtree. */
function inClusters(circuit: Circuitry, method: Method): Placement | undefined {
  const design = {
    ...circuit,
    alternatives: [],
    growth: [],
    powerOverridesW: {},
    targetClockNs: 0,
  };
  return replaced(design, method, () => undefined)
    .filter(({ netlist }) => netlist === circuit.netlist)
    .map(({ placement }) => placement)
    .sort((a, b) => areaOf(a.die) - areaOf(b.die))
    .at(0);
}
