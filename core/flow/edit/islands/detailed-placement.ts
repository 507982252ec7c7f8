import type { Design } from '../../../model/design/design.ts';
import { netlistFigures } from '../../../model/library/figures.ts';
import {
  type PlacedModule,
  type Point,
  type Size,
  centreOf,
  centredOn,
  clearOfOrigin,
  obstaclesOf,
} from '../../../model/physical/placement.ts';
import { geometric } from '../../../model/util/annealing.ts';
import {
  indexBy,
  leastBy,
  lookup,
  maxOf,
  range,
  sum,
  unique,
} from '../../../model/util/collections.ts';
import type { Random } from '../../../model/util/random.ts';
import {
  type Pair,
  type Room,
  extentOf,
  farSide,
  movedInto,
  nearestHole,
  overlaps,
  roomOf,
} from '../../../physical/floorplan/rooms.ts';
import { AXES, bodyShapes } from '../../../physical/floorplan/shape-curve.ts';
import { ArcPrices } from '../../annealer/arc-prices.ts';
import { WEIGHTS } from '../../annealer/cost.ts';
import { withNewPins } from '../../reuse/pins.ts';
import { LARGE } from '../../synthesis/tuning.ts';
import { Reopened } from '../reopened.ts';
import { DETAIL } from './tuning.ts';

/**
 * Detailed placement: moves some modules towards what they are wired to, while all others stay. A module may push
 * a few that can move out of its way, and they take the nearest holes. `moves` are for each one that can move.
 */
export function placedInDetail(
  design: Design,
  movable: readonly string[],
  moves: number,
  random: Random,
): Design {
  if (movable.length === 0 || moves === 0) return design;
  const { placement } = design;
  const modules = new DetailedPlacer(design, movable, random).run(moves);
  return { ...design, placement: withNewPins({ ...placement, modules }, placement, design) };
}

class DetailedPlacer {
  private readonly design: Design;
  private readonly random: Random;
  private readonly prices: ArcPrices;
  private readonly die: Pair;
  private readonly siteOf: ReadonlyMap<string, number>;
  private readonly shapes: ReadonlyMap<string, readonly Size[]>;
  private readonly movable: readonly string[];
  private readonly modules: Map<string, PlacedModule>;
  /** With those of the keep-outs. */
  private readonly rooms: Map<string, Room>;

  constructor(design: Design, movable: readonly string[], random: Random) {
    const { placement, netlist, library } = design;
    const reopened = new Reopened(design);
    const hardware = reopened.hardware();
    const figures = netlistFigures(netlist, library);
    this.design = design;
    this.random = random;
    this.prices = new ArcPrices(hardware, WEIGHTS.latency);
    this.die = extentOf(placement.die);
    this.siteOf = new Map([...reopened.idsAt(hardware.sites)].map(([site, id]) => [id, site]));
    this.movable = unique(movable).filter((id) => this.siteOf.has(id));
    this.shapes = new Map(this.movable.map((id) => [id, bodyShapes(lookup(figures, id))]));
    this.modules = indexBy(placement.modules, ({ id }) => id);
    this.rooms = indexBy(obstaclesOf(placement).map(roomOf), ({ id }) => id);
    for (const module of placement.modules) this.put(module);
  }

  run(moves: number): PlacedModule[] {
    const { prices, movable, random } = this;
    const { die } = this.design.placement;
    const movesPerRound = (moves * Math.min(movable.length, DETAIL.mostModules)) / DETAIL.rounds;
    let best = { modules: [...this.modules.values()], clockNs: Infinity };
    for (const round of range(DETAIL.rounds + 1)) {
      prices.update(die, geometric(LARGE.placing.softness, round / DETAIL.rounds));
      if (prices.timer.clockNs <= best.clockNs)
        best = { modules: [...this.modules.values()], clockNs: prices.timer.clockNs };
      const urgency = new Map(
        movable.map((id) => [id, sum(this.arcsOf(id), (arc) => prices.urgency[arc])]),
      );
      for (let move = 0; round < DETAIL.rounds && move < movesPerRound; move++)
        this.tryMove(
          leastBy(
            range(1 + random.below(DETAIL.tournament)).map(() => random.pick(movable)),
            (id) => -lookup(urgency, id),
          ),
        );
    }
    return best.modules;
  }

  private arcsOf(id: string): readonly number[] {
    return this.prices.arcsAt[lookup(this.siteOf, id)];
  }

  private put(module: PlacedModule): void {
    const site = this.siteOf.get(module.id);
    this.modules.set(module.id, module);
    this.rooms.set(module.id, roomOf(module));
    if (site !== undefined) this.prices.bodies.set(site, module);
  }

  private tryMove(id: string): void {
    const { random, shapes, prices } = this;
    const module = lookup(this.modules, id);
    const wish = this.reshaped(module, this.targetOf(module));
    const nearby = this.roomsNear([lookup(this.rooms, id), roomOf(wish)]).filter(
      (room) => room.id !== id,
    );
    const soft = nearby.filter((room) => shapes.has(room.id) && overlaps(room, roomOf(wish)));
    const lifted = soft.length <= DETAIL.mostPushed && random.chance(0.7) ? soft : [];
    const standing = nearby.filter((room) => !lifted.includes(room));
    const before = [module, ...lifted.map((room) => lookup(this.modules, room.id))];
    const after: PlacedModule[] = [];
    for (const one of before) {
      const own =
        one === module
          ? wish
          : random.chance(0.5)
            ? one
            : this.reshaped(one, centreOf(random.pick([one, module])));
      const room = roomOf(own);
      const price = (place: Room): number => (this.isInside(place) ? 0 : Infinity);
      const hole = nearestHole(room, standing, this.die, price, DETAIL.reach * maxOf(room.size));
      if (!hole) return;
      standing.push(hole);
      after.push(movedInto(own, hole));
    }
    const moved = new Set(before.map((one) => one.id));
    const taken = standing.slice(-after.length);
    if (
      this.rooms
        .values()
        .some((room) => !moved.has(room.id) && taken.some((one) => overlaps(one, room)))
    )
      return;
    const arcs = Int32Array.from(unique(before.flatMap((one) => this.arcsOf(one.id))));
    const cost = prices.costOf(arcs);
    for (const one of after) this.put(one);
    if (prices.costOf(arcs) >= cost) for (const one of before) this.put(one);
  }

  private isInside(room: Room): boolean {
    return AXES.every((axis) => farSide(room, axis) <= this.die[axis]);
  }

  private reshaped(module: PlacedModule, centre: Point): PlacedModule {
    const shape = this.random.pick(lookup(this.shapes, module.id));
    return clearOfOrigin([centredOn(module, centre, shape)])[0];
  }

  /** Somewhere on the way to the point where the module's wires pull it, or towards one end of them. */
  private targetOf(module: PlacedModule): Point {
    const {
      random,
      prices: { arcs, bodies, springs },
    } = this;
    const site = lookup(this.siteOf, module.id);
    const all = this.arcsOf(module.id);
    const pulls = all.map((arc) => ({
      other: arcs.from[arc] + arcs.to[arc] - site,
      weight: springs[arc] * random.next() ** 2,
    }));
    const total = sum(pulls, ({ weight }) => weight);
    const here = centreOf(module);
    if (total === 0) return here;
    const share = Math.min(1, 1.5 * random.next());
    const towards = (from: number, at: (other: number) => number): number =>
      from + share * (sum(pulls, ({ other, weight }) => weight * at(other)) / total - from);
    return {
      xUm: towards(here.xUm, (other) => bodies.centreX(other)),
      yUm: towards(here.yUm, (other) => bodies.centreY(other)),
    };
  }

  /** Holes are looked for only among these, so that a move costs little more in a large design. */
  private roomsNear(places: readonly Room[]): Room[] {
    const windows = places.map(({ id, at, size }): Room => {
      const margin = DETAIL.reach * maxOf(size);
      return {
        id,
        at: [at[0] - margin, at[1] - margin],
        size: [size[0] + 2 * margin, size[1] + 2 * margin],
      };
    });
    return this.rooms
      .values()
      .filter((room) => windows.some((window) => overlaps(window, room)))
      .toArray();
  }
}
