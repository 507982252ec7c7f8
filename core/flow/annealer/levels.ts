import type { Hardware } from '../../datapath/binding/hardware.ts';
import { numberOfIsland } from '../../model/design/submodules.ts';
import { footprintUm2 } from '../../model/library/figures.ts';
import {
  type Point,
  type Rect,
  areaOf,
  atOrigin,
  centreOf,
} from '../../model/physical/placement.ts';
import { geometric } from '../../model/util/annealing.ts';
import { range, sum } from '../../model/util/collections.ts';
import type { Random } from '../../model/util/random.ts';
import type { Slicing } from '../../physical/floorplan/slices.ts';
import { bisected, grafted, leavesOf, treemap } from '../../physical/floorplan/treemap.ts';
import { PACKING } from '../../schedule/tuning.ts';
import { withAbsentSites } from './absent-sites.ts';
import { ArcPrices } from './arc-prices.ts';
import type { Weights } from './cost.ts';
import { LEVELS } from './tuning.ts';
import { Window } from './window.ts';

export interface LevelPlacement {
  /** Over the islands. A design without islands is leaf 0. */
  readonly islands: Slicing;
  readonly aspect: number | undefined;
  readonly weights: Weights;
  /** For each module. */
  readonly moves: number;
  readonly random: Random;
}

/**
 * Places a large design level by level. The islands share the die by their areas. In each, the modules are drawn
 * to what they are wired to and spread out again, which gives a slicing tree. Its subtrees, or *windows*, are then
 * annealed one at a time, each in its own room. A move therefore costs the same whatever the design's size.
 */
export function placeByLevels(hardware: Hardware, options: LevelPlacement): Slicing {
  return withAbsentSites(new LevelPlacer(hardware, options).run(), hardware);
}

class LevelPlacer {
  private readonly hardware: Hardware;
  private readonly options: LevelPlacement;
  private readonly prices: ArcPrices;
  /** By site: its area with its halo. */
  private readonly areasUm2: Float64Array;

  constructor(hardware: Hardware, options: LevelPlacement) {
    this.hardware = hardware;
    this.options = options;
    this.prices = new ArcPrices(hardware, options.weights);
    this.areasUm2 = Float64Array.from(hardware.figures, (figures) =>
      figures ? footprintUm2(figures) : 0,
    );
  }

  run(): Slicing {
    const { prices, options } = this;
    const windows: Window[] = [];
    const cut = (part: Slicing): Slicing => {
      if (typeof part !== 'number' && leavesOf(part).length > LEVELS.mostModules)
        return { ...part, first: cut(part.first), second: cut(part.second) };
      return windows.push(new Window(part, this.hardware, prices, options.random)) - 1;
    };
    const top = grafted(
      options.islands,
      (
        (trees) => (island) =>
          cut(trees[island])
      )(this.spread()),
    );
    for (const step of range(LEVELS.steps)) {
      const areasUm2 = windows.map(({ areaUm2 }) => areaUm2);
      const die = this.dieOf(sum(areasUm2, Number));
      treemap(top, areasUm2, die).forEach((room, window) => windows[window].moveInto(room));
      prices.update(die, geometric(LEVELS.softness, step / LEVELS.steps));
      if (process.env.TRACE && step % 10 === 0)
        console.log(
          'level',
          step,
          prices.timer.clockNs.toFixed(2),
          areaOf(die).toFixed(0),
          sum(this.areasUm2, Number).toFixed(0),
        );
      for (const window of windows)
        window.anneal(
          options.moves / LEVELS.steps,
          geometric(LEVELS.temperature, step / LEVELS.steps),
        );
    }
    return grafted(top, (window) => windows[window].slicing());
  }

  private dieOf(areaUm2: number): Rect {
    const { aspect = 1 } = this.options;
    return atOrigin({
      widthUm: Math.sqrt(areaUm2 * aspect),
      heightUm: Math.sqrt(areaUm2 / aspect),
    });
  }

  /** By island: a tree over its modules, in which wired ones lie near each other. */
  private spread(): Slicing[] {
    const { hardware, areasUm2, prices, options } = this;
    const { sites, modules, moduleCount } = hardware;
    const { bodies } = prices;
    const members: number[][] = leavesOf(options.islands).map(() => []);
    for (const site of modules.subarray(0, moduleCount))
      members[Math.max(0, sites.submoduleOf[site] - numberOfIsland(0))].push(site);
    const islandsUm2 = members.map((own) => sum(own, (site) => areasUm2[site]) / PACKING);
    const die = this.dieOf(sum(islandsUm2, Number));
    const rooms = treemap(options.islands, islandsUm2, die);
    const put = (site: number, room: Rect): void => {
      const sideUm = Math.sqrt(hardware.figures[site]?.areaUm2 ?? 0);
      const { xUm, yUm } = centreOf(room);
      bodies.setAround(site, xUm, yUm, sideUm, sideUm);
    };
    let wishes = range(sites.count).map(() => ({
      xUm: options.random.next(),
      yUm: options.random.next(),
    }));
    for (let round = 0; ; round++) {
      const trees = members.map((own, island) =>
        bisected(
          own.map((leaf) => ({ leaf, areaUm2: areasUm2[leaf], ...wishes[leaf] })),
          rooms[island],
          put,
        ),
      );
      if (round === LEVELS.spreadings) return trees;
      prices.update(die, LEVELS.softness[0]);
      wishes = this.drawnTogether(round / LEVELS.spreadings);
    }
  }

  /** Quadratic placement by relaxation. Each module is also tied to where it is, the more so the later it is. */
  private drawnTogether(progress: number): Point[] {
    const { arcs, bodies, arcsAt, springs } = this.prices;
    const places = range(this.hardware.sites.count).map((site) => ({
      xUm: bodies.centreX(site),
      yUm: bodies.centreY(site),
    }));
    const tie = geometric(LEVELS.tie, progress);
    for (let sweep = 0; sweep < LEVELS.relaxations; sweep++)
      for (const site of this.hardware.modules.subarray(0, this.hardware.moduleCount)) {
        let [xUm, yUm, total] = [0, 0, 0];
        for (const arc of arcsAt[site]) {
          const other = places[arcs.from[arc] + arcs.to[arc] - site];
          xUm += springs[arc] * other.xUm;
          yUm += springs[arc] * other.yUm;
          total += springs[arc];
        }
        if (total === 0) continue;
        places[site].xUm = (xUm / total + tie * bodies.centreX(site)) / (1 + tie);
        places[site].yUm = (yUm / total + tie * bodies.centreY(site)) / (1 + tie);
      }
    return places;
  }
}
