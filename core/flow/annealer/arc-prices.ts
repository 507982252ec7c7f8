import type { Hardware } from '../../datapath/binding/hardware.ts';
import { WireModel } from '../../model/library/wires.ts';
import { type Size, areaOf } from '../../model/physical/placement.ts';
import { range, sum, unique } from '../../model/util/collections.ts';
import { Boxes } from '../../physical/floorplan/boxes.ts';
import { Arcs } from './arcs.ts';
import type { Weights } from './cost.ts';
import { IncrementalTimer } from './incremental-timer.ts';
import { ARC_PRICES } from './tuning.ts';

/** About so many arcs lie on each path, and share its weight. */
const ARCS_PER_PATH = 5;

/**
 * What each wire costs at any length, while the rest of the design stays as it was last timed. The timing term
 * grows exponentially with the longest path through the wire, so that a wire with slack is cheap until it has none.
 */
export class ArcPrices {
  readonly bodies: Boxes;
  readonly arcs: Arcs;
  readonly timer: IncrementalTimer;
  /** By site. */
  readonly arcsAt: readonly (readonly number[])[];
  /** By arc: its cost for each micrometre more, averaged over the updates. */
  readonly springs: Float64Array;
  perUm2 = 0;
  private readonly weights: Weights;
  private readonly nsPerUm: number;
  /** By arc: its length and its timing cost when it was last timed. */
  private readonly timedUm: Float64Array;
  readonly urgency: Float64Array;
  private growthPerUm = 0;
  private perBitUm = 0;

  constructor(hardware: Hardware, weights: Weights) {
    const { sites, allocation, figures } = hardware;
    const { library } = allocation.graph;
    const arcsAt = range(sites.count).map((): number[] => []);
    const sideUm = Math.sqrt(sum(figures, (one) => one?.areaUm2 ?? 0));
    const wires = new WireModel(library.wire);
    this.bodies = new Boxes(sites.count);
    this.timer = new IncrementalTimer(hardware, { bodies: this.bodies, holdsPins: false });
    this.arcs = new Arcs(hardware);
    this.arcs.from.forEach((from, arc) =>
      unique([from, this.arcs.to[arc]]).forEach((site) => arcsAt[site].push(arc)),
    );
    this.arcsAt = arcsAt;
    this.weights = { ...weights, latency: library.fixedClockNs ? 0 : weights.latency };
    this.nsPerUm = (wires.delayNs(sideUm, sideUm, 1) - wires.delayNs(0, 0, 1)) / sideUm;
    this.springs = new Float64Array(this.arcs.from.length);
    this.timedUm = this.springs.slice();
    this.urgency = this.springs.slice();
  }

  /** Times the design. A path that is `softness` of the clock shorter than another counts e times less. */
  update(die: Size, softness: number): void {
    const { arcs, timer, bodies, timedUm, urgency, weights, springs } = this;
    timer.update(die);
    arcs.update(timer);
    const softNs = softness * timer.clockNs;
    // Against the longest path alone, one stray wire would make all others look harmless.
    const criticalNs =
      arcs.needNs.toSorted()[Math.floor((1 - ARC_PRICES.critical) * (urgency.length - 1))];
    let [total, bitsUm] = [0, 1];
    for (let arc = 0; arc < urgency.length; arc++) {
      timedUm[arc] = bodies.spanUm(arcs.from[arc], arcs.to[arc]);
      urgency[arc] = Math.exp(
        Math.min(ARC_PRICES.mostExponent, (arcs.needNs[arc] - criticalNs) / softNs),
      );
      total += Math.min(1, urgency[arc]);
      bitsUm += arcs.bits[arc] * timedUm[arc];
    }
    this.growthPerUm = this.nsPerUm / softNs;
    this.perBitUm = Math.max(weights.wire, ARC_PRICES.wire) / bitsUm;
    this.perUm2 = Math.max(weights.area, ARC_PRICES.area) / areaOf(die);
    for (let arc = 0; arc < urgency.length; arc++) {
      urgency[arc] *=
        (ARC_PRICES.timing * weights.latency * softness * ARCS_PER_PATH) / Math.max(total, 1);
      springs[arc] = ARC_PRICES.memory * springs[arc] + this.slopeOf(arc);
    }
  }

  /** The cost of a micrometre more, where the arc was last timed. */
  slopeOf(arc: number): number {
    return this.urgency[arc] * this.growthPerUm + this.perBitUm * this.arcs.bits[arc];
  }

  costOf(some: Int32Array): number {
    const { bodies, urgency, timedUm, growthPerUm, perBitUm } = this;
    const { from, to, bits } = this.arcs;
    let cost = 0;
    for (const arc of some) {
      const lengthUm = bodies.spanUm(from[arc], to[arc]);
      // (1 + x / 16)¹⁶ is near enough to eˣ, and much quicker.
      let growth = Math.max(0, 1 + ((lengthUm - timedUm[arc]) * growthPerUm) / 16);
      growth *= growth;
      growth *= growth;
      growth *= growth;
      cost += urgency[arc] * growth * growth + perBitUm * bits[arc] * lengthUm;
    }
    return cost;
  }
}
