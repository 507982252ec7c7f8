import { sum } from '../model/collections.ts';
import { leadsOf } from '../model/controller.ts';
import { cyclesIn } from '../model/cycles.ts';
import type { Extent } from '../model/design.ts';
import type { Allocation } from './allocation.ts';
import { type Delays, arrivalNs } from './delays.ts';
import { separator } from './gating.ts';
import { isKept } from './recurrences.ts';
import { NONE, type Recurrence, type Task, type TaskBlock, type TaskGraph } from './tasks.ts';

/** A step of its block and a unit for every task. */
export interface Assignment {
  /** Of all blocks together. */
  readonly steps: number;
  readonly blocks: readonly Extent[];
  readonly step: Int32Array;
  readonly unit: Int32Array;
  /** The bounds of timing constraints that could not be kept, if there are any. */
  readonly brokenSpacings?: number;
}

export const UNBOUND = -1;

/** A step's column in its block's table, from 0. In a pipeline, steps a whole interval apart have the same. */
export function slotOf(step: number, interval: number | null): number {
  return interval === null ? step - 1 : (step - 1) % interval;
}

/** The cycles that a run is expected to take. */
export function cyclesTaken({ blocks, behaviour }: TaskGraph, extents: readonly Extent[]): number {
  return (
    leadsOf(behaviour).steering + sum(blocks, (block) => cyclesIn(block, extents[block.index]))
  );
}

/** How far the pipelines are from the intervals that they wish for, on a logarithmic scale. */
export function shortfallOf({ blocks }: TaskGraph, extents: readonly Extent[]): number {
  return sum(blocks, ({ index, interval }) =>
    Math.log((extents[index].interval ?? 1) / (interval ?? 1)),
  );
}

interface Holder {
  readonly task: Task;
  readonly step: number;
}

/** The table of (step, unit) cells, filled block by block, one task at a time and each after its predecessors. */
export class Table implements Assignment {
  readonly blocks: { steps: number; readonly interval: number | null }[] = [];
  /** 0 until the task is placed. */
  readonly step: Int32Array;
  readonly unit: Int32Array;
  readonly finishNs: Float64Array;
  private readonly graph: TaskGraph;
  private block: TaskBlock;
  /** By unit and slot: the tasks that hold it, with the steps that they start in. */
  private taken: (Holder[] | undefined)[][];
  /** By pool: how many cells of the present block are held. */
  readonly heldCells: Int32Array;
  /** For each unit, a bit for each unit that it feeds through chains, itself included; and the same before the present block. */
  private feeds: Int32Array;
  private fedBefore: Int32Array;
  private readonly words: number;

  constructor({ graph, units }: Allocation) {
    const count = graph.tasks.length;
    this.graph = graph;
    this.block = graph.blocks[0];
    this.step = new Int32Array(count);
    this.unit = new Int32Array(count).fill(UNBOUND);
    this.finishNs = new Float64Array(count);
    this.taken = units.map(() => []);
    this.heldCells = new Int32Array(graph.pools.length);
    this.words = (units.length + 31) >> 5;
    this.fedBefore = this.feeds = new Int32Array(units.length * this.words);
    units.forEach((_, unit) => (this.feeds[unit * this.words + (unit >> 5)] = 1 << unit));
  }

  get steps(): number {
    return sum(this.blocks, ({ steps }) => steps);
  }

  /** Of the block that is being filled. */
  get extent(): Extent {
    return this.blocks[this.block.index];
  }

  /** Turns to the next block, or starts the present one again. */
  begin(block: TaskBlock, interval: number | null): void {
    if (block !== this.block) this.fedBefore = this.feeds;
    this.feeds = this.fedBefore.slice();
    this.block = block;
    this.blocks[block.index] = { steps: block.leastSteps, interval };
    this.taken = this.taken.map(() => []);
    this.heldCells.fill(0);
    for (const { index } of block.tasks) this.step[index] = 0;
  }

  /** The first step that the task's predecessors allow; Infinity while one is not placed. */
  readyStep(task: Task): number {
    let ready = task.release;
    for (const { from, gap } of task.incoming) {
      if (this.step[from] === 0) return Infinity;
      ready = Math.max(ready, this.step[from] + gap);
    }
    return ready;
  }

  /** A task that is not chained always fits: the clock is stretched for it if need be. */
  fitsClock(task: Task, step: number, delays: Delays, clockNs: number): boolean {
    if (!task.incoming.some(({ from }) => this.step[from] === step)) return true;
    return (
      arrivalNs(task, step, this, delays) + delays.unitNs(task) + delays.captureNs(task) <= clockNs
    );
  }

  /** Whether the cell is free or can be shared, and chaining into it would close no loop through the multiplexers. */
  isOpen(task: Task, step: number, unit: number): boolean {
    const { interval } = this.extent;
    for (let cycle = 0; cycle < task.busy; cycle++) {
      const holders = this.taken[unit][slotOf(step + cycle, interval)];
      if (holders && !this.mayJoin(holders, task, step)) return false;
    }
    for (const { from } of task.incoming)
      if (this.step[from] === step && this.reaches(unit, this.unit[from])) return false;
    return true;
  }

  /** Whether a task holds the cell, or in a pipeline one that is whole intervals away. */
  isHeld(step: number, unit: number): boolean {
    return this.taken[unit][slotOf(step, this.extent.interval)] !== undefined;
  }

  reserve(task: Task, step: number, unit: number): void {
    for (let cycle = 0; cycle < task.busy; cycle++) {
      const holders = (this.taken[unit][slotOf(step + cycle, this.extent.interval)] ??= []);
      if (holders.push({ task, step }) === 1) this.heldCells[task.pool]++;
    }
  }

  place(task: Task, step: number, unit: number, delays: Delays): void {
    const extent = this.blocks[task.block];
    this.reserve(task, step, unit);
    this.step[task.index] = step;
    this.unit[task.index] = unit;
    this.finishNs[task.index] = arrivalNs(task, step, this, delays) + delays.unitNs(task);
    extent.steps = Math.max(extent.steps, step + task.reach - 1);
    for (const { from } of task.incoming)
      if (this.step[from] === step) this.chain(this.unit[from], unit);
  }

  /** Of the present block, once it is full. */
  brokenRecurrences(): Recurrence[] {
    return this.block.carried.filter(
      (recurrence) => !isKept(recurrence, this.step, this.extent.interval ?? 0),
    );
  }

  private mayJoin(holders: readonly Holder[], task: Task, step: number): boolean {
    return (
      task.guard.length > 0 &&
      holders.every(
        (holder) =>
          holder.step === step &&
          separator(this.graph, task, holder.task, this.step, step) !== NONE,
      )
    );
  }

  private reaches(from: number, to: number): boolean {
    return (this.feeds[from * this.words + (to >> 5)] & (1 << to)) !== 0;
  }

  private chain(from: number, to: number): void {
    const { feeds, words } = this;
    if (this.reaches(from, to)) return;
    for (let unit = 0; unit < this.taken.length; unit++)
      if (this.reaches(unit, from))
        for (let word = 0; word < words; word++)
          feeds[unit * words + word] |= feeds[to * words + word];
  }
}
