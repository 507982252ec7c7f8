import type { Rect } from '../../model/physical/placement.ts';

/** Rectangles by number, in flat arrays for the solvers' inner loops. */
export class Boxes {
  readonly left: Float64Array;
  readonly bottom: Float64Array;
  readonly right: Float64Array;
  readonly top: Float64Array;

  constructor(count: number) {
    this.left = new Float64Array(count);
    this.bottom = new Float64Array(count);
    this.right = new Float64Array(count);
    this.top = new Float64Array(count);
  }

  setAround(box: number, x: number, y: number, width: number, height: number): void {
    this.left[box] = x - width / 2;
    this.right[box] = x + width / 2;
    this.bottom[box] = y - height / 2;
    this.top[box] = y + height / 2;
  }

  set(box: number, { xUm, yUm, widthUm, heightUm }: Rect): void {
    this.setAround(box, xUm + widthUm / 2, yUm + heightUm / 2, widthUm, heightUm);
  }

  shift(dx: number, dy: number): void {
    for (let box = 0; box < this.left.length; box++) {
      this.left[box] += dx;
      this.right[box] += dx;
      this.bottom[box] += dy;
      this.top[box] += dy;
    }
  }

  clear(box: number): void {
    this.left[box] = this.bottom[box] = Infinity;
    this.right[box] = this.top[box] = -Infinity;
  }

  copy(box: number, from: Boxes): void {
    this.left[box] = from.left[box];
    this.bottom[box] = from.bottom[box];
    this.right[box] = from.right[box];
    this.top[box] = from.top[box];
  }

  /** Grows `box` to cover one of `others`. */
  cover(box: number, others: Boxes, other: number): void {
    const { left, bottom, right, top } = this;
    left[box] = Math.min(left[box], others.left[other]);
    bottom[box] = Math.min(bottom[box], others.bottom[other]);
    right[box] = Math.max(right[box], others.right[other]);
    top[box] = Math.max(top[box], others.top[other]);
  }

  halfPerimeterUm(box: number): number {
    return this.right[box] - this.left[box] + this.top[box] - this.bottom[box];
  }

  /** Half the perimeter of the box that encloses both: the longest wire between them. */
  spanUm(a: number, b: number): number {
    const { left, bottom, right, top } = this;
    // As max(p, q) is (p + q + |p − q|) / 2, this takes no branches; they would be mispredicted.
    const offsets =
      Math.abs(left[a] - left[b]) +
      Math.abs(right[a] - right[b]) +
      Math.abs(bottom[a] - bottom[b]) +
      Math.abs(top[a] - top[b]);
    return (
      (offsets +
        right[a] -
        left[a] +
        right[b] -
        left[b] +
        top[a] -
        bottom[a] +
        top[b] -
        bottom[b]) /
      2
    );
  }

  centreX(box: number): number {
    return (this.left[box] + this.right[box]) / 2;
  }

  centreY(box: number): number {
    return (this.bottom[box] + this.top[box]) / 2;
  }

  rect(box: number): Rect {
    const [xUm, yUm] = [this.left[box], this.bottom[box]];
    return { xUm, yUm, widthUm: this.right[box] - xUm, heightUm: this.top[box] - yUm };
  }
}
