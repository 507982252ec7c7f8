import type { Extent } from '../../model/design/design.ts';
import type { Allocation } from '../../schedule/problem/allocation.ts';
import type { TaskAssignment } from '../../schedule/problem/assignment.ts';
import { separator } from '../../schedule/problem/gating.ts';
import { NONE, type Task, type TaskGraph } from '../../schedule/problem/tasks.ts';
import { slotOf } from '../../schedule/reservation-table.ts';
import { firstLiveRanges } from './live-ranges.ts';

/** A schedule and its binding, as one array that a search saves and restores. */
export class Binding {
  readonly genes: Int32Array;
  /** By basic block: the most steps that it may take, and its initiation interval. */
  readonly horizons: readonly Extent[];
  /** By task, within its basic block; 0 while it is lifted. */
  readonly step: Int32Array;
  readonly unit: Int32Array;
  readonly swapped: Int32Array;
  /** Whether a result moves to a second register after one step in the first. */
  readonly hops: Int32Array;
  /** By value: the number of its first live range, which its others follow. An extra entry ends the last value's. */
  readonly firstLiveRange: Int32Array;
  /** By live range. */
  readonly register: Int32Array;
  /**
   * By unit: a dedicated output register, which needs no multiplexer, or `NONE`. A result that would be overwritten
   * there hops on to a second register.
   */
  readonly landing: Int32Array;
  /** By task: the next of the mutually exclusive tasks in its cell. */
  readonly sharer: Int32Array;
  private readonly graph: TaskGraph;
  private readonly cells: Int32Array;
  /** By basic block: its first column in `cells`. */
  private readonly columns: number[] = [];
  private readonly width: number = 0;

  constructor(
    { graph, units }: Allocation,
    assignment: TaskAssignment,
    swapped: ArrayLike<number>,
  ) {
    const count = graph.tasks.length;
    this.graph = graph;
    this.horizons = assignment.blocks.map((extent) => ({ ...extent }));
    this.firstLiveRange = firstLiveRanges(graph, this.horizons);
    for (const { steps } of this.horizons) {
      this.columns.push(this.width);
      this.width += steps;
    }
    const liveRanges = this.firstLiveRange[graph.values.length];
    this.genes = new Int32Array(5 * count + liveRanges + units.length * (this.width + 1)).fill(
      NONE,
      4 * count,
    );
    let used = 0;
    const take = (length: number): Int32Array => this.genes.subarray(used, (used += length));
    this.step = take(count);
    this.unit = take(count);
    this.swapped = take(count);
    this.hops = take(count);
    this.sharer = take(count);
    this.register = take(liveRanges);
    this.landing = take(units.length);
    this.cells = take(units.length * this.width);
    this.swapped.set(swapped);
    for (const task of graph.tasks)
      this.put(task, assignment.step[task.index], assignment.unit[task.index]);
  }

  /** Whether a task that starts in this step would end within its block. */
  isWithin({ block, release, reach }: Task, step: number): boolean {
    return step >= release && step + reach - 1 <= this.horizons[block].steps;
  }

  /** The first of the tasks that hold a unit in a step of a block. */
  occupant(block: number, unit: number, step: number): number {
    return this.cells[this.cellOf(block, unit, step)];
  }

  /** A task that keeps this one out of a cell, or `NONE`. */
  obstacle(task: Task, step: number, unit: number): number {
    const { graph, sharer } = this;
    for (let cycle = 0; cycle < task.busy; cycle++) {
      const first = this.occupant(task.block, unit, step + cycle);
      for (let other = first; other !== NONE; other = sharer[other])
        if (
          this.step[other] !== step ||
          separator(graph, task, graph.tasks[other], this.step, step) === NONE
        )
          return other;
    }
    return NONE;
  }

  isFree(task: Task, step: number, unit: number): boolean {
    return this.obstacle(task, step, unit) === NONE;
  }

  put(task: Task, step: number, unit: number): void {
    this.step[task.index] = step;
    this.unit[task.index] = unit;
    this.sharer[task.index] = this.occupant(task.block, unit, step);
    this.mark(task, task.index);
  }

  lift(task: Task): void {
    const { index, block } = task;
    const { sharer } = this;
    let before = this.occupant(block, this.unit[index], this.step[index]);
    if (before === index) this.mark(task, sharer[index]);
    else {
      while (sharer[before] !== index) before = sharer[before];
      sharer[before] = sharer[index];
    }
    this.step[index] = 0;
  }

  private cellOf(block: number, unit: number, step: number): number {
    return unit * this.width + this.columns[block] + slotOf(step, this.horizons[block].interval);
  }

  private mark({ index, block, busy }: Task, occupant: number): void {
    for (let cycle = 0; cycle < busy; cycle++)
      this.cells[this.cellOf(block, this.unit[index], this.step[index] + cycle)] = occupant;
  }
}
