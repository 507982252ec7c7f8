import { WATTS_PER_PJ_PER_NS } from '../analyse/power.ts';
import type { Boxes } from '../floorplan/boxes.ts';
import type { Figures } from '../library/figures.ts';
import { range } from '../model/collections.ts';
import type { Layer, ThermalPackage } from '../model/heat.ts';
import type { Size } from '../model/placement.ts';
import { cyclesTaken } from '../schedule/table.ts';
import { METRES_PER_UM } from '../thermal/network.ts';
import { impedance, nearLayersOf } from '../thermal/series.ts';
import type { Hardware } from './hardware.ts';

/** Cosine modes in each direction. What is finer than they are is put down to a module's own heat. */
const MODES = 7;
/** The rise in the middle of a square source on a deep solid, in units of P / (k × side). */
const SELF_HEATING = 0.56;
/** The impedance is tabulated at this many wave numbers to each doubling. */
const TABLE_DENSITY = 16;

/** The peak rise, quickly enough for a search: the first terms of the cosine series, at the modules' centres. */
export class HeatEstimate {
  riseK = 0;
  private readonly hardware: Hardware;
  private readonly layers: readonly Layer[];
  private readonly toAmbientKPerW: number;
  private readonly overridesW: ReadonlyMap<number, number>;
  private readonly impedances = new Map<number, number>();
  /** By site: the steps in which it is at work, and its power. */
  private readonly busy: Float64Array;
  private readonly powerW: Float64Array;
  /** By module in use and mode: the cosine at its centre, across and up. */
  private readonly cosines: readonly Float64Array[];
  private readonly amplitudes = new Float64Array(MODES * MODES);

  /** `overridesW` is by site. */
  constructor(
    hardware: Hardware,
    { layers, heatSink, toAmbientKPerW }: ThermalPackage,
    overridesW: ReadonlyMap<number, number>,
  ) {
    const sites = hardware.sites.firstPin;
    this.hardware = hardware;
    this.layers = nearLayersOf({ layers, heatSink });
    this.toAmbientKPerW = toAmbientKPerW;
    this.overridesW = overridesW;
    this.busy = new Float64Array(sites);
    this.powerW = new Float64Array(sites);
    this.cosines = range(2).map(() => new Float64Array(sites * MODES));
  }

  update(bodies: Boxes, die: Size, clockNs: number): void {
    const { modules, moduleCount } = this.hardware;
    const { amplitudes, powerW } = this;
    const [across, up] = this.cosines;
    this.findPowers(clockNs);
    amplitudes.fill(0);
    for (let index = 0; index < moduleCount; index++) {
      const site = modules[index];
      const at = index * MODES;
      fillCosines(across, at, bodies.centreX(site) / die.widthUm);
      fillCosines(up, at, bodies.centreY(site) / die.heightUm);
      // A module that is wide against a wave averages it out.
      const blurX = ((Math.PI * (bodies.right[site] - bodies.left[site])) / die.widthUm) ** 2 / 16;
      const blurY = ((Math.PI * (bodies.top[site] - bodies.bottom[site])) / die.heightUm) ** 2 / 16;
      for (let n = 0; n < MODES; n++) {
        const weight = (powerW[site] * up[at + n]) / (1 + blurY * n * n);
        for (let m = 0; m < MODES; m++)
          amplitudes[n * MODES + m] += (weight * across[at + m]) / (1 + blurX * m * m);
      }
    }
    const [width, height] = [die.widthUm * METRES_PER_UM, die.heightUm * METRES_PER_UM];
    const throughPackage = amplitudes[0] * this.toAmbientKPerW;
    for (let n = 0; n < MODES; n++) {
      for (let m = 0; m < MODES; m++) {
        const wavesPerM = Math.PI * Math.sqrt((m / width) ** 2 + (n / height) ** 2);
        amplitudes[n * MODES + m] *=
          ((m > 0 ? 2 : 1) * (n > 0 ? 2 : 1) * this.impedanceAt(wavesPerM)) / (width * height);
      }
    }

    const resolved = Math.sqrt(width * height) / MODES;
    let peak = 0;
    for (let index = 0; index < moduleCount; index++) {
      const site = modules[index];
      const side = Math.sqrt((this.hardware.figures[site] as Figures).areaUm2) * METRES_PER_UM;
      let rise =
        (SELF_HEATING * powerW[site]) /
        (this.layers[0].conductivityWPerMK * side) /
        (1 + side / resolved) ** 2;
      for (let n = 0; n < MODES; n++) {
        let row = 0;
        for (let m = 0; m < MODES; m++)
          row += amplitudes[n * MODES + m] * across[index * MODES + m];
        rise += row * up[index * MODES + n];
      }
      peak = Math.max(peak, rise);
    }
    this.riseK = peak + throughPackage;
  }

  private findPowers(clockNs: number): void {
    const { allocation, binding, lifetimes, stays, sites, figures, modules, moduleCount } =
      this.hardware;
    const { graph } = allocation;
    const { library, behaviour } = graph;
    const { busy } = this;
    const cycles = behaviour.interval ?? cyclesTaken(graph, lifetimes.extents);
    busy.fill(0);
    busy.fill(cycles, sites.controller, sites.firstPin);
    for (const { index, runs, tasks, loads } of graph.blocks) {
      for (const task of tasks)
        busy[binding.unit[task.index]] +=
          (runs * task.busy) / 2 ** lifetimes.gating.literals[task.index].length;
      for (const { latch } of loads) busy[sites.register(sites.temporaries + latch)] += runs;
      for (const value of stays.held[index])
        for (let stay = 0; stay < stays.count[value]; stay++)
          busy[sites.register(binding.register[stays.first[value] + stay])] += runs;
    }
    const perPj = WATTS_PER_PJ_PER_NS / (cycles * clockNs);
    for (let index = 0; index < moduleCount; index++) {
      const site = modules[index];
      const { energyPj, areaUm2 } = figures[site] as Figures;
      const steps = busy[sites.isMux(site) ? sites.owner(site - sites.mux(0)) : site];
      this.powerW[site] =
        this.overridesW.get(site) ?? energyPj * steps * perPj + areaUm2 * library.leakageWPerUm2;
    }
  }

  private impedanceAt(wavesPerM: number): number {
    const position = wavesPerM > 0 ? TABLE_DENSITY * Math.log2(wavesPerM) : -Infinity;
    const entry = (at: number): number => {
      if (!this.impedances.has(at))
        this.impedances.set(at, impedance(this.layers, 0, 2 ** (at / TABLE_DENSITY)));
      return this.impedances.get(at) as number;
    };
    const below = Math.floor(position);
    return wavesPerM > 0
      ? entry(below) + (position - below) * (entry(below + 1) - entry(below))
      : entry(below);
  }
}

/** cos(mπ·share) for each mode, by Chebyshev's recurrence. */
function fillCosines(cosines: Float64Array, start: number, share: number): void {
  cosines[start] = 1;
  cosines[start + 1] = Math.cos(Math.PI * share);
  for (let at = start + 2; at < start + MODES; at++)
    cosines[at] = 2 * cosines[start + 1] * cosines[at - 1] - cosines[at - 2];
}
