import type { Figures } from '../../model/library/figures.ts';
import { type ShapeRule, shapesOf } from '../../model/physical/block-shapes.ts';
import { GRID_PER_UM, type Size } from '../../model/physical/placement.ts';
import { memoised, unique } from '../../model/util/collections.ts';

/** 0 is x, so parts along it stand side by side; 1 is y, so they are stacked. */
export type Axis = 0 | 1;
export const AXES = [0, 1] as const;

const MOST_POINTS = 25;

function upToGrid(lengthUm: number): number {
  return Math.ceil(lengthUm * GRID_PER_UM) / GRID_PER_UM;
}

export function haloOf(figures: Figures): number {
  return upToGrid(figures.haloUm);
}

/** The shapes that a module's body can take, narrowest first. */
export function bodyShapes({ areaUm2, shapes }: Pick<Figures, 'areaUm2' | 'shapes'>): Size[] {
  const ratios = unique(shapes.flatMap((ratio) => [ratio, 1 / ratio])).sort((a, b) => a - b);
  return ratios.map((ratio) => ({
    widthUm: upToGrid(Math.sqrt(areaUm2 * ratio)),
    heightUm: upToGrid(Math.sqrt(areaUm2 / ratio)),
  }));
}

const BLOCK_RATIOS = [1, 1.25, 1.5, 2, 3, 4, 6];

/**
 * The shapes that a block's rule allows. Without one it may stay, rotate, or take a round ratio at
 * the same area.
 */
export function blockShapes({ widthUm, heightUm }: Size, shapeRule: ShapeRule | undefined): Size[] {
  if (shapeRule) return shapesOf(shapeRule, { widthUm, heightUm });
  const ratio = Math.max(widthUm / heightUm, heightUm / widthUm);
  const others = bodyShapes({
    areaUm2: widthUm * heightUm,
    shapes: BLOCK_RATIOS.filter((other) => Math.abs(other / ratio - 1) > 0.01),
  });
  const turned = widthUm === heightUm ? [] : [{ widthUm: heightUm, heightUm: widthUm }];
  return [{ widthUm, heightUm }, ...turned, ...others].sort((a, b) => a.widthUm - b.widthUm);
}

let stamps = 0;

/**
 * A shape function: the outlines that something fits in, narrowest and tallest first.
 * A curve is refilled in place, because the annealer rebuilds thousands of them a second.
 */
export class ShapeCurve {
  count = 0;
  /** Changes whenever the points do, so that what was built from them can tell. */
  stamp = 0;
  /** Width and height of point k, at 2k and 2k + 1. The first fraction makes V8 store them unboxed. */
  readonly sizes: number[] = [0.5];
  /** Where point k came from, at 2k and 2k + 1. */
  readonly origins: number[] = [];

  /** A module's shapes with its halo, or no shape at all for one that is absent. Shared: never refill it. */
  static of(figures: Figures | undefined): ShapeCurve {
    return figures ? moduleCurveOf(figures) : EMPTY;
  }

  static ofSizes(narrowestFirst: readonly Size[]): ShapeCurve {
    const curve = new ShapeCurve();
    curve.begin();
    for (const { widthUm, heightUm } of narrowestFirst) curve.add(widthUm, heightUm, 0, 0);
    return curve;
  }

  /** Stockmeyer's merge of two parts along an axis. Origins are a point of each part. */
  setJoined(first: ShapeCurve, second: ShapeCurve, along: Axis): this {
    this.begin();
    const across = 1 - along;
    // Start with both parts at their thickest across the axis, and thin whichever is thicker.
    const direction = along === 0 ? 1 : -1;
    let i = along === 0 ? 0 : first.count - 1;
    let j = along === 0 ? 0 : second.count - 1;
    while (i >= 0 && j >= 0 && i < first.count && j < second.count) {
      const length = first.sizes[2 * i + along] + second.sizes[2 * j + along];
      const a = first.sizes[2 * i + across];
      const b = second.sizes[2 * j + across];
      const thickness = Math.max(a, b);
      this.add(along === 0 ? length : thickness, along === 0 ? thickness : length, i, j);
      if (a >= b) i += direction;
      if (b >= a) j += direction;
    }
    if (along === 1) this.reverse();
    return this.thin();
  }

  /** The best of several arrangements. Origins are an arrangement and a point of it. */
  setEnvelope(curves: readonly ShapeCurve[]): this {
    this.begin();
    const next = curves.map(() => 0);
    for (let lowest = Infinity; ;) {
      let narrowest = -1;
      let width = Infinity;
      let height = Infinity;
      for (let index = 0; index < curves.length; index++) {
        const { sizes, count } = curves[index];
        while (next[index] < count && sizes[2 * next[index] + 1] >= lowest) next[index]++;
        if (next[index] === count) continue;
        const w = sizes[2 * next[index]];
        const h = sizes[2 * next[index] + 1];
        if (w > width || (w === width && h >= height)) continue;
        narrowest = index;
        width = w;
        height = h;
      }
      if (narrowest < 0) return this.thin();
      this.add(width, height, narrowest, next[narrowest]);
      lowest = height;
    }
  }

  private begin(): void {
    this.count = 0;
    this.stamp = ++stamps;
  }

  private add(width: number, height: number, firstOrigin: number, secondOrigin: number): void {
    const at = 2 * this.count++;
    this.sizes[at] = width;
    this.sizes[at + 1] = height;
    this.origins[at] = firstOrigin;
    this.origins[at + 1] = secondOrigin;
  }

  private reverse(): void {
    const { sizes, origins } = this;
    for (let low = 0, high = 2 * this.count - 2; low < high; low += 2, high -= 2) {
      for (let half = 0; half < 2; half++) {
        const size = sizes[low + half];
        const origin = origins[low + half];
        sizes[low + half] = sizes[high + half];
        origins[low + half] = origins[high + half];
        sizes[high + half] = size;
        origins[high + half] = origin;
      }
    }
  }

  private thin(): this {
    const { count, sizes, origins } = this;
    if (count <= MOST_POINTS) return this;
    this.count = 0;
    for (let kept = 0; kept < MOST_POINTS; kept++) {
      const at = 2 * Math.round((kept * (count - 1)) / (MOST_POINTS - 1));
      this.add(sizes[at], sizes[at + 1], origins[at], origins[at + 1]);
    }
    return this;
  }
}

const EMPTY = new ShapeCurve();
const moduleCurveOf = memoised((figures: Figures): ShapeCurve => {
  const marginUm = 2 * haloOf(figures);
  const rooms = bodyShapes(figures).map(({ widthUm, heightUm }) => ({
    widthUm: widthUm + marginUm,
    heightUm: heightUm + marginUm,
  }));
  return ShapeCurve.ofSizes(rooms);
});
