import { GRID_PER_UM, type Rect, inGridUnits } from '../../model/physical/placement.ts';

/**
 * Rectangles by number, in flat arrays for the placer's inner loops. Unlike `Boxes` they are in
 * whole grid units, so that touching and overlapping are exact.
 */
export class Spots {
  readonly left: Float64Array;
  readonly bottom: Float64Array;
  readonly width: Float64Array;
  readonly height: Float64Array;

  constructor(count: number) {
    this.left = new Float64Array(count);
    this.bottom = new Float64Array(count);
    this.width = new Float64Array(count);
    this.height = new Float64Array(count);
  }

  get count(): number {
    return this.left.length;
  }

  set(piece: number, left: number, bottom: number, width: number, height: number): void {
    this.left[piece] = left;
    this.bottom[piece] = bottom;
    this.width[piece] = width;
    this.height[piece] = height;
  }

  copy(piece: number, from: Spots): void {
    this.set(piece, from.left[piece], from.bottom[piece], from.width[piece], from.height[piece]);
  }

  copyAll(from: Spots): this {
    for (let piece = 0; piece < this.count; piece++) this.copy(piece, from);
    return this;
  }

  setRect(piece: number, { xUm, yUm, widthUm, heightUm }: Rect): void {
    this.set(
      piece,
      inGridUnits(xUm),
      inGridUnits(yUm),
      inGridUnits(widthUm),
      inGridUnits(heightUm),
    );
  }

  get rects(): Rect[] {
    return Array.from(this.left, (left, piece) => ({
      xUm: left / GRID_PER_UM,
      yUm: this.bottom[piece] / GRID_PER_UM,
      widthUm: this.width[piece] / GRID_PER_UM,
      heightUm: this.height[piece] / GRID_PER_UM,
    }));
  }
}
