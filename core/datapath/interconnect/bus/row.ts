import type { BlockPart, BusPlan } from '../../../model/design/bus.ts';
import { CONTROLLER_ID } from '../../../model/design/controller.ts';
import type { Figures } from '../../../model/library/figures.ts';
import {
  type PlacedModule,
  type Placement,
  type Size,
  areaOf,
  movedBy,
  onGrid,
} from '../../../model/physical/placement.ts';
import { greatest, leastBy, lookup, range, sum } from '../../../model/util/collections.ts';
import { bodyShapes, haloOf } from '../../../physical/floorplan/shape-curve.ts';
import { type Item, Skyline, topOf } from '../../../physical/floorplan/skyline.ts';
import { ABOVE, BELOW, PER_LENGTH, WIDENING } from './tuning.ts';

interface BusBlock {
  readonly unit: Item;
  /** What stays on the unit's side of the tracks, and what would rather be on the other. */
  readonly inputs: readonly Item[];
  readonly storage: readonly Item[];
  /** By bus: its switches. */
  readonly tracks: readonly Skyline[];
}

interface Column {
  readonly above: Skyline;
  readonly below: Skyline;
  readonly widthUm: number;
}

/**
 * The bus blocks side by side, with the tracks running through them all. Units stand above the tracks, and registers
 * below as far as there is room. `gap` separates the bus blocks, as a share of their width.
 */
export function rowFloorplan(
  plan: BusPlan,
  figures: ReadonlyMap<string, Figures>,
  aspect: number | undefined,
  gap = 0,
): Omit<Placement, 'pins'> {
  const blocks = blocksOf(plan, figures);
  const trackHeights = range(plan.style.count).map((bus) =>
    greatest(blocks, ({ tracks }) => tracks[bus].heightUm),
  );
  const tallestUm = greatest(blocks.flatMap(itemsOf), ({ rooms }) => rooms[0].heightUm);
  const candidates = ABOVE.flatMap((up) =>
    BELOW.map((down) => {
      const columns = blocks.map((block) =>
        narrowest(block, up * tallestUm, up * down * tallestUm),
      );
      const widths = columns.map(({ widthUm }) => onGrid((1 + gap) * widthUm));
      const [belowUm, aboveUm] = (['below', 'above'] as const).map((side) =>
        greatest(columns, (column) => column[side].heightUm),
      );
      const heightUm = belowUm + sum(trackHeights, Number) + aboveUm;
      const die = padded({ widthUm: sum(widths, Number), heightUm }, aspect);
      return { columns, widths, belowUm, die };
    }),
  );
  const { columns, widths, belowUm, die } = leastBy(
    candidates,
    (one) => Math.log(areaOf(one.die)) + PER_LENGTH * Math.log(one.die.widthUm),
  );

  const floorOf = (bus: number): number => belowUm + sum(trackHeights.slice(0, bus), Number);
  const modules = columns.flatMap(({ above, below }, block) => {
    const put = (pile: Skyline, yUm: number, own = pile.modules): PlacedModule[] => {
      const by = {
        xUm: onGrid(sum(widths.slice(0, block), Number) + (widths[block] - pile.widthUm) / 2),
        yUm: onGrid(yUm),
      };
      return own.map((module) => movedBy(module, by));
    };
    const mirrored = below.modules.map((module) => ({ ...module, yUm: -topOf(module) }));
    return [
      ...put(above, floorOf(plan.style.count)),
      ...put(below, belowUm, mirrored),
      ...blocks[block].tracks.flatMap((track, bus) =>
        put(track, floorOf(bus) + (trackHeights[bus] - track.heightUm) / 2),
      ),
    ];
  });
  return { die, dieLocked: false, modules };
}

function blocksOf(
  { blocks, parts, style }: BusPlan,
  figures: ReadonlyMap<string, Figures>,
): BusBlock[] {
  const itemOf = (id: string): Item => {
    const haloUm = haloOf(lookup(figures, id));
    const flattestFirst = bodyShapes(lookup(figures, id)).reverse();
    return {
      id,
      haloUm,
      rooms: flattestFirst.map(({ widthUm, heightUm }) => ({
        widthUm: widthUm + 2 * haloUm,
        heightUm: heightUm + 2 * haloUm,
      })),
    };
  };
  return blocks.map((unit, block) => {
    const own = (wanted: (part: BlockPart) => boolean): Item[] =>
      parts.filter((part) => part.block === block && wanted(part)).map(({ id }) => itemOf(id));
    const tracks = range(style.count).map((bus) => {
      const track = new Skyline(Infinity);
      for (const item of own((part) => part.bus === bus))
        track.put(item, { xUm: track.widthUm, yUm: 0, ...item.rooms[item.rooms.length >> 1] });
      return track;
    });
    const controller = block === blocks.length >> 1 ? [itemOf(CONTROLLER_ID)] : [];
    return {
      unit: itemOf(unit),
      inputs: own(({ role }) => role === 'input' || role === 'latch'),
      storage: [...controller, ...own(({ role }) => role === 'storage')],
      tracks,
    };
  });
}

function itemsOf({ unit, inputs, storage }: BusBlock): Item[] {
  return [unit, ...inputs, ...storage];
}

/** The narrowest column that a bus block is found to fit. */
function narrowest(block: BusBlock, aboveUm: number, belowUm: number): Column {
  const tracksUm = greatest(block.tracks, ({ widthUm }) => widthUm);
  const areaUm2 = sum(itemsOf(block), ({ rooms }) => areaOf(rooms[rooms.length >> 1]));
  const largestFirst = (items: readonly Item[]): Item[] =>
    items.toSorted((a, b) => areaOf(b.rooms[0]) - areaOf(a.rooms[0]));
  for (let mostUm = Math.max(tracksUm, areaUm2 / (aboveUm + belowUm)); ; mostUm *= WIDENING) {
    const [above, below] = [new Skyline(mostUm), new Skyline(mostUm)];
    const drop = (item: Item, side: Skyline): boolean => {
      const room = side.lowest(item, side === above ? aboveUm : belowUm);
      if (room) side.put(item, room);
      return room !== undefined;
    };
    // Operands pass their registers on their way from the tracks to the unit.
    const fits =
      largestFirst(block.inputs).every((item) => drop(item, above)) &&
      drop(block.unit, above) &&
      largestFirst(block.storage).every((item) => drop(item, below) || drop(item, above));
    if (fits) return { above, below, widthUm: Math.max(tracksUm, above.widthUm, below.widthUm) };
  }
}

function padded({ widthUm, heightUm }: Size, aspect = widthUm / heightUm): Size {
  return {
    widthUm: onGrid(Math.max(widthUm, heightUm * aspect)),
    heightUm: onGrid(Math.max(heightUm, widthUm / aspect)),
  };
}
