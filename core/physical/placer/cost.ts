import type { Spots } from '../floorplan/spots.ts';
import { HeatEstimate } from '../thermal/estimate.ts';
import type { PlacementProblem } from './problem.ts';
import { Wirelength } from './wirelength.ts';

/** The placer's objective: wire length, plus the peak rise converted to wire length. */
export class PlacementCost {
  wires: Wirelength;
  readonly estimate: HeatEstimate | undefined;
  /** The wire length that one kelvin is worth. */
  perKelvin = 0;
  private readonly problem: Omit<PlacementProblem, 'pieces'>;
  private readonly spots: Spots;

  constructor(problem: Omit<PlacementProblem, 'pieces'>, spots: Spots) {
    const { nets, heat, outline } = problem;
    const isWarm = heat && heat.weight > 0 && heat.powersW.some((powerW) => powerW > 0);
    this.problem = problem;
    this.spots = spots;
    this.wires = new Wirelength(typeof nets === 'function' ? [] : nets, spots);
    this.estimate = isWarm
      ? new HeatEstimate(heat.package, outline, spots, heat.powersW)
      : undefined;
    this.review();
  }

  get heat(): number {
    return this.perKelvin * (this.estimate?.riseK ?? 0);
  }

  measure(): number {
    return this.wires.measure() + this.heat;
  }

  /** The scale of costs: the wire length, or the pieces' total width if there are no nets. */
  get scale(): number {
    return this.wires.measure() || this.spots.width.reduce((all, width) => all + width);
  }

  /** Brings the weights of nets and of hot pieces up to date with the places. */
  review(): void {
    const { nets, heat } = this.problem;
    if (typeof nets === 'function') this.wires = new Wirelength(nets(this.spots.rects), this.spots);
    if (heat && this.estimate)
      this.perKelvin = (heat.weight * this.scale) / this.estimate.findHotSpots();
  }
}
