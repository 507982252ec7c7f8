// Where the buses run on a floorplan, for the window and for exported pictures.
import {
  type BusPlan,
  type Phase,
  type Transfer,
  type TransferPlan,
  isRowOfBlocks,
  segmentsOf,
} from '../../model/design/bus.ts';
import { type Point, type Rect, centreOf } from '../../model/physical/placement.ts';
import {
  greatest,
  leastBy,
  lookup,
  minOf,
  range,
  sum,
  unique,
} from '../../model/util/collections.ts';
import { distinctHue } from './palette.ts';

/** A horizontal stretch of a bus: across a switch or, in a block that has none, past the unit. */
interface Stretch {
  readonly leftUm: number;
  readonly rightUm: number;
  readonly yUm: number;
}

/**
 * By bus and block: the segment's path through its switches, wherever they are. Each starts where
 * the one before ends. A bus on which no value leaves its block has none.
 */
export function segmentPathsOf(plan: TransferPlan, places: ReadonlyMap<string, Rect>): Point[][][] {
  if (!isRowOfBlocks(plan)) return linkPathsOf(plan, places);
  return range(plan.style.count).map((bus) => {
    const own = plan.parts.filter((part) => part.bus === bus);
    if (own.length === 0) return [];
    const switched = plan.blocks.map((_, block) =>
      across(own.filter((part) => part.block === block).map(({ id }) => lookup(places, id))),
    );
    const paths = plan.blocks.map((unit, block) => {
      const { xUm, widthUm } = lookup(places, unit);
      const nearest = leastBy(own, (part) => Math.abs(part.block - block)).block;
      const { yUm } = switched[nearest][nearest > block ? 0 : switched[nearest].length - 1];
      const stretches =
        nearest === block ? switched[block] : [{ leftUm: xUm, rightUm: xUm + widthUm, yUm }];
      return stretches.flatMap(({ leftUm, rightUm, yUm }) => [
        { xUm: leftUm, yUm },
        { xUm: rightUm, yUm },
      ]);
    });
    const joint = (block: number): Point[] => {
      if (block === 0 || block === paths.length) return [];
      const [a, b] = [paths[block - 1][paths[block - 1].length - 1], paths[block][0]];
      return [{ xUm: (a.xUm + b.xUm) / 2, yUm: (a.yUm + b.yUm) / 2 }];
    };
    return paths.map((path, block) => [...joint(block), ...path, ...joint(block + 1)]);
  });
}

/**
 * Between islands a segment is drawn through its link, and a link's own bus from it to each island that it
 * reaches. Each has a landing in the islands at its ends, amid the registers that it serves there.
 */
function linkPathsOf(plan: TransferPlan, places: ReadonlyMap<string, Rect>): Point[][][] {
  const at = (id: string): Point => centreOf(lookup(places, id));
  const byBus = Map.groupBy(plan.transfers, ({ bus }) => bus);
  return (plan.links ?? []).map((links, bus) => {
    const ends = (byBus.get(bus) ?? []).flatMap(({ from, to, move }) => {
      const path = move?.path ?? [];
      return [
        ...(plan.isPointToPoint ? [] : [{ block: from, id: path[0] }]),
        { block: to[0], id: path[path.length - 1] },
      ];
    });
    const landings = new Map(
      [...Map.groupBy(ends, ({ block }) => block)].map(([block, own]) => {
        const mean = (axis: keyof Point): number => sum(own, ({ id }) => at(id)[axis]) / own.length;
        return [block, { xUm: mean('xUm'), yUm: mean('yUm') }];
      }),
    );
    if (landings.size === 0) return [];
    return links.map((link, segment) => {
      if (link === undefined) return [];
      return plan.style.segmented
        ? [lookup(landings, segment), at(link), lookup(landings, segment + 1)]
        : [...landings.values()].flatMap((landing) => [at(link), landing]);
    });
  });
}

/** The stretches from left to right, at one height if a horizontal line can cross every switch. */
function across(switches: readonly Rect[]): Stretch[] {
  const floorUm = greatest(switches, ({ yUm }) => yUm, -Infinity);
  const ceilingUm = minOf(switches.map(({ yUm, heightUm }) => yUm + heightUm));
  const isLevel = switches.some(({ heightUm }) => ceilingUm - floorUm >= heightUm / 2);
  return switches
    .toSorted((a, b) => a.xUm - b.xUm)
    .map((rect) => ({
      leftUm: rect.xUm,
      rightUm: rect.xUm + rect.widthUm,
      yUm: isLevel ? (floorUm + ceilingUm) / 2 : centreOf(rect).yUm,
    }));
}

/** By bus: its whole path. */
export function tracksOf(plan: BusPlan, places: ReadonlyMap<string, Rect>): Point[][] {
  return segmentPathsOf(plan, places).map((paths) => paths.flat());
}

/** The buses as they lie on the floorplan, from the top down. Those that nothing uses come last. */
export function busesDownward(plan: TransferPlan, places: ReadonlyMap<string, Rect>): number[] {
  // Between islands they have no one height.
  if (!isRowOfBlocks(plan)) return range(plan.style.count);
  const heights = tracksOf(plan, places).map((track) =>
    track.length > 0 ? sum(track, ({ yUm }) => yUm) / track.length : -1,
  );
  return range(plan.style.count).sort((a, b) => heights[b] - heights[a]);
}

export interface LitSegment {
  readonly bus: number;
  readonly block: number;
  readonly phase: Phase;
  readonly value: string;
  /** Whether the switch to the next block is closed. */
  readonly joinsNext: boolean;
  /** Between islands: the terminals that the value passes, which are drawn in place of the segment. */
  readonly path?: readonly string[];
}

export function litSegments(plan: TransferPlan, transfers: readonly Transfer[]): LitSegment[] {
  return transfers.flatMap((transfer) => {
    const { bus, phase, value, move } = transfer;
    const blocks = segmentsOf(plan, transfer);
    if (move) return { bus, block: blocks[0], phase, value, joinsNext: false, path: move.path };
    return blocks.map((block, at) => ({
      bus,
      block,
      phase,
      value,
      joinsNext: at < blocks.length - 1,
    }));
  });
}

/** A hue for each value. Those that travel at about the same time get very different ones. */
export function valueHues({ transfers }: TransferPlan): Map<string, number> {
  const values = unique(transfers.map(({ value }) => value));
  return new Map(values.map((value, index) => [value, Math.round(distinctHue(index))]));
}
