import type { TaskBlock, TaskGraph } from '../problem/tasks.ts';
import { Chaining } from './chaining.ts';
import type { Delays } from './delays.ts';

/** The time frame of each task of one basic block: its ASAP and ALAP steps. */
export class TimeFrames {
  readonly earliest: Int32Array;
  readonly latest: Int32Array;
  /** The length of the schedule: as asked for, or the critical path if that is longer. */
  steps = 1;
  readonly block: TaskBlock;
  private readonly graph: TaskGraph;
  private readonly deadline: Int32Array | undefined;
  private readonly chaining: Chaining;
  /** From a task's output to the end of its step, when it runs as late as it can. */
  private readonly tailNs: Float64Array;

  /** `deadline` has steps that the tasks should not start after, if the units set any. */
  constructor(graph: TaskGraph, block: TaskBlock, deadline?: Int32Array) {
    const count = graph.tasks.length;
    this.graph = graph;
    this.block = block;
    this.deadline = deadline;
    this.chaining = new Chaining(count);
    this.earliest = this.chaining.step;
    this.latest = new Int32Array(count);
    this.tailNs = new Float64Array(count);
  }

  /** `fixed` has the steps of tasks that are already scheduled, and 0 for the others. */
  update(delays: Delays, clockNs: number, steps: number, fixed?: Int32Array): this {
    this.steps = Math.max(steps, this.sweepForward(delays, clockNs, fixed));
    this.sweepBackward(delays, clockNs, fixed);
    return this;
  }

  private sweepForward(delays: Delays, clockNs: number, fixed?: Int32Array): number {
    const { earliest, chaining } = this;
    let needed = this.block.leastSteps;
    for (const task of this.block.tasks) {
      let step = fixed?.[task.index] || task.release;
      for (const { from, gap } of task.incoming) step = Math.max(step, earliest[from] + gap);
      if (!fixed?.[task.index]) step = chaining.firstFit(task, step, delays, clockNs);
      chaining.place(task, step, delays);
      needed = Math.max(needed, step + task.reach - 1);
    }
    return needed;
  }

  private sweepBackward(delays: Delays, clockNs: number, fixed?: Int32Array): void {
    const { earliest, latest, tailNs } = this;
    const { tasks } = this.graph;
    for (let position = this.block.tasks.length - 1; position >= 0; position--) {
      const task = this.block.tasks[position];
      const { index } = task;
      let step = fixed?.[index] || (this.deadline?.[index] ?? this.steps - task.reach + 1);
      for (const { to, gap } of task.outgoing) step = Math.min(step, latest[to] - gap);
      const captureNs = delays.captureNs(task);
      let restNs = captureNs;
      for (const dependence of task.outgoing) {
        if (latest[dependence.to] !== step) continue;
        restNs = Math.max(
          restNs,
          delays.linkNs(dependence) + delays.unitNs(tasks[dependence.to]) + tailNs[dependence.to],
        );
      }
      if (
        restNs > captureNs &&
        !fixed?.[index] &&
        delays.launchNs(task) + delays.unitNs(task) + restNs > clockNs
      ) {
        step--;
        restNs = captureNs;
      }
      latest[index] = Math.max(step, earliest[index]);
      tailNs[index] = restNs;
    }
  }
}
