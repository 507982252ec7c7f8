import { areaOf } from '../../model/physical/placement.ts';
import { type Ramp, geometric } from '../../model/util/annealing.ts';
import { range, sum } from '../../model/util/collections.ts';
import type { Random } from '../../model/util/random.ts';
import { Slices, type Slicing } from '../../physical/floorplan/slices.ts';
import { SlicingTree } from '../../physical/floorplan/slicing-tree.ts';
import { dieOf, grafted, leavesOf, pruned, treemap } from '../../physical/floorplan/treemap.ts';
import { withAbsentSites } from './absent-sites.ts';
import { ArcPrices } from './arc-prices.ts';
import type { Cost, Weights } from './cost.ts';
import type { Solution } from './solution.ts';
import { LEVELS } from './tuning.ts';
import { Window } from './window.ts';

export interface LevelAnnealing {
  readonly aspect: number | undefined;
  readonly weights: Weights;
  /** For each module. */
  readonly moves: number;
  /** As shares of a typical uphill move. */
  readonly temperature: Ramp;
  readonly random: Random;
}

/**
 * Anneals a large floorplan by its subtrees, or *windows*, each in a room of its own and within one island. A move
 * therefore costs the same whatever the design's size. The solution keeps its floorplan unless the new one is better.
 */
export function annealByLevels(
  solution: Solution,
  cost: Cost,
  options: Omit<LevelAnnealing, 'aspect'>,
): void {
  const { hardware, layout, aspect } = solution;
  const { sites, figures } = hardware;
  const { moves, temperature, random, weights } = options;
  if (!(layout instanceof SlicingTree) || moves === 0) return;
  const prices = new ArcPrices(hardware, weights);
  const windows: Window[] = [];
  const cut = (part: Slicing): Slicing => {
    const leaves = leavesOf(part);
    const isWindow =
      leaves.length <= LEVELS.mostModules &&
      leaves.every((site) => sites.submoduleOf[site] === sites.submoduleOf[leaves[0]]);
    if (isWindow || typeof part === 'number')
      return windows.push(new Window(part, hardware, prices, random)) - 1;
    return { ...part, first: cut(part.first), second: cut(part.second) };
  };
  const top = cut(pruned(layout.slicing(), (site) => figures[site] !== undefined));
  const steps = Math.ceil(moves / LEVELS.movesPerStep);
  let best = { rank: Infinity, slicing: top };
  const whole = (): Slicing => grafted(top, (window) => windows[window].slicing());
  for (const step of range(steps + 1)) {
    const areasUm2 = windows.map(({ areaUm2 }) => areaUm2);
    const die = dieOf(sum(areasUm2, Number), aspect);
    const now = geometric(temperature, step / steps);
    treemap(top, areasUm2, die).forEach((room, window) => windows[window].moveInto(room));
    // The hotter the search, the more paths count as critical.
    prices.update(
      die,
      geometric(
        LEVELS.softness,
        Math.log(now / LEVELS.temperature[0]) /
          Math.log(LEVELS.temperature[1] / LEVELS.temperature[0]),
      ),
    );
    const { clockNs, wireLength } = prices.timer;
    const { cycles, registers } = solution;
    if (process.env.TR2 && step % 3 === 0)
      process.stdout.write(`${clockNs.toFixed(1)}/${(areaOf(die) / 1e3).toFixed(0)} `);
    const rank = cost.rank({
      cycles,
      registers,
      clockNs,
      wireLength,
      areaUm2: areaOf(die),
      strain: 0,
    });
    if (2 * step >= steps && rank < best.rank) best = { rank, slicing: whole() };
    if (step < steps) for (const window of windows) window.anneal(moves / steps, now);
  }
  if (process.env.TRACE)
    console.log(
      'level',
      prices.timer.clockNs.toFixed(2),
      sum(windows, ({ areaUm2 }) => areaUm2).toFixed(0),
    );
  const [before, rank] = [solution.snapshot(), cost.rank(solution)];
  const slicing = withAbsentSites(best.slicing, hardware);
  layout.genes.set(new Slices(slicing, sites.firstPin).genes);
  solution.replace();
  if (process.env.TRACE)
    console.log('whole', solution.clockNs.toFixed(2), solution.areaUm2.toFixed(0));
  if (cost.rank(solution) <= rank) return;
  solution.restore(before);
  solution.replace();
}
