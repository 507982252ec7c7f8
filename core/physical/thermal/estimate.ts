import type { ThermalPackage } from '../../model/physical/heat.ts';
import { GRID_PER_UM, type Size } from '../../model/physical/placement.ts';
import { range, sum } from '../../model/util/collections.ts';
import type { Spots } from '../floorplan/spots.ts';
import { METRES_PER_UM } from './network.ts';
import { impedance, nearLayersOf } from './series.ts';

const METRES_PER_UNIT = METRES_PER_UM / GRID_PER_UM;
/** The ratio of each Gaussian's wave number to that of the one before, and the most that are used. */
const RATIO = 3.5;
const MOST_GAUSSIANS = 6;
/** The hot spots are looked for among this many sources, which heat themselves the most. */
const CANDIDATES = 12;
const HOT_SPOTS = 4;
/** A hot spot whose rise is this share below the hottest counts 1/e as much. */
const SOFTNESS = 0.06;
/** A Gaussian is zero beyond this exponent. */
const NEGLIGIBLE = 10;

/**
 * The peak rise in closed form, for searches. The package's response to a point of heat (its Green's function)
 * is fitted with a sum of Gaussians, each source is a Gaussian of its own width and height, and the die's edges
 * are mirrors. The rise is a sum over pairs of sources, so a move can be judged without working it out afresh.
 */
export class HeatEstimate {
  /** `riseK` at the last `findHotSpots`. */
  lastRiseK = 0;
  /** The part of the rise that is the same all over the die, wherever the sources are. */
  readonly uniformRiseK: number;
  private readonly places: Spots;
  private readonly powersW: readonly number[];
  private readonly width: number;
  private readonly height: number;
  /** A variance is in square grid units, and a gain divided by a variance is in K/W. */
  private readonly gaussians: readonly { readonly variance: number; readonly gain: number }[];
  private hotSpots: readonly { readonly source: number; readonly share: number }[] = [];

  /** It reads `places` as they are at each call, so the caller may move them. */
  constructor(
    thermalPackage: ThermalPackage,
    die: Size,
    places: Spots,
    powersW: readonly number[],
  ) {
    this.places = places;
    this.powersW = powersW;
    this.width = die.widthUm * GRID_PER_UM;
    this.height = die.heightUm * GRID_PER_UM;
    const layers = nearLayersOf(thermalPackage);
    const areaM2 = this.width * this.height * METRES_PER_UNIT ** 2;
    const response = (waves: number): number =>
      impedance(layers, thermalPackage.toAmbientKPerW * areaM2, waves / METRES_PER_UNIT);
    // The wave numbers run from that of the die to that of the smallest source.
    const lowest = Math.PI / Math.max(this.width, this.height);
    const smallest = powersW.reduce(
      (least, _, source) => Math.min(least, places.width[source] * places.height[source]),
      this.width * this.height,
    );
    const highest = Math.PI / Math.sqrt(smallest);
    const count = Math.min(
      MOST_GAUSSIANS,
      1 + Math.ceil(Math.log(highest / lowest) / Math.log(RATIO)),
    );
    this.gaussians = range(count).map((index) => {
      const waves = lowest * RATIO ** index;
      const step = response(waves) - (index < count - 1 ? response(waves * RATIO) : 0);
      // This Gaussian's transform has fallen to a half midway between the two wave numbers.
      return {
        variance: (2 * Math.LN2) / (RATIO * waves ** 2),
        gain: step / (2 * Math.PI * METRES_PER_UNIT ** 2),
      };
    });
    this.uniformRiseK = (sum(powersW, Number) * (response(0) - response(lowest))) / areaM2;
  }

  /** Chooses the sources that `riseK` follows: the hottest as they now lie. Returns `riseK`. */
  findHotSpots(): number {
    const { places, powersW } = this;
    const alone = powersW.map((powerW, source) => powerW * this.between(source, source, places));
    const rises = range(powersW.length)
      .sort((a, b) => alone[b] - alone[a])
      .slice(0, CANDIDATES)
      .map((source) => ({ source, riseK: this.riseAt(source, places) }))
      .sort((a, b) => b.riseK - a.riseK)
      .slice(0, HOT_SPOTS);
    const weightOf = ({ riseK }: (typeof rises)[number]): number =>
      Math.exp((riseK / rises[0].riseK - 1) / SOFTNESS);
    const all = sum(rises, weightOf);
    const hotSpots = rises
      .map((one) => ({ source: one.source, riseK: one.riseK, share: weightOf(one) / all }))
      .filter(({ share }) => share > 0.02);
    this.hotSpots = hotSpots;
    return (this.lastRiseK = sum(hotSpots, ({ riseK, share }) => share * riseK));
  }

  /** A soft maximum of the hot spots' rises, above `uniformRiseK`. */
  get riseK(): number {
    return sum(this.hotSpots, ({ source, share }) => share * this.riseAt(source, this.places));
  }

  /** The part of `riseK` that depends on where one source is. */
  riseDueTo(source: number, places: Spots): number {
    let riseK = 0;
    for (const { source: hot, share } of this.hotSpots)
      riseK +=
        share *
        (hot === source
          ? this.riseAt(hot, places)
          : this.powersW[source] * this.between(hot, source, places));
    return riseK;
  }

  private riseAt(source: number, places: Spots): number {
    let riseK = 0;
    for (let other = 0; other < this.powersW.length; other++)
      if (this.powersW[other] > 0)
        riseK += this.powersW[other] * this.between(source, other, places);
    return riseK;
  }

  /** The mean rise of either source for each watt in the other. */
  private between(a: number, b: number, { left, bottom, width, height }: Spots): number {
    const ownX = (width[a] * width[a] + width[b] * width[b]) / 12;
    const ownY = (height[a] * height[a] + height[b] * height[b]) / 12;
    const xa = left[a] + width[a] / 2;
    const xb = left[b] + width[b] / 2;
    const ya = bottom[a] + height[a] / 2;
    const yb = bottom[b] + height[b] / 2;
    let total = 0;
    for (const { variance, gain } of this.gaussians) {
      const across = mirrored(xa, xb, this.width, ownX + variance);
      if (across === 0) break;
      total +=
        (gain * across * mirrored(ya, yb, this.height, ownY + variance)) /
        Math.sqrt((ownX + variance) * (ownY + variance));
    }
    return total;
  }
}

/** The value at `b` of a Gaussian about `a` and of its image in the nearer edge. */
function mirrored(a: number, b: number, side: number, variance: number): number {
  const direct = ((a - b) * (a - b)) / (2 * variance);
  if (direct > NEGLIGIBLE) return 0;
  const round = Math.min(a + b, 2 * side - a - b);
  const image = (round * round) / (2 * variance);
  return Math.exp(-direct) + (image > NEGLIGIBLE ? 0 : Math.exp(-image));
}
