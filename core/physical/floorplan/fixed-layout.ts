import { type Figures, footprintUm2 } from '../../model/library/figures.ts';
import { type Rect, type Size, areaOf } from '../../model/physical/placement.ts';
import { Boxes } from './boxes.ts';
import type { Layout } from './layout.ts';

/** A module that grows has to find room, which disturbs more than its own area. */
const STRAIN_PER_GROWTH = 1;

/** A floorplan that stays as the designer left it. Every site has its place, in use or not. */
export class FixedLayout implements Layout {
  readonly genes = new Int32Array(0);
  readonly bodies: Boxes;
  readonly holdsPins = true;
  strain = 0;
  private readonly die: Size;
  private readonly roomsUm2: readonly number[];
  private readonly growthUm2: Float64Array;

  /** `figures` are those of the modules that stand in `places` now. */
  constructor(die: Size, places: readonly Rect[], figures: readonly (Figures | undefined)[]) {
    this.die = die;
    this.bodies = new Boxes(places.length);
    places.forEach((place, site) => this.bodies.set(site, place));
    this.roomsUm2 = figures.map((present) => (present ? footprintUm2(present) : 0));
    this.growthUm2 = new Float64Array(places.length);
  }

  setModule(site: number, figures: Figures | undefined): void {
    this.growthUm2[site] = figures
      ? Math.max(0, footprintUm2(figures) - (this.roomsUm2[site] ?? 0))
      : 0;
  }

  measure(): Size {
    return this.die;
  }

  place(): Size {
    this.strain = (STRAIN_PER_GROWTH * this.growthUm2.reduce((a, b) => a + b)) / areaOf(this.die);
    return this.die;
  }
}
