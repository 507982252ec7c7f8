import { rippleOverlapNs } from '../library/figures.ts';
import { greatest, minOf, range, sum } from '../model/collections.ts';
import type { Elastic } from '../schedule/elastic.ts';
import { TEST, type Task } from '../schedule/tasks.ts';
import { ANY, type Mix } from './mix.ts';
import type { Offer, Pace } from './offers.ts';

/** Tasks of one block that the same offers can run. */
interface Crowd {
  readonly size: number;
  readonly able: readonly (readonly [offer: number, busy: number])[];
  /** The steps before and after them that none can use. */
  readonly margin: number;
  readonly interval: number;
}

/** Schedules a mix in one pass, and says how late it is. It is asked some hundred thousand times. */
export class Timetable {
  /** Of the last `lateness`. A unit is numbered among those of its offer. */
  readonly step: Int32Array;
  readonly unit: Int32Array;
  readonly used: Int32Array;
  steps = 0;
  /** By task: the offers that can run it. */
  readonly able: readonly (readonly number[])[];
  private readonly elastic: Elastic;
  private readonly offers: readonly Offer[];
  private readonly clockNs: number;
  private readonly launchNs: Float64Array;
  private readonly captureNs: Float64Array;
  private readonly linksNs: readonly (readonly number[])[];
  private readonly finishNs: Float64Array;
  /** By task: the fewest steps of its block before it and after it, on any modules. */
  private readonly head: Int32Array;
  private readonly tail: Int32Array;
  /** By offer and unit: the first free step; in a pipeline, by slot too, the pass that has taken it. */
  private readonly free: Int32Array[];
  private readonly taken: Int32Array[];
  private readonly crowds: readonly Crowd[];
  private readonly undecided: Int32Array;
  private pass = 0;
  /** What `fit` has found. */
  private readonly slot = { step: 0, unit: 0, finishNs: 0, overrun: 0 };

  constructor(elastic: Elastic, offers: readonly Offer[], { clockNs, delays }: Pace) {
    const { tasks, blocks } = elastic.graph;
    const longest = greatest(blocks, ({ interval }) => interval ?? 0);
    this.elastic = elastic;
    this.offers = offers;
    this.clockNs = clockNs + 1e-9;
    this.able = tasks.map(({ index }) =>
      range(offers.length).filter((offer) => offers[offer].cycles[index] > 0),
    );
    this.launchNs = Float64Array.from(tasks, (task) => delays.launchNs(task));
    this.captureNs = Float64Array.from(tasks, (task) => delays.captureNs(task));
    this.linksNs = tasks.map(({ incoming }) =>
      incoming.map((one) => delays.linkNs({ ...one, keepsBitOrder: false })),
    );
    this.finishNs = new Float64Array(tasks.length);
    [this.step, this.unit, this.head, this.tail] = range(4).map(() => new Int32Array(tasks.length));
    this.used = new Int32Array(offers.length);
    this.free = offers.map(({ most }) => new Int32Array(most));
    this.taken = offers.map(({ most }) => new Int32Array(most * longest));
    const fewest = tasks.map(({ index }) =>
      minOf(this.able[index].map((offer) => offers[offer].cycles[index])),
    );
    for (const { index, incoming } of tasks)
      this.head[index] = greatest(
        incoming,
        (one) => this.head[one.from] + elastic.gap(one, fewest[one.from], fewest[index]),
      );
    for (const { index, outgoing } of tasks.toReversed())
      this.tail[index] = greatest(
        outgoing,
        (one) =>
          elastic.gap(one, fewest[index], fewest[one.to]) -
          fewest[index] +
          fewest[one.to] +
          this.tail[one.to],
      );
    this.undecided = new Int32Array(tasks.length);
    this.crowds = [
      ...Map.groupBy(tasks, ({ index, block }) => `${block} ${this.able[index].join()}`).values(),
    ].map((alike) => {
      const least = (measure: (task: number) => number): number =>
        -greatest(alike, ({ index }) => -measure(index), -Infinity);
      return {
        size: alike.length,
        able: this.able[alike[0].index].map((offer) => [
          offer,
          busyOf(
            offers[offer],
            least((task) => offers[offer].cycles[task]),
          ),
        ]),
        margin: least((task) => this.head[task]) + least((task) => this.tail[task]),
        interval: blocks[alike[0].block].interval ?? Infinity,
      };
    });
  }

  /** 0 if the mix ends by the deadline. Otherwise steps, with fractions that show a search the way. Fills in each `ANY`. */
  lateness({ counts, choice, order }: Mix, deadline: number, isUnshared = false): number {
    const { elastic, offers, slot } = this;
    const { tasks, blocks } = elastic.graph;
    let [next, before, worst, all] = [0, 0, 0, 0];
    this.used.fill(0);
    for (const block of blocks) {
      const interval = block.interval ?? 0;
      let length = 1;
      this.pass++;
      for (let offer = 0; offer < offers.length; offer++)
        this.free[offer].fill(1, 0, counts[offer]);
      for (const last = next + block.tasks.length; next < last; next++) {
        const task = tasks[order[next]];
        const { index } = task;
        if (choice[index] === ANY || counts[choice[index]] === 0)
          choice[index] = this.soonest(task, counts, choice, interval, deadline - before);
        const offer = choice[index];
        if (offer === ANY) return Infinity;
        this.fit(task, offer, isUnshared ? 0 : counts[offer], choice, interval, deadline - before);
        if (!isUnshared) this.book(task, offer, interval);
        this.step[index] = slot.step;
        this.finishNs[index] = slot.finishNs;
        const end = elastic.end(task, slot.step, offers[offer].cycles[index]);
        const late = Math.max(0, before + end + this.tail[index] - deadline) + slot.overrun;
        length = Math.max(length, end);
        worst = Math.max(worst, late);
        all += late;
      }
      for (const { from, to, gap, distance } of block.carried) {
        const ready =
          this.step[from] + gap + offers[choice[from]].cycles[from] - tasks[from].cycles;
        all += Math.max(0, ready - distance * interval - (to === TEST ? interval : this.step[to]));
      }
      before += length;
    }
    this.steps = before;
    return Math.max(worst, before - deadline) + (4 * all) / tasks.length;
  }

  /** Whether no mix on these units can meet the deadline, by their number or by their speed. */
  isHopeless({ counts, order }: Mix, deadline: number): boolean {
    const isCrowded = this.crowds.some(({ size, able, margin, interval }) => {
      const window = Math.min(interval, deadline - margin);
      return (
        size >
        sum(able, ([offer, busy]) => counts[offer] && counts[offer] * Math.floor(window / busy))
      );
    });
    return (
      isCrowded ||
      this.lateness({ counts, order, choice: this.undecided.fill(ANY) }, deadline, true) > 0
    );
  }

  private soonest(
    task: Task,
    counts: Int32Array,
    choice: Int32Array,
    interval: number,
    lastStep: number,
  ): number {
    const { slot, offers } = this;
    let [best, least] = [ANY, Infinity];
    for (const offer of this.able[task.index]) {
      if (counts[offer] === 0) continue;
      this.fit(task, offer, counts[offer], choice, interval, lastStep);
      const end =
        slot.step + offers[offer].cycles[task.index] + slot.overrun + 1e-9 * slot.finishNs;
      if (end < least) [best, least] = [offer, end];
    }
    return best;
  }

  /** Finds the task its first slot on so many units of an offer; with none, as if it had its own. */
  private fit(
    task: Task,
    offer: number,
    units: number,
    choice: Int32Array,
    interval: number,
    lastStep: number,
  ): void {
    const { elastic, offers, slot, clockNs } = this;
    const { index, incoming } = task;
    const { figures } = offers[offer];
    const cycles = offers[offer].cycles[index];
    const busy = busyOf(offers[offer], cycles);
    let ready = elastic.release(task, busy);
    for (const one of incoming)
      ready = Math.max(
        ready,
        this.step[one.from] + elastic.gap(one, offers[choice[one.from]].cycles[one.from], cycles),
      );
    let startNs = this.launchNs[index];
    for (let link = 0; link < incoming.length; link++) {
      const { from, keepsBitOrder } = incoming[link];
      if (this.step[from] !== ready) continue;
      const overlapNs = keepsBitOrder ? rippleOverlapNs(offers[choice[from]].figures, figures) : 0;
      startNs = Math.max(startNs, this.finishNs[from] + this.linksNs[index][link] - overlapNs);
    }
    const overrun =
      startNs > this.launchNs[index]
        ? Math.max(0, (startNs + figures.delayNs + this.captureNs[index]) / clockNs - 1)
        : 0;
    // In the last step a chain goes on, since by how much it misses says more than that it does.
    slot.step = ready + Number(overrun > 0 && ready < lastStep);
    const isPlaced =
      units === 0 ||
      (interval > 0 ? this.findSlot(offer, units, busy, interval) : this.findUnit(offer, units));
    slot.finishNs = (slot.step === ready ? startNs : this.launchNs[index]) + figures.delayNs;
    slot.overrun = (slot.step === ready ? overrun : 0) + (isPlaced ? 0 : 1);
  }

  /** Of the units that are free in time, the one that has waited least. */
  private findUnit(offer: number, units: number): true {
    const { slot } = this;
    const free = this.free[offer];
    slot.unit = 0;
    for (let unit = 1; unit < units; unit++) {
      const best = free[slot.unit];
      if (best > slot.step ? free[unit] < best : free[unit] > best && free[unit] <= slot.step)
        slot.unit = unit;
    }
    slot.step = Math.max(slot.step, free[slot.unit]);
    return true;
  }

  private findSlot(offer: number, units: number, busy: number, interval: number): boolean {
    const { slot, pass } = this;
    const taken = this.taken[offer];
    slot.unit = 0;
    for (let step = slot.step; busy <= interval && step < slot.step + interval; step++) {
      for (let unit = 0; unit < units; unit++) {
        let cycle = 0;
        while (cycle < busy && taken[unit * interval + ((step + cycle) % interval)] !== pass)
          cycle++;
        if (cycle < busy) continue;
        slot.step = step;
        slot.unit = unit;
        return true;
      }
    }
    return false;
  }

  private book({ index }: Task, offer: number, interval: number): void {
    const { step, unit } = this.slot;
    const busy = busyOf(this.offers[offer], this.offers[offer].cycles[index]);
    this.unit[index] = unit;
    this.used[offer] = Math.max(this.used[offer], unit + 1);
    this.free[offer][unit] = step + busy;
    for (let cycle = 0; interval > 0 && cycle < busy; cycle++)
      this.taken[offer][unit * interval + ((step + cycle) % interval)] = this.pass;
  }
}

function busyOf({ spec }: Offer, cycles: number): number {
  return spec.pipelined ? 1 : cycles;
}
