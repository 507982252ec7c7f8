import type { Design } from '../../../model/design/design.ts';
import { isHandWork } from '../../../model/design/hand-work.ts';
import { islandsOf } from '../../../model/design/islands.ts';
import type { Figures } from '../../../model/library/figures.ts';
import {
  GRID_PER_UM,
  type PlacedModule,
  type Placement,
  type Rect,
  areaOf,
  centreOf,
  clearOfOrigin,
  movedBy,
  obstaclesOf,
  rectOnGrid,
  withHalo,
} from '../../../model/physical/placement.ts';
import { geometric } from '../../../model/util/annealing.ts';
import { indexBy, lookup, range, sum } from '../../../model/util/collections.ts';
import type { Random } from '../../../model/util/random.ts';
import { legalise, separated } from '../../../physical/floorplan/legalise.ts';
import { covering, extentOf, roomOf } from '../../../physical/floorplan/rooms.ts';
import { haloOf } from '../../../physical/floorplan/shape-curve.ts';
import { Spots } from '../../../physical/floorplan/spots.ts';
import { bisected } from '../../../physical/floorplan/treemap.ts';
import { ArcPrices } from '../../annealer/arc-prices.ts';
import { WEIGHTS } from '../../annealer/cost.ts';
import { WINDOWS } from '../../annealer/tuning.ts';
import { Window } from '../../annealer/window.ts';
import { withNewPins } from '../../reuse/pins.ts';
import { LARGE, movesForEach } from '../../synthesis/tuning.ts';
import { Reopened } from '../reopened.ts';
import { REPACKING } from './tuning.ts';

/**
 * Packs the modules of each island afresh, in the room that the island had. New multiplexers find no holes in a
 * full island, and would otherwise lie far from their units. An island with hand work stays as it is.
 */
export function repacked(
  design: Design,
  rooms: readonly Rect[],
  effort: number,
  random: Random,
): Design {
  const { placement, constraints } = design;
  const placed = indexBy(placement.modules, ({ id }) => id);
  const islands = islandsOf(design).map(({ members }, island) => ({
    modules: members.map((id) => lookup(placed, id)),
    room: rooms[island],
  }));
  const free = islands.filter(({ modules }) => !modules.some(isHandWork));
  const held = islands.flatMap((island) => (free.includes(island) ? [] : island.modules));
  if (free.length === 0) return design;
  const packed = apart(
    annealedInRooms(design, free, effort, random),
    [...held, ...obstaclesOf(placement)],
    placement,
  );
  if (!packed) return design;
  const moved = indexBy(packed, ({ id }) => id);
  const modules = placement.modules.map((module) => moved.get(module.id) ?? module);
  const legal = legalise(
    { ...placement, modules },
    { ...constraints, pinned: held.map(({ id }) => id) },
  );
  return { ...design, placement: withNewPins(legal, placement, design) };
}

interface Packing {
  readonly modules: readonly PlacedModule[];
  readonly room: Rect;
}

function annealedInRooms(
  design: Design,
  islands: readonly Packing[],
  effort: number,
  random: Random,
): PlacedModule[][] {
  const { modules: all, die } = design.placement;
  const reopened = new Reopened(design);
  const hardware = reopened.hardware();
  const siteOf = new Map([...reopened.idsAt(hardware.sites)].map(([site, id]) => [id, site]));
  const prices = new ArcPrices(hardware, WEIGHTS.latency);
  for (const module of all) prices.bodies.set(lookup(siteOf, module.id), module);
  const windows = islands.map(({ modules, room }) => {
    const items = modules.map((module) => ({
      leaf: lookup(siteOf, module.id),
      areaUm2: areaOf(withHalo(module)),
      ...centreOf(module),
    }));
    const window = new Window(bisected(items, room), hardware, prices, random);
    window.moveInto(room);
    return window;
  });
  const { temperature, softness } = LARGE.placing;
  const moves =
    Math.max(effort, REPACKING.leastEffort) * movesForEach(LARGE.levelMoves, all.length);
  const steps = Math.ceil(moves / WINDOWS.movesPerStep);
  for (const step of range(steps)) {
    prices.update(die, geometric(softness, step / steps));
    // Much of the die may be empty, so area is priced against that of the modules.
    prices.perUm2 = REPACKING.area / sum(windows, ({ areaUm2 }) => areaUm2);
    for (const window of windows)
      window.anneal(moves / steps, geometric(temperature, step / steps));
  }
  return islands.map(({ modules }) =>
    modules.map((module) => {
      const site = lookup(siteOf, module.id);
      return {
        ...module,
        ...rectOnGrid(prices.bodies.rect(site)),
        haloUm: haloOf(hardware.figures[site] as Figures),
      };
    }),
  );
}

/** Shifts whole islands until they overlap neither each other nor what is fixed. Undefined if there is no room. */
function apart(
  islands: readonly PlacedModule[][],
  fixed: readonly PlacedModule[],
  { die, dieLocked }: Placement,
): PlacedModule[] | undefined {
  const onDie = islands.map(clearOfOrigin);
  const rooms = [...onDie.map((modules) => covering(modules.map(roomOf))), ...fixed.map(roomOf)];
  const spots = new Spots(rooms.length);
  rooms.forEach(({ at, size }, index) => spots.set(index, ...at, ...size));
  const isFixed = rooms.map((_, index) => index >= islands.length);
  const places = separated(spots, isFixed, dieLocked ? extentOf(die) : [Infinity, Infinity]);
  return (
    places &&
    onDie.flatMap((modules, island) => {
      const [x, y] = rooms[island].at;
      const by = {
        xUm: (places.left[island] - x) / GRID_PER_UM,
        yUm: (places.bottom[island] - y) / GRID_PER_UM,
      };
      return modules.map((module) => movedBy(module, by));
    })
  );
}
