import { rippleOverlapNs } from '../../model/library/figures.ts';
import { greatest, lookup, minOf, range, sum } from '../../model/util/collections.ts';
import { type ListPolicy, runListScheduler } from '../list/list-scheduler.ts';
import type { ElasticGraph } from '../problem/elastic-graph.ts';
import type { EarlyStart } from '../problem/recurrences.ts';
import { type Dependence, TEST, type Task, type TaskBlock } from '../problem/tasks.ts';
import { ReservationTable } from '../reservation-table.ts';
import { Chaining } from '../timing/chaining.ts';
import type { Delays } from '../timing/delays.ts';
import { ANY, type Mix } from './mix.ts';
import type { ModuleOffer, OfferTiming } from './offers.ts';

const NO_VIOLATIONS: readonly EarlyStart[] = [];

/** Tasks of one block that the same offers can run. */
interface TaskGroup {
  readonly size: number;
  readonly able: readonly (readonly [offer: number, busy: number])[];
  /** The steps at the start and end of the block that none of them can use. */
  readonly margin: number;
  readonly interval: number;
}

/** The delays of tasks on the modules that `choice` gives them. */
class ChosenDelays implements Delays {
  choice: Int32Array = new Int32Array(0);
  private readonly offers: readonly ModuleOffer[];
  private readonly launches: Float64Array;
  private readonly captures: Float64Array;
  private readonly links: ReadonlyMap<Dependence, number>;

  constructor(tasks: readonly Task[], offers: readonly ModuleOffer[], around: Delays) {
    this.offers = offers;
    this.launches = Float64Array.from(tasks, (task) => around.launchNs(task));
    this.captures = Float64Array.from(tasks, (task) => around.captureNs(task));
    this.links = new Map(
      tasks.flatMap(({ incoming }) =>
        incoming.map((one) => [one, around.linkNs({ ...one, keepsBitOrder: false })]),
      ),
    );
  }

  launchNs({ index }: Task): number {
    return this.launches[index];
  }

  unitNs({ index }: Task): number {
    return this.offers[this.choice[index]].figures.delayNs;
  }

  linkNs(dependence: Dependence): number {
    const { offers, choice } = this;
    const { from, to, keepsBitOrder } = dependence;
    const overlapNs = keepsBitOrder
      ? rippleOverlapNs(offers[choice[from]].figures, offers[choice[to]].figures)
      : 0;
    return lookup(this.links, dependence) - overlapNs;
  }

  captureNs({ index }: Task): number {
    return this.captures[index];
  }
}

/**
 * List scheduling that also chooses each task's library module. It never fails or retries: whatever does not fit
 * counts as lateness, which guides the annealer. It runs some hundred thousand times, so it reuses its arrays.
 */
export class MixScheduler implements ListPolicy {
  readonly fills = 'by task';
  /** The results of the last call of `lateness`. A unit is numbered among those of its offer. */
  readonly step: Int32Array;
  readonly unit: Int32Array;
  readonly used: Int32Array;
  steps = 0;
  /** By task: the offers that can run it. */
  readonly able: readonly (readonly number[])[];
  private readonly elastic: ElasticGraph;
  private readonly offers: readonly ModuleOffer[];
  private readonly clockNs: number;
  private readonly delays: ChosenDelays;
  private readonly chaining: Chaining;
  private readonly table: ReservationTable;
  /** By offer: the table's row for its first unit. */
  private readonly firstRow: readonly number[];
  /** By task: the fewest steps of its block before it and after it, on any modules. */
  private readonly head: Int32Array;
  private readonly tail: Int32Array;
  private readonly groups: readonly TaskGroup[];
  private readonly undecided: Int32Array;
  /** What is being scheduled. */
  private mix: Mix;
  private deadline = 0;
  private isUnshared = false;
  private interval = 0;
  private blockSteps = 0;
  private worstLateness = 0;
  private totalLateness = 0;
  /** What `fit` has found. */
  private readonly slot = { step: 0, unit: 0, overrun: 0 };

  constructor(
    elastic: ElasticGraph,
    offers: readonly ModuleOffer[],
    { clockNs, delays }: OfferTiming,
  ) {
    const { tasks, blocks } = elastic.graph;
    this.elastic = elastic;
    this.offers = offers;
    this.clockNs = clockNs + 1e-9;
    this.able = tasks.map(({ index }) =>
      range(offers.length).filter((offer) => offers[offer].cycles[index] > 0),
    );
    this.delays = new ChosenDelays(tasks, offers, delays);
    this.chaining = new Chaining(tasks.length);
    this.step = this.chaining.step;
    [this.unit, this.head, this.tail] = range(3).map(() => new Int32Array(tasks.length));
    this.used = new Int32Array(offers.length);
    this.firstRow = offers.map((_, offer) => sum(offers.slice(0, offer), ({ most }) => most));
    this.table = new ReservationTable(sum(offers, ({ most }) => most));
    this.mix = { counts: this.used, choice: this.unit, order: this.unit };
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
    this.groups = [
      ...Map.groupBy(tasks, ({ index, block }) => `${block} ${this.able[index].join()}`).values(),
    ].map((alike) => {
      const least = (byTask: Int32Array): number => minOf(alike.map(({ index }) => byTask[index]));
      const able = this.able[alike[0].index];
      return {
        size: alike.length,
        able: able.map((offer) => [offer, busyOf(offers[offer], least(offers[offer].cycles))]),
        margin: least(this.head) + least(this.tail),
        interval: blocks[alike[0].block].interval ?? Infinity,
      };
    });
  }

  /** 0 if the mix meets the deadline, or else the steps late, with a fraction to guide the search. Fills in each `ANY`. */
  lateness(mix: Mix, deadline: number, isUnshared = false): number {
    const { graph } = this.elastic;
    const { counts, choice } = mix;
    const hasUnits = (offer: number): boolean => offer !== ANY && counts[offer] > 0;
    for (let task = 0; task < choice.length; task++)
      if (!hasUnits(choice[task]) && !this.able[task].some(hasUnits)) return Infinity;
    this.mix = mix;
    this.delays.choice = choice;
    this.deadline = deadline;
    this.isUnshared = isUnshared;
    this.steps = this.worstLateness = this.totalLateness = 0;
    this.used.fill(0);
    runListScheduler(graph, this);
    return (
      Math.max(this.worstLateness, this.steps - deadline) +
      (4 * this.totalLateness) / graph.tasks.length
    );
  }

  /** Whether these units are too few or too slow for any mix to meet the deadline. */
  isHopeless({ counts, order }: Mix, deadline: number): boolean {
    const areTooFew = this.groups.some(({ size, able, margin, interval }) => {
      const window = Math.min(interval, deadline - margin);
      return (
        size >
        sum(able, ([offer, busy]) => counts[offer] && counts[offer] * Math.floor(window / busy))
      );
    });
    return (
      areTooFew ||
      this.lateness({ counts, order, choice: this.undecided.fill(ANY) }, deadline, true) > 0
    );
  }

  priorityList({ tasks }: TaskBlock): Int32Array {
    const { order } = this.mix;
    const first = tasks.at(0)?.index ?? 0;
    return tasks.length === order.length ? order : order.subarray(first, first + tasks.length);
  }

  leastInterval({ interval = 1 }: TaskBlock): number {
    return interval;
  }

  begin(_block: TaskBlock, interval: number | null): void {
    this.table.clear(interval);
    this.interval = interval ?? 0;
    this.blockSteps = 1;
  }

  /** Chooses the task's module first, since its cycles decide what it may be chained to. */
  readyStep(task: Task): number {
    const { counts, choice } = this.mix;
    const { index } = task;
    if (choice[index] === ANY || counts[choice[index]] === 0) choice[index] = this.soonest(task);
    this.fit(task, this.isUnshared ? 0 : counts[choice[index]]);
    return this.slot.step;
  }

  place(task: Task, step: number): true {
    const { index } = task;
    const { unit, overrun } = this.slot;
    const offer = this.mix.choice[index];
    const cycles = this.offers[offer].cycles[index];
    if (!this.isUnshared) {
      const row = this.firstRow[offer] + unit;
      this.table.reserve(index, row, step, busyOf(this.offers[offer], cycles));
      this.unit[index] = unit;
      this.used[offer] = Math.max(this.used[offer], unit + 1);
    }
    this.chaining.place(task, step, this.delays);
    const end = this.elastic.end(task, step, cycles);
    const late = Math.max(0, this.steps + end + this.tail[index] - this.deadline) + overrun;
    this.blockSteps = Math.max(this.blockSteps, end);
    this.worstLateness = Math.max(this.worstLateness, late);
    this.totalLateness += late;
    return true;
  }

  end({ carried }: TaskBlock): readonly EarlyStart[] {
    const { step, interval, offers } = this;
    const { tasks } = this.elastic.graph;
    for (const { from, to, gap, distance } of carried) {
      const ready =
        step[from] + gap + offers[this.mix.choice[from]].cycles[from] - tasks[from].cycles;
      const wanted = distance * interval + (to === TEST ? interval : step[to]);
      this.totalLateness += Math.max(0, ready - wanted);
    }
    this.steps += this.blockSteps;
    return NO_VIOLATIONS;
  }

  /** The offer on which the task would end first. */
  private soonest(task: Task): number {
    const { slot, offers } = this;
    const { counts, choice } = this.mix;
    let [best, least] = [ANY, Infinity];
    for (const offer of this.able[task.index]) {
      if (counts[offer] === 0) continue;
      choice[task.index] = offer;
      this.fit(task, counts[offer]);
      const finishNs = this.chaining.finishIn(task, slot.step, this.delays);
      const end = slot.step + offers[offer].cycles[task.index] + slot.overrun + 1e-9 * finishNs;
      if (end < least) [best, least] = [offer, end];
    }
    return best;
  }

  /** Finds the task's first slot on `units` units of its offer. With 0 units, it ignores sharing. */
  private fit(task: Task, units: number): void {
    const { elastic, offers, slot, clockNs } = this;
    const { choice } = this.mix;
    const offer = choice[task.index];
    const cycles = offers[offer].cycles[task.index];
    const busy = busyOf(offers[offer], cycles);
    let ready = elastic.release(task, busy);
    for (const one of task.incoming)
      ready = Math.max(
        ready,
        this.step[one.from] + elastic.gap(one, offers[choice[one.from]].cycles[one.from], cycles),
      );
    const overrun = this.chaining.overrunNs(task, ready, this.delays, clockNs) / clockNs;
    // In the last step a chain is kept even if it misses the clock, since the overrun guides the search.
    slot.step = ready + Number(overrun > 0 && ready < this.deadline - this.steps);
    const row = this.firstRow[offer];
    const isPlaced =
      units === 0 ||
      (this.interval > 0 ? this.findSlot(row, units, busy) : this.findUnit(row, units));
    slot.overrun = (slot.step === ready ? overrun : 0) + (isPlaced ? 0 : 1);
  }

  /** Best fit: of the units that are free in time, the one that has been idle least. */
  private findUnit(row: number, units: number): true {
    const { slot, table } = this;
    let best = table.idleFrom(row);
    slot.unit = 0;
    for (let unit = 1; unit < units; unit++) {
      const idle = table.idleFrom(row + unit);
      if (best > slot.step ? idle >= best : idle <= best || idle > slot.step) continue;
      slot.unit = unit;
      best = idle;
    }
    slot.step = Math.max(slot.step, best);
    return true;
  }

  private findSlot(row: number, units: number, busy: number): boolean {
    const { slot, table, interval } = this;
    slot.unit = 0;
    for (let step = slot.step; busy <= interval && step < slot.step + interval; step++) {
      for (let unit = 0; unit < units; unit++) {
        if (!table.isFree(row + unit, step, busy)) continue;
        slot.step = step;
        slot.unit = unit;
        return true;
      }
    }
    return false;
  }
}

function busyOf({ spec }: ModuleOffer, cycles: number): number {
  return spec.pipelined ? 1 : cycles;
}
