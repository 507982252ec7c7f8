// Which of the cooler versions of a design is worth its price.
import { type HandWork, lostHandWork } from '../design/hand-work.ts';
import { formatCelsius, formatKelvin } from '../physical/heat.ts';
import { greatest, leastBy } from '../util/collections.ts';
import { type Analysed, type Analysis, riseOf } from './analysis.ts';

/** A smaller drop of the peak is not worth a new floorplan, unless a limit asks for it. */
const LEAST_GAIN_K = 0.1;
/** Each per cent of area × clock has to take at least so many per cent off the rise. */
const LEAST_RETURN = 0.25;
/** Peaks that differ by less than this share of the rise are as cool as each other. */
const AS_COOL = 0.02;

/** What a version is judged by. */
export type Version = Pick<Analysis, 'peakC' | 'areaUm2' | 'clockNs' | 'brokenLimits'>;

export interface CoolingAdvice {
  /** The index of the version to take, or null if the design is best left as it is. */
  readonly recommended: number | null;
  /** Why, in a sentence or two. */
  readonly reason: string;
  /** By version: the index of one that is as cool for no more area and no longer a clock, or null. */
  readonly dominatedBy: readonly (number | null)[];
}

interface RatedVersion extends Version {
  readonly index: number;
  readonly gainK: number;
  /** By what share area × clock grows. */
  readonly price: number;
  readonly meetsLimit: boolean;
  /** Whether it breaks no more of the other constraints than the design does. */
  readonly isAllowed: boolean;
}

/** With a limit, the cheapest version that meets it; without one, the knee of the trade-off. */
export function chooseCooling(
  present: Version,
  versions: readonly Version[],
  riseK: number,
  limitC?: number,
): CoolingAdvice {
  const meets = ({ peakC }: Version): boolean => peakC <= (limitC ?? Infinity);
  const othersBroken = (one: Version): number => one.brokenLimits.length - (meets(one) ? 0 : 1);
  const offers = versions.map((version, index): RatedVersion => ({
    ...version,
    index,
    gainK: present.peakC - version.peakC,
    price: (version.areaUm2 * version.clockNs) / (present.areaUm2 * present.clockNs) - 1,
    meetsLimit: meets(version),
    isAllowed: othersBroken(version) <= othersBroken(present),
  }));
  const dominatedBy = offers.map((offer) => {
    const better = offers.filter((other) => dominates(other, offer, AS_COOL * riseK));
    return better.length > 0 ? cheapest(better).index : null;
  });
  const advise = (offer: RatedVersion | undefined, reason: string): CoolingAdvice => ({
    recommended: offer?.index ?? null,
    reason,
    dominatedBy,
  });

  const front = offers.filter(({ index, isAllowed }) => isAllowed && dominatedBy[index] === null);
  const worthwhile = front.filter(
    ({ gainK, price }) => gainK >= LEAST_GAIN_K && gainK / riseK >= LEAST_RETURN * price,
  );
  if (limitC === undefined)
    return worthwhile.length > 0
      ? advise(
          kneeOf(worthwhile),
          'The recommended version is the knee of the trade-off: beyond it, each kelvin costs more area and clock.',
        )
      : advise(undefined, `Nothing is worth buying: ${whyNot(offers, riseK)}.`);

  const limit = `the limit of ${limitC} °C`;
  const meeting = meets(present)
    ? worthwhile.filter(({ price }) => price <= 0)
    : front.filter(({ meetsLimit }) => meetsLimit);
  if (meeting.length > 0)
    return advise(
      cheapest(meeting),
      `The recommended version is the cheapest that meets ${limit}, by area and clock together.`,
    );
  if (meets(present))
    return advise(
      undefined,
      `Nothing is worth buying: at ${formatCelsius(present.peakC, 1)} the design already meets ${limit}.`,
    );
  const missed = `No version meets ${limit}${offers.some(({ meetsLimit }) => meetsLimit) ? ' within the other constraints' : ''}`;
  return worthwhile.length > 0
    ? advise(
        leastBy(worthwhile, ({ peakC }) => peakC),
        `${missed}. The recommended one comes closest at a fair price.`,
      )
    : advise(undefined, `${missed}, and nothing is worth buying: ${whyNot(offers, riseK)}.`);
}

export function adviseCooling(present: Analysed, remedies: readonly Analysed[]): CoolingAdvice {
  return chooseCooling(
    present.analysis,
    remedies.map(({ analysis }) => analysis),
    riseOf(present.analysis),
    present.design.constraints.maxTempC,
  );
}

function dominates(one: RatedVersion, other: RatedVersion, toleranceK: number): boolean {
  const isNoWorse =
    one.peakC <= other.peakC + toleranceK &&
    one.areaUm2 <= other.areaUm2 &&
    one.clockNs <= other.clockNs &&
    one.meetsLimit >= other.meetsLimit &&
    one.isAllowed >= other.isAllowed;
  return isNoWorse && (one.price < other.price || one.peakC < other.peakC);
}

function cheapest(offers: readonly RatedVersion[]): RatedVersion {
  return leastBy(offers, ({ price }) => price);
}

/** The version farthest above the straight line from the design as it is to the dearest and coolest. */
function kneeOf(offers: readonly RatedVersion[]): RatedVersion {
  const mostGainK = greatest(offers, ({ gainK }) => gainK);
  const mostPrice = greatest(offers, ({ price }) => price) || 1;
  return leastBy(offers, ({ gainK, price }) => Math.max(price, 0) / mostPrice - gainK / mostGainK);
}

function whyNot(offers: readonly RatedVersion[], riseK: number): string {
  const kelvin = (value: number): string =>
    value < 0.01 ? 'less than 0.01 K' : formatKelvin(value).slice(1);
  if (offers.length === 0) return 'no cooler version was found';
  const gainK = greatest(offers, (offer) => offer.gainK);
  if (gainK < LEAST_GAIN_K)
    return `the die is ${kelvin(riseK)} above the ambient, and the coolest version takes off ${kelvin(gainK)}`;
  return offers.some(({ isAllowed }) => isAllowed)
    ? 'the versions cost far more area and clock than they take off the rise'
    : 'every version breaks another constraint';
}

/** The hand work that taking a version would lose. */
export function handWorkLostTo(version: Analysed, present: Analysed): HandWork {
  return lostHandWork(present.design.placement, version.design.placement);
}
