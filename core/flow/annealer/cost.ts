import type { Library } from '../../model/library/library.ts';
import type { Analysed } from '../../model/results/analysis.ts';
import { type Constraints, type Objective, objectiveOf } from '../../model/settings/settings.ts';
import { CLOCK_MARGIN, MOST_GROWTH, PER_BROKEN_LIMIT, PER_EXCESS } from './tuning.ts';

export interface Metrics {
  /** The expected cycles of one run. */
  readonly cycles: number;
  readonly clockNs: number;
  readonly areaUm2: number;
  readonly wireLength: number;
  readonly registers: number;
  /** Penalties, which are added to the cost as they are. */
  readonly strain: number;
  /** Of the hottest point, where heat is weighed. */
  readonly riseK?: number;
}

/** Exponents in a product of the metrics. The small ones break ties that a designer would care about. */
export interface Weights {
  readonly latency: number;
  readonly area: number;
  readonly wire: number;
  readonly registers: number;
  readonly heat?: number;
}

export const WEIGHTS: Readonly<Record<Objective, Weights>> = {
  latency: { latency: 1, area: 0.05, wire: 0.025, registers: 0.06 },
  area: { latency: 0.05, area: 1, wire: 0.03, registers: 0 },
  'area × latency': { latency: 1, area: 1, wire: 0.03, registers: 0 },
  // Slack is turned into a lower supply, while area and wire add switched capacitance.
  power: { latency: 1, area: 0.3, wire: 0.05, registers: 0 },
};

/** For the last pass of annealing, when area and wire length are no longer needed to guide the search. */
export function polishingWeights(objective: Objective): Weights {
  return objective === 'latency'
    ? { ...WEIGHTS.latency, area: 0.015, wire: 0.005 }
    : WEIGHTS[objective];
}

/** Scores a design; lower is better. The scale is logarithmic, so 0.01 is one per cent. */
export class Cost {
  /** Where area is the aim, a move that adds more than this share is not worth timing. */
  readonly mostGrowth: number;
  readonly weights: Weights;
  private readonly clockLimitNs: number;
  private readonly areaLimitUm2: number;
  private readonly periodNs: number;
  private readonly ii: number | undefined;
  /** A pipeline's supply depends on its initiation interval, not on its latency. */
  private readonly pacingCycles: number | undefined;

  /** Clock limits get a margin for the pins' final places, unless the clock is fixed or the wires are ideal. */
  constructor(
    constraints: Constraints,
    library?: Pick<Library, 'fixedClockNs' | 'wire'>,
    weights = WEIGHTS[objectiveOf(constraints)],
  ) {
    const { clockNs = Infinity, periodNs = Infinity, maxAreaUm2 = Infinity } = constraints;
    this.weights = weights;
    const isIdeal = library?.wire.driverOhm === 0 && library.wire.resistanceOhmPerUm === 0;
    this.clockLimitNs = Math.max(
      clockNs * (isIdeal ? 1 + 1e-12 : CLOCK_MARGIN),
      Math.min(clockNs, library?.fixedClockNs ?? 0),
    );
    this.periodNs = periodNs * (isIdeal || library?.fixedClockNs ? 1 + 1e-12 : CLOCK_MARGIN);
    this.ii = constraints.ii && constraints.ii / (constraints.samples ?? 1);
    this.pacingCycles = objectiveOf(constraints) === 'power' ? this.ii : undefined;
    this.areaLimitUm2 = maxAreaUm2;
    this.mostGrowth =
      weights.area < 1 || Math.min(clockNs, periodNs) < Infinity ? Infinity : MOST_GROWTH;
  }

  /** `pacingNs` stands in for the clock in the objective, but not in the limit. */
  of(
    { cycles, clockNs, areaUm2, wireLength, registers, strain, riseK }: Metrics,
    pacingNs = clockNs,
  ): number {
    const { weights } = this;
    const limitNs = this.longestClockNs(cycles);
    return (
      strain +
      weights.latency * Math.log((this.pacingCycles ?? cycles) * pacingNs) +
      weights.area * Math.log(areaUm2) +
      weights.wire * Math.log(wireLength) +
      weights.registers * Math.log(registers + 1) +
      (weights.heat && riseK ? weights.heat * Math.log(riseK) : 0) +
      (clockNs > limitNs ? PER_EXCESS * Math.log((clockNs + pacingNs) / 2 / limitNs) : 0) +
      (areaUm2 > this.areaLimitUm2 ? PER_EXCESS * Math.log(areaUm2 / this.areaLimitUm2) : 0)
    );
  }

  /** For choosing between designs, where one that keeps the limits should win outright. */
  rank(metrics: Metrics): number {
    const broken =
      metrics.clockNs > this.longestClockNs(metrics.cycles) || metrics.areaUm2 > this.areaLimitUm2;
    return this.of(metrics) + (broken ? PER_BROKEN_LIMIT : 0);
  }

  private longestClockNs(cycles: number): number {
    return Math.min(this.clockLimitNs, this.periodNs / (this.ii ?? cycles));
  }
}

/** A finished design's metrics, to rank it as a search would. */
export function metricsOf({
  design: { netlist },
  analysis: { cycles, clockNs, areaUm2, wireLengthUm },
}: Analysed): Metrics {
  const registers = netlist.datapath.filter(({ kind }) => kind === 'register').length;
  return { cycles, clockNs, areaUm2, wireLength: wireLengthUm + 1, registers, strain: 0 };
}
