import type { Hardware } from '../../datapath/binding/hardware.ts';
import type { Figures } from '../../model/library/figures.ts';
import type { ThermalPackage } from '../../model/physical/heat.ts';
import { GRID_PER_UM, type Size } from '../../model/physical/placement.ts';
import type { Boxes } from '../../physical/floorplan/boxes.ts';
import { Spots } from '../../physical/floorplan/spots.ts';
import { WATTS_PER_PJ_PER_NS } from '../../physical/power/power.ts';
import { HeatEstimate } from '../../physical/thermal/estimate.ts';
import { cyclesTaken } from '../../schedule/problem/assignment.ts';

/** Modules with less than this share of the mean power are left out, for speed. Together they have less than this share of it all. */
const NEGLIGIBLE_POWER = 0.05;

/** A solution's peak rise: its modules' powers follow from the binding, and `HeatEstimate` does the rest. */
export class SolutionHeat {
  riseK = 0;
  private readonly hardware: Hardware;
  private readonly thermalPackage: ThermalPackage;
  private readonly overridesW: ReadonlyMap<number, number>;
  /** By site: the steps in which it is at work. */
  private readonly busy: Float64Array;
  /** By module in use. */
  private readonly places: Spots;
  private readonly powersW: number[] = [];

  /** `overridesW` is by site. */
  constructor(
    hardware: Hardware,
    thermalPackage: ThermalPackage,
    overridesW: ReadonlyMap<number, number>,
  ) {
    this.hardware = hardware;
    this.thermalPackage = thermalPackage;
    this.overridesW = overridesW;
    this.busy = new Float64Array(hardware.sites.firstPin);
    this.places = new Spots(hardware.sites.firstPin);
  }

  update(bodies: Boxes, die: Size, clockNs: number): void {
    const { modules, moduleCount } = this.hardware;
    const { powersW } = this;
    const { left, bottom, width, height } = this.places;
    for (let index = 0; index < moduleCount; index++) {
      const site = modules[index];
      left[index] = GRID_PER_UM * bodies.left[site];
      bottom[index] = GRID_PER_UM * bodies.bottom[site];
      width[index] = GRID_PER_UM * bodies.right[site] - left[index];
      height[index] = GRID_PER_UM * bodies.top[site] - bottom[index];
    }
    const leastW = (NEGLIGIBLE_POWER * this.findPowers(clockNs)) / moduleCount;
    for (let index = 0; index < moduleCount; index++)
      if (powersW[index] < leastW) powersW[index] = 0;
    const estimate = new HeatEstimate(this.thermalPackage, die, this.places, powersW);
    this.riseK = estimate.uniformRiseK + estimate.findHotSpots();
  }

  /** Fills `powersW`, and returns their sum. */
  private findPowers(clockNs: number): number {
    const { allocation, binding, lifetimes, liveRanges, sites, figures, modules, moduleCount } =
      this.hardware;
    const { graph } = allocation;
    const { library, behaviour } = graph;
    const { busy, powersW } = this;
    const cycles = behaviour.interval ?? cyclesTaken(graph, lifetimes.extents);
    busy.fill(0);
    busy.fill(cycles, sites.controller, sites.firstPin);
    for (const { index, runs, tasks, loads } of graph.blocks) {
      for (const task of tasks)
        busy[binding.unit[task.index]] +=
          (runs * task.busy) / 2 ** lifetimes.gating.literals[task.index].length;
      for (const { stateRegister } of loads)
        busy[sites.register(sites.temporaries + stateRegister)] += runs;
      for (const value of liveRanges.held[index])
        for (let liveRange = 0; liveRange < liveRanges.count[value]; liveRange++)
          busy[sites.register(binding.register[liveRanges.first[value] + liveRange])] += runs;
    }
    const perPj = WATTS_PER_PJ_PER_NS / (cycles * clockNs);
    let totalW = 0;
    powersW.length = moduleCount;
    for (let index = 0; index < moduleCount; index++) {
      const site = modules[index];
      const { energyPj, areaUm2 } = figures[site] as Figures;
      const steps = busy[sites.isMux(site) ? sites.owner(site - sites.mux(0)) : site];
      powersW[index] =
        this.overridesW.get(site) ?? energyPj * steps * perPj + areaUm2 * library.leakageWPerUm2;
      totalW += powersW[index];
    }
    return totalW;
  }
}
