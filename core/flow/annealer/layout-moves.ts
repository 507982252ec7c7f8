import { MOST_PORTS } from '../../datapath/binding/sites.ts';
import type { Random } from '../../model/util/random.ts';
import type { SlicingTree } from '../../physical/floorplan/slicing-tree.ts';
import { NONE } from '../../schedule/problem/tasks.ts';
import type { Solution } from './solution.ts';

/** Draws the other leaf of a move: any, or one that is wired to the first. */
interface Partners {
  readonly anyModule: () => number;
  readonly neighbour: () => number;
}

/** Moves, swaps, turns or mirrors a part of the tree around one leaf. Returns false if that changes nothing. */
export function rearrange(
  layout: SlicingTree,
  leaf: number,
  { anyModule, neighbour }: Partners,
  random: Random,
): boolean {
  const around = (own: number): number =>
    layout.ancestor(own, random.chance(0.5) ? 0 : 1 + random.below(3));
  const choice = random.next();
  if (choice < 0.45)
    return layout.moveBeside(
      ...layout.peers(around(leaf), around(random.chance(0.7) ? neighbour() : anyModule())),
      random.below(4),
    );
  if (choice < 0.7) return layout.exchange(...layout.peers(around(leaf), around(anyModule())));
  const cut = layout.ancestor(leaf, 1 + random.below(1 + random.below(6)));
  if (choice < 0.82) layout.turn(cut);
  else layout.mirror(cut, random.below(2));
  return cut !== leaf;
}

/** Random rearrangements of a slicing floorplan, half of them aimed at the longest paths. */
export class LayoutMoves {
  private readonly solution: Solution;
  private readonly layout: SlicingTree;
  private readonly random: Random;
  private readonly hasTasks: boolean;

  constructor(solution: Solution, layout: SlicingTree, random: Random) {
    this.solution = solution;
    this.layout = layout;
    this.random = random;
    this.hasTasks = solution.binding.step.length > 0;
  }

  /** Returns false if it found nothing legal to do. */
  change(): boolean {
    const { random } = this;
    const { modules, moduleCount } = this.solution.hardware;
    const anyModule = (): number => modules[random.below(moduleCount)];
    const site = this.hasTasks && random.chance(0.5) ? this.criticalModule() : anyModule();
    return rearrange(
      this.layout,
      site,
      { anyModule, neighbour: () => this.neighbourOf(site) },
      random,
    );
  }

  /** A module on the path of a critical task. */
  private criticalModule(): number {
    const { binding, hardware } = this.solution;
    const { interconnect, liveRanges, sites } = hardware;
    const { index, operands } = this.solution.criticalTask(this.random);
    const part = this.random.below(operands.length + 3);
    const ends = this.random.chance(0.3) ? interconnect.wireSource : interconnect.wireTarget;
    let site = part === operands.length ? sites.controller : binding.unit[index];
    if (part < operands.length && operands[part].values.length > 0)
      site = ends[interconnect.operandLink[MOST_PORTS * index + part]];
    if (part === operands.length + 1 && liveRanges.count[index] > 0)
      site = ends[interconnect.liveRangeLink[liveRanges.first[index]]];
    return site < sites.firstPin ? site : binding.unit[index];
  }

  /** A module that the site is connected to. */
  private neighbourOf(site: number): number {
    const { random } = this;
    const { sites, interconnect, modules, moduleCount, driverOf } = this.solution.hardware;
    const { wires, wireSource, wireTarget } = interconnect;
    if (site > sites.controller) {
      const driven = modules.subarray(0, moduleCount).filter((one) => driverOf[one] === site);
      return driven.length > 0 ? driven[random.below(driven.length)] : sites.controller;
    }
    if (site === sites.controller)
      return this.hasTasks ? this.criticalModule() : modules[random.below(moduleCount)];
    if (site >= sites.mux(0) && random.chance(0.6))
      return random.chance(0.7) ? sites.owner(site - sites.mux(0)) : driverOf[site];
    const start = random.below(wires);
    for (let offset = 0; offset < wires; offset++) {
      const wire = (start + offset) % wires;
      const other =
        wireSource[wire] === site
          ? wireTarget[wire]
          : wireTarget[wire] === site
            ? wireSource[wire]
            : NONE;
      if (other !== NONE && other < sites.firstPin) return other;
    }
    return sites.controller;
  }
}
