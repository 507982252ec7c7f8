import { leastBy } from '../util/collections.ts';

export const STYLES = ['non-pipelined', 'pipelined'] as const;
export type Style = (typeof STYLES)[number];

/** The time is that from one run's start to the next one's. */
export interface AreaTime {
  readonly timeNs: number;
  readonly areaUm2: number;
}

export interface Estimate {
  readonly steps: number;
  readonly clockNs: number;
  readonly latencyNs: number;
  /** With a pipeline's flushes. */
  readonly intervalNs: number;
  readonly areaUm2: number;
  readonly registers: number;
  /** Counted as two-input multiplexers, one word wide. */
  readonly muxes: number;
  readonly partsUm2: Readonly<
    Record<'units' | 'registers' | 'muxes' | 'controller' | 'wiring', number>
  >;
}

/**
 * An allocation from one set of modules, each unit shared over `period` steps. Its own area and
 * time count only the units, as if they were always busy.
 */
export interface Outline extends AreaTime {
  readonly style: Style;
  /** An index into the prediction's `sets`. */
  readonly set: number;
  readonly period: number;
  readonly clockNs: number;
  /** By module. */
  readonly units: Readonly<Record<string, number>>;
  readonly utilisation: Readonly<Record<string, number>>;
  readonly estimate: Estimate;
}

export interface Prediction {
  /** Why some options do not change it. */
  readonly notes?: readonly string[];
  /** By area × time of their pipelines, the least first. */
  readonly sets: readonly {
    readonly modules: readonly string[];
    readonly clockNs: number;
    readonly criticalNs: number;
    readonly areaTime: number;
    /** Whether no module could be smaller without lengthening the clock. */
    readonly isLean: boolean;
  }[];
  /** No design of any modules has a shorter latency. */
  readonly leastLatencyNs: number;
  /** Lower bounds on area, in order of time. Pipelines are left out where the loops cannot be unrolled. */
  readonly bounds: Readonly<Record<Style, readonly AreaTime[]>>;
  readonly outlines: readonly Outline[];
}

export interface Needs {
  readonly maxLatencyNs?: number;
  readonly maxIntervalNs?: number;
  readonly maxAreaUm2?: number;
}

export interface Suitability {
  readonly style: Style;
  /** Only `ruled out` is proven. */
  readonly verdict: 'likely' | 'unlikely' | 'ruled out';
  /** The smallest that is estimated to meet limits on time, or else the fastest within the area. */
  readonly outline: Outline | null;
}

/** Estimates that are closer than this do not tell the styles apart, so the simpler one goes first. */
const PIPELINE_MARGIN = 1.02;

/** How each style would meet some limits, the better first. */
export function suitability(
  { bounds, outlines, leastLatencyNs }: Prediction,
  needs: Needs,
): Suitability[] {
  const { maxLatencyNs = Infinity, maxIntervalNs = Infinity, maxAreaUm2 = Infinity } = needs;
  const isTimed = Math.min(maxLatencyNs, maxIntervalNs) < Infinity;
  const cost = ({ estimate: { areaUm2, latencyNs } }: Outline): number =>
    isTimed ? areaUm2 : maxAreaUm2 < Infinity ? latencyNs : areaUm2 * latencyNs;
  const judged = STYLES.filter((style) => bounds[style].length > 0).map((style): Suitability => {
    const timeNs = Math.min(maxIntervalNs, maxLatencyNs);
    const fitting = outlines.filter(
      ({ style: own, estimate }) =>
        own === style &&
        estimate.latencyNs <= maxLatencyNs &&
        estimate.intervalNs <= maxIntervalNs &&
        estimate.areaUm2 <= maxAreaUm2,
    );
    if (fitting.length > 0) return { style, verdict: 'likely', outline: leastBy(fitting, cost) };
    const boundUm2 = bounds[style].find((point) => point.timeNs >= timeNs)?.areaUm2 ?? 0;
    const isTooSoon = (style === 'pipelined' ? maxLatencyNs : timeNs) < leastLatencyNs;
    return {
      style,
      verdict: isTooSoon || boundUm2 > maxAreaUm2 ? 'ruled out' : 'unlikely',
      outline: null,
    };
  });
  const rank = ({ style, outline }: Suitability): number =>
    outline ? cost(outline) * (style === 'pipelined' ? PIPELINE_MARGIN : 1) : Number.MAX_VALUE;
  return judged.sort((a, b) => rank(a) - rank(b));
}

/** The estimates that no other is both smaller and faster than, the fastest first. */
export function estimatedFront({ outlines }: Prediction, style: Style): AreaTime[] {
  const points = outlines
    .flatMap(({ style: own, estimate }) =>
      own === style ? [{ timeNs: estimate.intervalNs, areaUm2: estimate.areaUm2 }] : [],
    )
    .sort((a, b) => a.timeNs - b.timeNs || a.areaUm2 - b.areaUm2);
  return points.filter(({ areaUm2 }, index) =>
    points.slice(0, index).every((faster) => faster.areaUm2 > areaUm2),
  );
}

/** What a rewrite is estimated to change, each as after ÷ before. */
export interface Advice {
  readonly rewrite: string;
  /** The area of the smallest design, and the latency of the fastest. */
  readonly area: number;
  readonly latency: number;
  /** Of the best design in each style. Null where there is no pipeline. */
  readonly areaLatency: number;
  readonly areaInterval: number | null;
}

export const ADVICE_COLUMNS = [
  ['area', 'Least area'],
  ['latency', 'Least latency'],
  ['areaLatency', 'Area × latency'],
  ['areaInterval', 'Area × interval'],
] as const;
