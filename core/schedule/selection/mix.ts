import { sum } from '../../model/util/collections.ts';
import type { ModuleOffer } from './offers.ts';

/** In place of a task's offer: whichever finishes it first. */
export const ANY = -1;

/** A unit count for each offer, an offer for each task, and the tasks' priority order. */
export interface Mix {
  readonly counts: Int32Array;
  readonly choice: Int32Array;
  /** Block by block, and each task after those that it depends on. */
  readonly order: Int32Array;
}

/** A mix with its schedule. */
export interface ScheduledMix extends Mix {
  /** By task. A unit is numbered among those of its offer. */
  readonly step: Int32Array;
  readonly unit: Int32Array;
  readonly steps: number;
  readonly lateness: number;
}

export function areaOf(offers: readonly ModuleOffer[], counts: Int32Array): number {
  return sum(counts.keys(), (offer) => counts[offer] * offers[offer].figures.areaUm2);
}

/** A copy of a scheduled mix, in which units can be replaced. */
export class Refit implements Mix {
  readonly counts: Int32Array;
  readonly choice: Int32Array;
  readonly order: Int32Array;
  areaUm2: number;
  private readonly unit: Int32Array;
  private readonly offers: readonly ModuleOffer[];

  constructor(offers: readonly ModuleOffer[], { counts, choice, order, unit }: ScheduledMix) {
    this.offers = offers;
    this.counts = counts.slice();
    this.choice = choice.slice();
    this.order = order;
    this.unit = unit.slice();
    this.areaUm2 = areaOf(offers, counts);
  }

  hasRoomFor(offer: number): boolean {
    return this.counts[offer] < this.offers[offer].most;
  }

  add(offer: number, wanted: number): void {
    const count = Math.min(wanted, this.offers[offer].most - this.counts[offer]);
    this.counts[offer] += count;
    this.areaUm2 += count * this.offers[offer].figures.areaUm2;
  }

  /** Replaces a task's unit, or with `ANY` removes it. The new unit takes over the tasks that it can run. */
  replace(task: number, successor: number): void {
    const { choice, unit } = this;
    const [old, oldUnit] = [choice[task], unit[task]];
    this.add(old, -1);
    if (successor !== ANY) this.add(successor, 1);
    for (let own = 0; own < choice.length; own++) {
      if (choice[own] !== old || unit[own] !== oldUnit) continue;
      choice[own] = successor !== ANY && this.offers[successor].cycles[own] > 0 ? successor : ANY;
      unit[own] = choice.length + task;
    }
  }
}
