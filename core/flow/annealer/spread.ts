import type { Hardware } from '../../datapath/binding/hardware.ts';
import { numberOfIsland } from '../../model/design/submodules.ts';
import { footprintUm2 } from '../../model/library/figures.ts';
import { type Point, type Rect, centreOf } from '../../model/physical/placement.ts';
import { geometric } from '../../model/util/annealing.ts';
import { range, sum } from '../../model/util/collections.ts';
import type { Slicing } from '../../physical/floorplan/slices.ts';
import { bisected, dieOf, grafted, leavesOf, treemap } from '../../physical/floorplan/treemap.ts';
import { PACKING } from '../../schedule/tuning.ts';
import { withAbsentSites } from './absent-sites.ts';
import { ArcPrices } from './arc-prices.ts';
import type { LevelAnnealing } from './levels.ts';
import { QUADRATIC } from './tuning.ts';

/**
 * A first floorplan for a large design, level by level. The islands share the die by their areas. In each, the
 * modules are drawn to what they are wired to and spread out again, in turns, and the last spreading is the tree.
 * `islands` is a tree over them, in which a design without islands is leaf 0.
 */
export function spreadOut(
  hardware: Hardware,
  islands: Slicing,
  {
    aspect,
    weights,
    random,
  }: Pick<LevelAnnealing, 'weights' | 'random'> & { readonly aspect: number | undefined },
): Slicing {
  const { sites, modules, moduleCount, figures } = hardware;
  const prices = new ArcPrices(hardware, weights);
  const areasUm2 = figures.map((own) => (own ? footprintUm2(own) : 0));
  const members = leavesOf(islands).map((): number[] => []);
  for (const site of modules.subarray(0, moduleCount))
    members[Math.max(0, sites.submoduleOf[site] - numberOfIsland(0))].push(site);
  const islandsUm2 = members.map((own) => sum(own, (site) => areasUm2[site]) / PACKING);
  const die = dieOf(sum(islandsUm2, Number), aspect);
  const rooms = treemap(islands, islandsUm2, die);
  const put = (site: number, room: Rect): void => {
    const sideUm = Math.sqrt(figures[site]?.areaUm2 ?? 0);
    const { xUm, yUm } = centreOf(room);
    prices.bodies.setAround(site, xUm, yUm, sideUm, sideUm);
  };
  let wishes = range(sites.count).map(() => ({ xUm: random.next(), yUm: random.next() }));
  for (let round = 0; ; round++) {
    const trees = members.map((own, island) =>
      bisected(
        own.map((leaf) => ({ leaf, areaUm2: areasUm2[leaf], ...wishes[leaf] })),
        rooms[island],
        put,
      ),
    );
    if (round === QUADRATIC.rounds)
      return withAbsentSites(
        grafted(islands, (island) => trees[island]),
        hardware,
      );
    prices.update(die, QUADRATIC.softness);
    wishes = drawnTogether(hardware, prices, geometric(QUADRATIC.tie, round / QUADRATIC.rounds));
  }
}

/** Quadratic placement by relaxation. Each module is also tied to where it is, by `tie` times its other springs. */
function drawnTogether(
  { sites, modules, moduleCount }: Hardware,
  { arcs, bodies, arcsAt, springs }: ArcPrices,
  tie: number,
): Point[] {
  const places = range(sites.count).map((site) => ({
    xUm: bodies.centreX(site),
    yUm: bodies.centreY(site),
  }));
  for (let sweep = 0; sweep < QUADRATIC.relaxations; sweep++)
    for (const site of modules.subarray(0, moduleCount)) {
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
