import { type Figures, rippleOverlapNs } from '../../model/library/figures.ts';
import { greatest } from '../../model/util/collections.ts';
import type { Dependence, Task, TaskGraph } from '../problem/tasks.ts';

/** The delay model that a scheduler works with. */
export interface Delays {
  /** From the clock edge until operands from registers reach the task's unit. */
  launchNs(task: Task): number;
  unitNs(task: Task): number;
  /** From one unit's output to the next one's input, less what their carries overlap. */
  linkNs(dependence: Dependence): number;
  /** From the unit's output into a register. */
  captureNs(task: Task): number;
}

/** The delays of units alone, without wires, multiplexers or registers. */
export class OperatorDelays implements Delays {
  protected readonly graph: TaskGraph;

  constructor(graph: TaskGraph) {
    this.graph = graph;
  }

  launchNs(_task: Task): number {
    return 0;
  }

  unitNs(task: Task): number {
    return this.figuresOf(task).delayNs;
  }

  linkNs({ from, to, keepsBitOrder }: Dependence): number {
    const { tasks } = this.graph;
    return keepsBitOrder
      ? -rippleOverlapNs(this.figuresOf(tasks[from]), this.figuresOf(tasks[to]))
      : 0;
  }

  captureNs(_task: Task): number {
    return 0;
  }

  protected figuresOf(task: Task): Figures {
    return this.graph.pools[task.pool].options[0].figures;
  }
}

/** The delay of a task that is chained to no other. */
export function unchainedNs(task: Task, delays: Delays): number {
  return delays.launchNs(task) + delays.unitNs(task) + delays.captureNs(task);
}

/** The longest delay around the unit of any of these tasks. */
export function overheadNs(tasks: readonly Task[], delays: Delays): number {
  return greatest(tasks, (task) => delays.launchNs(task) + delays.captureNs(task));
}

/** The clock that the slowest task needs by itself. */
export function shortestClockNs({ tasks, library }: TaskGraph, delays: Delays): number {
  return greatest(tasks, (task) => unchainedNs(task, delays) / task.cycles, library.fixedClockNs);
}

/** How long a step may be: a multiple of the shortest possible one, up to the user's limit. */
export interface ClockGoal {
  readonly stretch: number;
  readonly limitNs: number;
}

export function clockFor(
  graph: TaskGraph,
  delays: Delays,
  { stretch, limitNs }: ClockGoal,
): number {
  return Math.min(stretch * shortestClockNs(graph, delays), limitNs);
}
