import type { Allocation } from '../schedule/allocation.ts';
import type { Assignment } from '../schedule/table.ts';
import type { Task } from '../schedule/tasks.ts';

export const NONE = -1;

/** A schedule and its binding, as one array that a search saves and restores. */
export class Binding {
  readonly genes: Int32Array;
  readonly horizon: number;
  /** 0 while the task is lifted. */
  readonly step: Int32Array;
  readonly unit: Int32Array;
  readonly swapped: Int32Array;
  /** Whether a result moves to a second register after one step in the first. */
  readonly hops: Int32Array;
  /** The register of a result's first stay at 2t, and of its second at 2t + 1. */
  readonly register: Int32Array;
  /**
   * By unit: a register that takes all its results and nothing else, so that no multiplexer stands
   * between them. A result that would be overwritten there hops on. `NONE` if it has none.
   */
  readonly landing: Int32Array;
  private readonly cells: Int32Array;

  constructor({ graph, units }: Allocation, assignment: Assignment, swapped: ArrayLike<number>) {
    const count = graph.tasks.length;
    this.horizon = assignment.steps;
    this.genes = new Int32Array(6 * count + units.length * (this.horizon + 2));
    const part = (from: number, to?: number): Int32Array =>
      this.genes.subarray(from * count, to && to * count);
    this.step = part(0, 1);
    this.unit = part(1, 2);
    this.swapped = part(2, 3);
    this.hops = part(3, 4);
    this.register = part(4, 6).fill(NONE);
    this.landing = part(6).fill(NONE).subarray(0, units.length);
    this.cells = part(6).subarray(units.length);
    this.swapped.set(swapped);
    for (const task of graph.tasks)
      this.put(task, assignment.step[task.index], assignment.unit[task.index]);
  }

  /** The task that holds a unit in a step. */
  occupant(unit: number, step: number): number {
    return this.cells[unit * (this.horizon + 1) + step];
  }

  isFree(task: Task, step: number, unit: number): boolean {
    for (let cycle = 0; cycle < task.busy; cycle++)
      if (this.occupant(unit, step + cycle) !== NONE) return false;
    return true;
  }

  put(task: Task, step: number, unit: number): void {
    this.step[task.index] = step;
    this.unit[task.index] = unit;
    this.mark(task, task.index);
  }

  lift(task: Task): void {
    this.mark(task, NONE);
    this.step[task.index] = 0;
  }

  private mark({ index, busy }: Task, occupant: number): void {
    const first = this.unit[index] * (this.horizon + 1) + this.step[index];
    for (let cycle = 0; cycle < busy; cycle++) this.cells[first + cycle] = occupant;
  }
}
