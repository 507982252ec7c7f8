import type { Binding } from '../../datapath/binding/binding.ts';
import type { Hardware } from '../../datapath/binding/hardware.ts';
import type { Figures } from '../../model/library/figures.ts';
import { type Size, areaOf } from '../../model/physical/placement.ts';
import type { Random } from '../../model/util/random.ts';
import type { Layout } from '../../physical/floorplan/layout.ts';
import { Slices, type Slicing } from '../../physical/floorplan/slices.ts';
import { cyclesTaken, shortfallOf } from '../../schedule/problem/assignment.ts';
import type { Task } from '../../schedule/problem/tasks.ts';
import type { Metrics } from './cost.ts';
import { IncrementalTimer } from './incremental-timer.ts';
import type { SolutionHeat } from './solution-heat.ts';
import { TOURNAMENT } from './tuning.ts';

export interface Snapshot {
  readonly binding: Int32Array;
  readonly layout: Int32Array;
}

/** A whole design in the form that is quick to change and to measure. */
export class Solution implements Metrics {
  aspect: number | undefined;
  die: Size = { widthUm: 0, heightUm: 0 };
  /** The area that the modules take as they are packed, which a die may exceed. */
  packedUm2 = 0;
  /** Set only by searches that weigh heat. */
  heat: SolutionHeat | undefined;
  readonly binding: Binding;
  readonly hardware: Hardware;
  readonly layout: Layout;
  readonly timer: IncrementalTimer;
  private readonly shortfall: number;
  private readonly charges = new Map<string, () => number>();
  private surcharge = 0;
  /** By site: the figures that the layout has for it. */
  private readonly laidOut: (Figures | undefined)[];

  constructor(hardware: Hardware, layout: Layout, aspect: number | undefined) {
    this.aspect = aspect;
    this.binding = hardware.binding;
    this.hardware = hardware;
    this.layout = layout;
    this.timer = new IncrementalTimer(hardware, layout);
    this.shortfall = shortfallOf(hardware.allocation.graph, this.binding.horizons);
    this.laidOut = hardware.figures.map(() => undefined);
    this.rebuild();
  }

  get steps(): number {
    return this.hardware.lifetimes.steps;
  }

  get cycles(): number {
    return cyclesTaken(this.hardware.allocation.graph, this.hardware.lifetimes.extents);
  }

  get clockNs(): number {
    return this.timer.clockNs;
  }

  get areaUm2(): number {
    return areaOf(this.die);
  }

  get wireLength(): number {
    return this.timer.wireLength;
  }

  get registers(): number {
    return this.hardware.registerCount;
  }

  get riseK(): number | undefined {
    return this.heat?.riseK;
  }

  get strain(): number {
    return this.layout.strain + this.shortfall + this.surcharge;
  }

  /** Whether the cost has extra terms, so that an extra register may be worth its area. */
  get isCharged(): boolean {
    return this.charges.size > 0;
  }

  /** Adds a penalty on the binding to the cost. An infinite one forbids that binding. */
  charge(name: string, measure: () => number): void {
    this.charges.set(name, measure);
    this.rebuild();
  }

  /** Updates the metrics after a change of binding. False if that is illegal, or needs more than `mostUm2`. */
  rebuild(mostUm2 = Infinity): boolean {
    if (!this.hardware.update()) return false;
    this.surcharge = 0;
    for (const measure of this.charges.values()) this.surcharge += measure();
    if (this.surcharge === Infinity) return false;
    const { figures } = this.hardware;
    for (let site = 0; site < figures.length; site++) {
      if (figures[site] === this.laidOut[site]) continue;
      this.laidOut[site] = figures[site];
      this.layout.setModule(site, figures[site]);
    }
    return this.replace(mostUm2);
  }

  /** Updates the metrics after a change of layout alone. False if the modules need more than `mostUm2`. */
  replace(mostUm2 = Infinity): boolean {
    this.packedUm2 = areaOf(this.layout.measure(this.aspect));
    if (this.packedUm2 > mostUm2) return false;
    this.die = this.layout.place();
    this.timer.update(this.die);
    this.heat?.update(this.layout.bodies, this.die, this.clockNs);
    return true;
  }

  /** Takes another slicing tree over all the sites. */
  rearrange(slicing: Slicing): void {
    this.layout.genes.set(new Slices(slicing, this.hardware.sites.firstPin).genes);
    this.replace();
  }

  /** Of a few tasks drawn at random, the one whose path is longest. */
  criticalTask(random: Random): Task {
    const { tasks } = this.hardware.allocation.graph;
    const { needNs } = this.timer;
    let chosen = random.pick(tasks);
    for (let round = 1; round < TOURNAMENT; round++) {
      const rival = random.pick(tasks);
      if (needNs[rival.index] > needNs[chosen.index]) chosen = rival;
    }
    return chosen;
  }

  snapshot(): Snapshot {
    return { binding: this.binding.genes.slice(), layout: this.layout.genes.slice() };
  }

  saveTo(snapshot: Snapshot): void {
    snapshot.binding.set(this.binding.genes);
    snapshot.layout.set(this.layout.genes);
  }

  /** Restores the binding and the layout. The metrics are stale until the next `rebuild`. */
  restore(snapshot: Snapshot): void {
    this.binding.genes.set(snapshot.binding);
    this.layout.genes.set(snapshot.layout);
  }
}
