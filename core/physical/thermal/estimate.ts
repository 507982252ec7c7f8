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
/** A source is no candidate if it heats itself by less than this share of what the first does. */
const LEAST_OWN_RISE = 0.3;
const HOT_SPOTS = 4;
/** A hot spot whose rise is this share below the hottest counts 1/e as much. */
const SOFTNESS = 0.06;
/** A hot spot with less weight than this is not followed. */
const LEAST_SHARE = 0.02;
/** A Gaussian is zero beyond this exponent. */
const NEGLIGIBLE = 10;
/** The table of the exponential has this many samples for each unit of the exponent. */
const SAMPLES = 32;

interface HotSpot {
  readonly source: number;
  riseK: number;
  /** Its weight in the soft maximum. */
  share: number;
}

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
  /** Those that have power. */
  private readonly sources: number[] = [];
  private readonly width: number;
  private readonly height: number;
  /** By Gaussian, widest first. A variance is in square grid units, and a gain divided by a variance is in K/W. */
  private readonly variances: number[] = [];
  private readonly gains: number[] = [];
  private hotSpots: readonly HotSpot[] = [];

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
    let smallest = this.width * this.height;
    let totalW = 0;
    for (let source = 0; source < powersW.length; source++) {
      smallest = Math.min(smallest, places.width[source] * places.height[source]);
      totalW += powersW[source];
      if (powersW[source] > 0) this.sources.push(source);
    }
    const highest = Math.PI / Math.sqrt(smallest);
    const count = Math.min(
      MOST_GAUSSIANS,
      1 + Math.ceil(Math.log(highest / lowest) / Math.log(RATIO)),
    );
    let rest = response(lowest);
    this.uniformRiseK = (totalW * (response(0) - rest)) / areaM2;
    for (let index = 0, waves = lowest; index < count; index++, waves *= RATIO) {
      const finer = index < count - 1 ? response(waves * RATIO) : 0;
      // This Gaussian's transform has fallen to a half midway between the two wave numbers.
      this.variances.push((2 * Math.LN2) / (RATIO * waves ** 2));
      this.gains.push((rest - finer) / (2 * Math.PI * METRES_PER_UNIT ** 2));
      rest = finer;
    }
  }

  /** Chooses the sources that `riseK` follows: the hottest as they now lie. Returns `riseK`. */
  findHotSpots(): number {
    const { places, powersW, sources } = this;
    const rises = sources.map((source) => ({
      source,
      riseK: powersW[source] * this.between(source, source, places),
      share: 0,
    }));
    const candidates = hottestFirst(rises, CANDIDATES).filter(
      ({ riseK }) => riseK >= LEAST_OWN_RISE * rises[0].riseK,
    );
    // Heating is mutual, so each pair is worked out once.
    for (let index = 0; index < candidates.length; index++) {
      const one = candidates[index];
      for (let later = index + 1; later < rises.length; later++) {
        const other = rises[later];
        const perW = this.between(one.source, other.source, places);
        one.riseK += powersW[other.source] * perW;
        other.riseK += powersW[one.source] * perW;
      }
    }
    const hottest = hottestFirst(candidates, HOT_SPOTS);
    for (const one of hottest) one.share = Math.exp((one.riseK / hottest[0].riseK - 1) / SOFTNESS);
    const all = sum(hottest, ({ share }) => share);
    for (const one of hottest) one.share /= all;
    this.hotSpots = hottest.filter(({ share }) => share > LEAST_SHARE);
    return (this.lastRiseK = sum(this.hotSpots, ({ riseK, share }) => share * riseK));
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
    for (const other of this.sources)
      riseK += this.powersW[other] * this.between(source, other, places);
    return riseK;
  }

  /** The mean rise of either source for each watt in the other. */
  private between(a: number, b: number, { left, bottom, width, height }: Spots): number {
    const { variances, gains } = this;
    const ownX = (width[a] * width[a] + width[b] * width[b]) / 12;
    const ownY = (height[a] * height[a] + height[b] * height[b]) / 12;
    const xa = left[a] + width[a] / 2;
    const xb = left[b] + width[b] / 2;
    const ya = bottom[a] + height[a] / 2;
    const yb = bottom[b] + height[b] / 2;
    // Half the squared distances from b to a, and to a's images in the nearer edges.
    const directX = (xa - xb) ** 2 / 2;
    const directY = (ya - yb) ** 2 / 2;
    const imageX = (this.width - Math.abs(xa + xb - this.width)) ** 2 / 2;
    const imageY = (this.height - Math.abs(ya + yb - this.height)) ** 2 / 2;
    let total = 0;
    for (let index = 0; index < variances.length; index++) {
      const varianceX = ownX + variances[index];
      const varianceY = ownY + variances[index];
      const product = varianceX * varianceY;
      // The later Gaussians are narrower still.
      if (directX * varianceY + directY * varianceX > NEGLIGIBLE * product) break;
      const inverse = 1 / product;
      const perX = varianceY * inverse;
      const perY = varianceX * inverse;
      total +=
        gains[index] *
        Math.sqrt(inverse) *
        (decay(directX * perX) + decay(imageX * perX)) *
        (decay(directY * perY) + decay(imageY * perY));
    }
    return total;
  }
}

const DECAYS = Float64Array.from(range(NEGLIGIBLE * SAMPLES + 1), (at) => Math.exp(-at / SAMPLES));

/** e^−x, interpolated in a table, since `Math.exp` would take most of the time. */
function decay(x: number): number {
  const position = x * SAMPLES;
  if (!(position < NEGLIGIBLE * SAMPLES)) return 0;
  const below = position | 0;
  return DECAYS[below] + (position - below) * (DECAYS[below + 1] - DECAYS[below]);
}

/** Moves the `count` hottest to the front, in order, and returns them. It is quicker than a whole sort. */
function hottestFirst(spots: HotSpot[], count: number): HotSpot[] {
  for (let front = 0; front < Math.min(count, spots.length); front++) {
    let best = front;
    for (let at = front + 1; at < spots.length; at++)
      if (spots[at].riseK > spots[best].riseK) best = at;
    const hottest = spots[best];
    spots[best] = spots[front];
    spots[front] = hottest;
  }
  return spots.slice(0, count);
}
