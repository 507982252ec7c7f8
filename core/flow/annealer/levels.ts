import { areaOf } from '../../model/physical/placement.ts';
import { type Ramp, geometric } from '../../model/util/annealing.ts';
import { range, sum } from '../../model/util/collections.ts';
import type { Random } from '../../model/util/random.ts';
import type { Slicing } from '../../physical/floorplan/slices.ts';
import { SlicingTree } from '../../physical/floorplan/slicing-tree.ts';
import { dieOf, grafted, leavesOf, pruned, treemap } from '../../physical/floorplan/treemap.ts';
import { withAbsentSites } from './absent-sites.ts';
import { ArcPrices } from './arc-prices.ts';
import type { Cost, Weights } from './cost.ts';
import type { Solution } from './solution.ts';
import { WINDOWS } from './tuning.ts';
import { Window } from './window.ts';

export interface LevelAnnealing {
  readonly weights: Weights;
  /** For each module. */
  readonly moves: number;
  /** As shares of a typical uphill move. */
  readonly temperature: Ramp;
  /** The share of the clock by which a path has to be shorter than another to count e times less. */
  readonly softness: Ramp;
  readonly random: Random;
}

/**
 * Anneals a large floorplan by its subtrees, or *windows*, each in a room of its own and within one island. A move
 * therefore costs the same whatever the design's size. The solution keeps its floorplan unless the new one is better.
 */
export function annealByLevels(solution: Solution, cost: Cost, options: LevelAnnealing): void {
  const { hardware, layout } = solution;
  if (!(layout instanceof SlicingTree) || options.moves === 0) return;
  const [before, rank] = [solution.snapshot(), cost.rank(solution)];
  const present = pruned(layout.slicing(), (site) => hardware.figures[site] !== undefined);
  solution.rearrange(withAbsentSites(annealed(present, solution, cost, options), hardware));
  if (cost.rank(solution) <= rank) return;
  solution.restore(before);
  solution.replace();
}

/** The whole design is timed between the steps. Returns the best tree of their second half. */
function annealed(
  slicing: Slicing,
  solution: Solution,
  cost: Cost,
  { moves, temperature, softness, random, weights }: LevelAnnealing,
): Slicing {
  const { hardware, aspect, cycles, registers } = solution;
  const { sites } = hardware;
  const prices = new ArcPrices(hardware, weights);
  const windows: Window[] = [];
  const cut = (part: Slicing): Slicing => {
    const leaves = leavesOf(part);
    const isWindow =
      leaves.length <= WINDOWS.mostModules &&
      leaves.every((site) => sites.submoduleOf[site] === sites.submoduleOf[leaves[0]]);
    if (isWindow || typeof part === 'number')
      return windows.push(new Window(part, hardware, prices, random)) - 1;
    return { ...part, first: cut(part.first), second: cut(part.second) };
  };
  const top = cut(slicing);
  const steps = Math.ceil(moves / WINDOWS.movesPerStep);
  let best = { rank: Infinity, slicing };
  const whole = (): Slicing => grafted(top, (window) => windows[window].slicing());
  for (const step of range(steps + 1)) {
    const areasUm2 = windows.map(({ areaUm2 }) => areaUm2);
    const die = dieOf(sum(areasUm2, Number), aspect);

    treemap(top, areasUm2, die).forEach((room, window) => windows[window].moveInto(room));
    prices.update(die, geometric(softness, step / steps));
    const { clockNs, wireLength } = prices.timer;
    const rank = cost.rank({
      cycles,
      registers,
      clockNs,
      wireLength,
      areaUm2: areaOf(die),
      strain: 0,
    });
    if (2 * step >= steps && rank < best.rank) best = { rank, slicing: whole() };
    if (step === steps) break;
    for (const window of windows)
      window.anneal(moves / steps, geometric(temperature, step / steps));
  }
  return best.slicing;
}
