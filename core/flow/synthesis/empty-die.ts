import { Binding } from '../../datapath/binding/binding.ts';
import { Hardware } from '../../datapath/binding/hardware.ts';
import { TOP } from '../../model/design/submodules.ts';
import { leastBy, range } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import type { Cluster, Group } from '../../physical/floorplan/cluster-tree.ts';
import type { Slicing } from '../../physical/floorplan/slices.ts';
import { SlicingTree } from '../../physical/floorplan/slicing-tree.ts';
import { grafted, pruned } from '../../physical/floorplan/treemap.ts';
import type { GrowingFloorplan } from '../../schedule/force/growing-floorplan.ts';
import type { TaskGraph } from '../../schedule/problem/tasks.ts';
import { Solution } from '../annealer/solution.ts';
import { isLarge, placedByLevels } from './large.ts';
import type { SynthesisProblem } from './problem.ts';
import type { StartingPoint } from './search.ts';

/** The starting point of a fresh synthesis. It binds registers, and adds them and the multiplexers to the floorplan. */
export function emptyDie(
  graphs: readonly TaskGraph[],
  problem: Pick<SynthesisProblem, 'constraints' | 'method'>,
  generosity: number,
): StartingPoint {
  const { aspect, controllerBlocks } = problem.constraints;
  return {
    graphs,
    seeds: [],
    solution: (needed, { assignment, swapped, floorplan }) => {
      const allocation = needed.withSpares(generosity);
      const hardware = new Hardware(allocation, new Binding(allocation, assignment, swapped), {
        controllerBlocks,
      });
      if (isLarge(hardware)) {
        const roomy = new Hardware(allocation, hardware.binding, {
          controllerBlocks,
          isRoomy: true,
        });
        return placedByLevels(roomy, 0, problem, new Random(problem.method.seed));
      }
      for (const [spot, content] of clustersOf(hardware, floorplan))
        floorplan.tree.fill(spot, content);
      const { firstPin, count, submodules, submoduleOf } = hardware.sites;
      const slicing = gathered(floorplan.tree.slice(aspect), submoduleOf);
      const layout = new SlicingTree(slicing, firstPin, count);
      if (submodules.length > 1) layout.groups = submoduleOf;
      return new Solution(hardware, layout, aspect);
    },
  };
}

/** Gathers each module's sites in one subtree, in their order, at the place of the first of them. */
function gathered(slicing: Slicing, submoduleOf: readonly number[]): Slicing {
  const leads = (site: number): boolean =>
    submoduleOf[site] === TOP || site === submoduleOf.indexOf(submoduleOf[site]);
  return grafted(pruned(slicing, leads), (site) =>
    submoduleOf[site] === TOP
      ? site
      : pruned(slicing, (own) => submoduleOf[own] === submoduleOf[site]),
  );
}

/** A unit's cluster holds its multiplexers, and a share of the registers that it writes. */
function clustersOf(
  { sites, figures, ports, allocation, interconnect }: Hardware,
  floorplan: GrowingFloorplan,
): Map<Cluster, Group[]> {
  const leaf = (id: number): Group => ({ id, figures: figures[id] });
  const control = range(sites.firstPin).slice(sites.controller).map(leaf);
  const contents = new Map<Cluster, Group[]>([[floorplan.controllerSpot, control]]);
  const add = (spot: Cluster, group: Group): void =>
    void contents.set(spot, [...(contents.get(spot) ?? []), group]);
  // A spare unit goes in the cluster of a unit that it could relieve.
  const spotOf = (unit: number): Cluster => {
    const peers = allocation.byPool[allocation.units[unit].pool];
    return (
      [unit, ...peers].map((one) => floorplan.spots[one]).find(Boolean) ?? floorplan.controllerSpot
    );
  };
  for (const unit of range(sites.units)) {
    add(
      spotOf(unit),
      [unit, ...range(ports[unit]).map((port) => sites.mux(sites.portSink(unit, port)))].map(leaf),
    );
  }
  const { wires, wireSource, wireTarget } = interconnect;
  const fromUnits = range(wires).filter((wire) => wireSource[wire] < sites.units);
  for (const register of range(sites.registers)) {
    const pair = [sites.register(register), sites.mux(sites.registerSink(register))];
    const writers = fromUnits
      .filter((wire) => pair.includes(wireTarget[wire]))
      .map((wire) => spotOf(wireSource[wire]));
    const spots = writers.length > 0 ? writers : [...contents.keys()];
    add(
      leastBy(spots, (spot) => contents.get(spot)?.length ?? 0),
      pair.map(leaf),
    );
  }
  return contents;
}
