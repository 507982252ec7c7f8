import type { Spots } from '../floorplan/spots.ts';
import type { Strips } from './strips.ts';

const MOST_WEIGHT = 1e9;

/** The price of overlapping. Each pair has a weight, which grows for as long as the pair will not part. */
export class Overlap {
  /** By piece: the price of its overlaps where it stands. */
  readonly load: Float64Array;
  /** The area in which pieces overlap, at the last `reweigh`. */
  area = Infinity;
  private readonly spots: Spots;
  private readonly strips: Strips;
  /** By piece: 1 over its side. Without this factor a small piece could hide in a large one for next to nothing. */
  private readonly perSide: Float64Array;
  private readonly weights: Float32Array;
  /** The pairs whose weights are above 1. */
  private raised: number[] = [];
  private readonly isFixed: readonly boolean[];

  constructor(spots: Spots, strips: Strips, isFixed: readonly boolean[]) {
    this.spots = spots;
    this.strips = strips;
    this.isFixed = isFixed;
    this.load = new Float64Array(spots.count);
    this.perSide = spots.width.map((width, piece) => 1 / Math.sqrt(width * spots.height[piece]));
    this.weights = new Float32Array(spots.count ** 2).fill(1);
    this.reweigh(1, 1);
  }

  /**
   * The price of a piece's overlaps in `spots`, with all but `except`. `spread` times each is added
   * to the other's load.
   */
  of(piece: number, spots: Spots, except: number, spread = 0): number {
    const { strips, load } = this;
    const left = spots.left[piece];
    const bottom = spots.bottom[piece];
    const count = strips.near(
      left,
      bottom,
      left + spots.width[piece],
      bottom + spots.height[piece],
    );
    let total = 0;
    for (let index = 0; index < count; index++) {
      const other = strips.found[index];
      if (other === piece || other === except) continue;
      const price = this.between(piece, other, spots);
      total += price;
      if (spread !== 0) load[other] += spread * price;
    }
    return total;
  }

  between(a: number, b: number, spots: Spots): number {
    const area = shared(a, b, spots);
    return area === 0
      ? 0
      : area * (this.perSide[a] + this.perSide[b]) * this.weights[a * spots.count + b];
  }

  /** Raises the weights of the pairs that overlap, lets the others decay, and recomputes every load. */
  reweigh(rise: number, fall: number): void {
    const { spots, strips, weights, load, isFixed } = this;
    const { count, left, bottom, width, height } = spots;
    const setWeight = (a: number, b: number, weight: number): number =>
      (weights[a * count + b] = weights[b * count + a] = weight);
    this.raised = this.raised.filter((pair) => {
      const [a, b] = [Math.floor(pair / count), pair % count];
      return shared(a, b, spots) > 0 || setWeight(a, b, Math.max(1, weights[pair] * fall)) > 1;
    });
    this.area = 0;
    load.fill(0);
    for (let a = 0; a < count; a++) {
      const near = strips.near(left[a], bottom[a], left[a] + width[a], bottom[a] + height[a]);
      for (let index = 0; index < near && strips.found[index] < a; index++) {
        const b = strips.found[index];
        const area = isFixed[a] && isFixed[b] ? 0 : shared(a, b, spots);
        if (area === 0) continue;
        if (rise > 1 && weights[a * count + b] === 1) this.raised.push(a * count + b);
        setWeight(a, b, Math.min(MOST_WEIGHT, weights[a * count + b] * rise));
        const price = this.between(a, b, spots);
        this.area += area;
        load[a] += price;
        load[b] += price;
      }
    }
  }
}

function shared(a: number, b: number, { left, bottom, width, height }: Spots): number {
  // As in `Boxes`, absolute values stand in for comparisons, which would be mispredicted.
  const dx = left[a] - left[b];
  const across = width[a] + width[b] - Math.abs(dx) - Math.abs(dx + width[a] - width[b]);
  const dy = bottom[a] - bottom[b];
  const up = height[a] + height[b] - Math.abs(dy) - Math.abs(dy + height[a] - height[b]);
  return ((across + Math.abs(across)) * (up + Math.abs(up))) / 16;
}
