import type { Allocation } from '../problem/allocation.ts';
import type { Dependence, Task, TaskGraph } from '../problem/tasks.ts';
import type { Delays } from '../timing/delays.ts';
import type { TimeFrames } from '../timing/time-frames.ts';

/**
 * The distribution graphs of force-directed scheduling: each pool's expected load per unit in each
 * step, if every task is equally likely to start anywhere in its frame.
 */
export class Distribution {
  private readonly graph: TaskGraph;
  private readonly frames: TimeFrames;
  private readonly delays: Delays;
  private readonly clockNs: number;
  /** By pool: prefix sums, over start steps, of the load that a task would meet. */
  private readonly totals: Float64Array[];

  /** In a pipeline, steps that are an initiation interval apart load the same units. */
  constructor(
    { graph, byPool }: Allocation,
    frames: TimeFrames,
    delays: Delays,
    clockNs: number,
    interval: number | null,
  ) {
    this.graph = graph;
    this.frames = frames;
    this.delays = delays;
    this.clockNs = clockNs;
    const length = frames.steps + 2;
    const changes = byPool.map(() => new Float64Array(length));
    const busyOf = byPool.map(() => 1);
    for (const { index, pool, busy } of frames.block.tasks) {
      const [first, last] = [frames.earliest[index], frames.latest[index]];
      const share = 1 / (last - first + 1) / byPool[pool].length;
      for (let cycle = 0; cycle < busy; cycle++) {
        changes[pool][first + cycle] += share;
        changes[pool][last + cycle + 1] -= share;
      }
      busyOf[pool] = busy;
    }
    this.totals = changes.map((load, pool) => {
      for (let step = 1; step < length; step++) load[step] += load[step - 1];
      if (interval !== null) fold(load, interval);
      const totals = new Float64Array(length);
      for (let step = 1; step < length; step++) {
        totals[step] = totals[step - 1];
        for (let held = step; held < Math.min(step + busyOf[pool], length); held++)
          totals[step] += load[held];
      }
      return totals;
    });
  }

  /** The self force of starting a task in a step, plus the predecessor and successor forces. */
  force(task: Task, step: number): number {
    let force = this.narrowing(task, step, step);
    const { tasks } = this.graph;
    for (const edge of task.incoming)
      force += this.narrowing(tasks[edge.from], 1, step - this.gapOf(edge));
    for (const edge of task.outgoing)
      force += this.narrowing(tasks[edge.to], step + this.gapOf(edge), Infinity);
    return force;
  }

  private gapOf(dependence: Dependence): number {
    if (dependence.gap > 0) return dependence.gap;
    const { delays } = this;
    const from = this.graph.tasks[dependence.from];
    const to = this.graph.tasks[dependence.to];
    const chainNs = delays.unitNs(from) + delays.linkNs(dependence) + delays.unitNs(to);
    return delays.launchNs(from) + chainNs + delays.captureNs(to) <= this.clockNs ? 0 : 1;
  }

  /** The change in the mean load that a task meets when its frame is cut to these steps. */
  private narrowing({ index, pool }: Task, first: number, last: number): number {
    const earliest = this.frames.earliest[index];
    const latest = this.frames.latest[index];
    const from = Math.min(Math.max(first, earliest), latest);
    const to = Math.max(Math.min(last, latest), from);
    const totals = this.totals[pool];
    return (
      (totals[to] - totals[from - 1]) / (to - from + 1) -
      (totals[latest] - totals[earliest - 1]) / (latest - earliest + 1)
    );
  }
}

function fold(load: Float64Array, interval: number): void {
  for (let step = load.length - 1; step > interval; step--) load[step - interval] += load[step];
  for (let step = interval + 1; step < load.length; step++) load[step] = load[step - interval];
}
