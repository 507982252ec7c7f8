import type { Library, WireSpec } from './library.ts';

const NS_PER_OHM_FF = 1e-6;
const BUFFER_FAN_OUT = 4;
const PJ_PER_FF_V2 = 1e-3;
/** The library's energies are for random data, of which half the bits change. */
export const USUAL_TOGGLE_RATE = 0.5;

/** For one cycle of random data on a wire. */
export function wireEnergyPj({ wire, supplyV }: Library, lengthUm: number): number {
  const togglePj = 0.5 * wire.capacitanceFfPerUm * lengthUm * supplyV ** 2 * PJ_PER_FF_V2;
  return togglePj * USUAL_TOGGLE_RATE;
}

/** The delay of a net to one of its sinks, buffered wherever that is faster. */
export class WireModel {
  // The terms of Sakurai's 90% delay of a distributed line, 1.02 RC + 2.21 (Ct Rt + Ct R + C Rt),
  // for a micrometre of wire and one pin.
  private readonly rc: number;
  private readonly ctRt: number;
  private readonly ctR: number;
  private readonly cRt: number;
  private readonly bufferNs: number;
  /** The density of repeaters at which a long wire is fastest. */
  private readonly segmentsPerUm: number;

  constructor(spec: WireSpec) {
    const { resistanceOhmPerUm, capacitanceFfPerUm, driverOhm, pinCapacitanceFf } = spec;
    this.rc = 1.02 * resistanceOhmPerUm * capacitanceFfPerUm * NS_PER_OHM_FF;
    this.ctRt = 2.21 * pinCapacitanceFf * driverOhm * NS_PER_OHM_FF;
    this.ctR = 2.21 * pinCapacitanceFf * resistanceOhmPerUm * NS_PER_OHM_FF;
    this.cRt = 2.21 * capacitanceFfPerUm * driverOhm * NS_PER_OHM_FF;
    this.bufferNs = spec.bufferDelayNs;
    this.segmentsPerUm = Math.sqrt(this.rc / (this.bufferNs + this.ctRt));
  }

  /** `pathUm` runs to the sink; `netUm` is the whole net, which has `pins` loads. */
  delayNs(pathUm: number, netUm: number, pins: number): number {
    const plainNs = this.unbufferedNs(pathUm, netUm, pins);
    // A tree of buffers hides the other sinks, and repeaters cut what is left into segments.
    const levels = (33 - Math.clz32(pins - 1)) >> 1;
    const treeNs = levels * (this.bufferNs + BUFFER_FAN_OUT * this.ctRt);
    const segments = 1 + ((pathUm * this.segmentsPerUm) | 0);
    const lineNs =
      pathUm * ((this.rc * pathUm) / segments + this.ctR + this.cRt) + segments * this.ctRt;
    const bufferedNs = treeNs + lineNs + (segments - 1) * this.bufferNs;
    return plainNs < bufferedNs ? plainNs : bufferedNs;
  }

  unbufferedNs(pathUm: number, netUm: number, pins: number): number {
    return netUm * (this.rc * pathUm + this.cRt) + pins * (this.ctRt + this.ctR * pathUm);
  }
}
