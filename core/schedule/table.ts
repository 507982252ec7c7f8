import type { Allocation } from './allocation.ts';
import { type Delays, arrivalNs } from './delays.ts';
import type { Task } from './tasks.ts';

/** A step and a unit for every task. */
export interface Assignment {
  readonly steps: number;
  readonly step: Int32Array;
  readonly unit: Int32Array;
}

export const UNBOUND = -1;

/** The table of (step, unit) cells, filled one task at a time and each after its predecessors. */
export class Table implements Assignment {
  steps = 1;
  /** 0 until the task is placed. */
  readonly step: Int32Array;
  readonly unit: Int32Array;
  readonly finishNs: Float64Array;
  private readonly taken: boolean[][];
  /** For each unit, the units that it feeds directly in some step. */
  private readonly feeds: number[][];

  constructor({ graph, units }: Allocation) {
    const count = graph.tasks.length;
    this.step = new Int32Array(count);
    this.unit = new Int32Array(count).fill(UNBOUND);
    this.finishNs = new Float64Array(count);
    this.taken = units.map(() => []);
    this.feeds = units.map(() => []);
  }

  /** The first step that the task's predecessors allow; Infinity while one is not placed. */
  readyStep(task: Task): number {
    let ready = 1;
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

  /** Whether the cell is free, and chaining into it would close no loop through the multiplexers. */
  isOpen(task: Task, step: number, unit: number): boolean {
    for (let cycle = 0; cycle < task.busy; cycle++)
      if (this.taken[unit][step + cycle]) return false;
    return task.incoming.every(
      ({ from }) => this.step[from] !== step || !this.reaches(unit, this.unit[from]),
    );
  }

  reserve(task: Task, step: number, unit: number): void {
    for (let cycle = 0; cycle < task.busy; cycle++) this.taken[unit][step + cycle] = true;
  }

  place(task: Task, step: number, unit: number, delays: Delays): void {
    this.reserve(task, step, unit);
    this.step[task.index] = step;
    this.unit[task.index] = unit;
    this.finishNs[task.index] = arrivalNs(task, step, this, delays) + delays.unitNs(task);
    this.steps = Math.max(this.steps, step + task.cycles - 1);
    for (const { from } of task.incoming) {
      const fed = this.feeds[this.unit[from]];
      if (this.step[from] === step && !fed.includes(unit)) fed.push(unit);
    }
  }

  private reaches(from: number, to: number): boolean {
    const seen = [from];
    for (const unit of seen) {
      if (unit === to) return true;
      for (const next of this.feeds[unit]) if (!seen.includes(next)) seen.push(next);
    }
    return false;
  }
}
