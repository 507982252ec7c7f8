// Where the buses run on a floorplan, for the window and for exported pictures.
import { type BusPlan, type Phase, type Transfer, segmentsOf } from './bus.ts';
import { indexBy, lookup, range, sum } from './collections.ts';
import { distinctHue } from './palette.ts';
import { type Point, type Rect, centreOf, enclosing } from './placement.ts';

/** By bus: the ends of its segments, one more than there are blocks. A bus that nothing uses has none. */
export function tracksOf(
  { style, blocks, parts }: BusPlan,
  places: ReadonlyMap<string, Rect>,
): Point[][] {
  const byBlock = Map.groupBy(parts, ({ block }) => block);
  const outlines = blocks.map((_, block) =>
    enclosing(lookup(byBlock, block).map(({ id }) => lookup(places, id))),
  );
  const edges = range(blocks.length + 1).map((edge) => {
    const [left, right] = [outlines[edge - 1], outlines[edge]] as (Rect | undefined)[];
    const sides = [...(left ? [left.xUm + left.widthUm] : []), ...(right ? [right.xUm] : [])];
    return sum(sides, Number) / sides.length;
  });
  return range(style.count).map((bus) => {
    const heights = parts
      .filter((part) => part.bus === bus)
      .map(({ id }) => centreOf(lookup(places, id)).yUm)
      .sort((a, b) => a - b);
    return heights.length > 0
      ? edges.map((xUm) => ({ xUm, yUm: heights[heights.length >> 1] }))
      : [];
  });
}

export interface LitSegment {
  readonly bus: number;
  readonly block: number;
  readonly phase: Phase;
  readonly value: string;
  /** Whether the switch to the next block is closed. */
  readonly joinsNext: boolean;
}

export function litSegments(plan: BusPlan, transfers: readonly Transfer[]): LitSegment[] {
  return transfers.flatMap((transfer) => {
    const { bus, phase, value } = transfer;
    return segmentsOf(plan, transfer).map((block, index, all) => ({
      bus,
      block,
      phase,
      value,
      joinsNext: index < all.length - 1,
    }));
  });
}

/** A hue for each value. Those that travel at about the same time get very different ones. */
export function valueHues({ transfers }: BusPlan): Map<string, number> {
  return new Map(
    [...indexBy(transfers, ({ value }) => value).keys()].map((value, index) => [
      value,
      Math.round(distinctHue(index)),
    ]),
  );
}
