import { greatest } from '../../model/util/collections.ts';
import { PartialSchedule } from '../partial-schedule.ts';
import { Allocation } from '../problem/allocation.ts';
import { type TaskAssignment, UNBOUND } from '../problem/assignment.ts';
import { longestRecurrence, shortestInterval } from '../problem/bounds.ts';
import { excludeEachOther, rivalsAmong } from '../problem/gating.ts';
import { type EarlyStart, earlyStartsIn } from '../problem/recurrences.ts';
import { hasProfiles } from '../problem/submodules.ts';
import type { Task, TaskBlock, TaskGraph } from '../problem/tasks.ts';
import type { Delays } from '../timing/delays.ts';
import { CallProfiles, type TaskPolicy } from './call-profiles.ts';
import { runListScheduler } from './list-scheduler.ts';

/** What every scheduler is given. */
export interface SchedulingProblem {
  readonly allocation: Allocation;
  readonly delays: Delays;
  readonly clockNs: number;
  /** By task: the unit that the list scheduler tries first, or `UNBOUND`. */
  readonly preferred?: Int32Array;
}

export interface ListSchedule extends TaskAssignment {
  /** By pool: how often a task was ready and found no unit. */
  readonly stalls: readonly number[];
  /** Whether a longer clock would have let some task start sooner. */
  readonly clockBound: boolean;
}

/** Each task's priority: its longest path to the end, in steps, including its own delay. */
export function urgencies({ tasks }: TaskGraph, delays: Delays, clockNs: number): Float64Array {
  const urgency = new Float64Array(tasks.length);
  const stepNs = Math.min(Math.max(clockNs, Number.MIN_VALUE), Number.MAX_SAFE_INTEGER);
  for (const task of tasks.toReversed()) {
    const chainedSteps = Math.min(1, delays.unitNs(task) / stepNs);
    urgency[task.index] = task.outgoing.length > 0 && task.reach === task.cycles ? 0 : task.reach;
    for (const { to, gap } of task.outgoing) {
      urgency[task.index] = Math.max(urgency[task.index], urgency[to] + (gap || chainedSteps));
    }
  }
  return urgency;
}

/** Fills one step after another with the most urgent ready tasks, none before its `release`. */
export function listSchedule(
  problem: SchedulingProblem,
  urgency = urgencies(problem.allocation.graph, problem.delays, problem.clockNs),
  release?: Int32Array,
): ListSchedule {
  const policy = new MostUrgentFirst(problem, urgency, release);
  const { graph } = problem.allocation;
  const brokenConstraints = runListScheduler(
    graph,
    hasProfiles(graph) ? new CallProfiles(graph, policy) : policy,
  );
  const { schedule, stalls, clockBound } = policy;
  return {
    ...schedule.assignment,
    stalls,
    clockBound,
    ...(brokenConstraints > 0 && { brokenConstraints }),
  };
}

/** Starts each task in the given step, or as soon after it as a unit is free. */
export function scheduleAt(problem: SchedulingProblem, steps: Int32Array): ListSchedule {
  const urgency = Float64Array.from(steps, (step) => -step);
  return listSchedule(problem, urgency, steps);
}

/** A pipelined block's target initiation interval, raised to what its recurrences allow. */
function wishedInterval(block: TaskBlock): number {
  return Math.max(block.interval ?? 0, longestRecurrence(block)?.interval ?? 0);
}

/** The least initiation interval that a basic block's recurrences and these unit counts allow. */
export function leastIntervalOn(block: TaskBlock, counts: readonly number[]): number {
  return greatest(
    counts.entries(),
    ([pool, count]) => shortestInterval(block, pool, count),
    wishedInterval(block),
  );
}

/** List scheduling for a datapath of multiplexers, where any free unit will do. */
class MostUrgentFirst implements TaskPolicy {
  readonly fills = 'by step';
  readonly schedule: PartialSchedule;
  readonly stalls: number[];
  clockBound = false;
  readonly urgency: Float64Array;
  readonly release: Int32Array | undefined;
  private readonly problem: SchedulingProblem;
  private heldBack: ReadonlyMap<number, number> = new Map();
  /** By pool: the units before this one are busy in `searchedStep`. */
  private readonly firstFree: Int32Array;
  private searchedStep = 0;

  constructor(problem: SchedulingProblem, urgency: Float64Array, release: Int32Array | undefined) {
    this.schedule = new PartialSchedule(problem.allocation);
    this.stalls = problem.allocation.byPool.map(() => 0);
    this.firstFree = new Int32Array(this.stalls.length);
    this.problem = problem;
    this.urgency = urgency;
    this.release = release;
  }

  priorityList({ tasks }: TaskBlock): number[] {
    const { urgency } = this;
    return tasks.map(({ index }) => index).sort((a, b) => urgency[b] - urgency[a]);
  }

  leastInterval(block: TaskBlock): number {
    const { counts } = this.problem.allocation;
    const wished = wishedInterval(block);
    for (const [pool, count] of counts.entries())
      this.stalls[pool] += Math.max(0, shortestInterval(block, pool, count) - wished);
    return leastIntervalOn(block, counts);
  }

  begin(block: TaskBlock, interval: number | null, heldBack: ReadonlyMap<number, number>): void {
    this.schedule.begin(block, interval);
    this.heldBack = heldBack;
    this.searchedStep = 0;
  }

  readyStep(task: Task): number {
    return this.schedule.readyStep(task, this.releaseOf(task));
  }

  releaseOf({ index, release }: Task): number {
    return Math.max(release, this.release?.[index] ?? 0, this.heldBack.get(index) ?? 0);
  }

  place(task: Task, step: number): boolean {
    const { schedule } = this;
    const { delays, clockNs } = this.problem;
    const unit = this.unitFor(task, step);
    if (unit === undefined) this.stalls[task.pool]++;
    else if (!schedule.fitsClock(task, step, delays, clockNs)) this.clockBound = true;
    else this.placeOn(task, step, unit);
    return schedule.step[task.index] > 0;
  }

  placeOn(task: Task, step: number, unit: number): void {
    this.schedule.place(task, step, unit, this.problem.delays);
  }

  scheduleApart(graph: TaskGraph, release: Int32Array | undefined): TaskAssignment {
    const pools = this.problem.allocation.units.map(({ pool }) => pool);
    const allocation = new Allocation(graph, pools);
    const made = listSchedule({ ...this.problem, allocation }, this.urgency, release);
    made.stalls.forEach((count, pool) => (this.stalls[pool] += count));
    this.clockBound ||= made.clockBound;
    return made;
  }

  end(block: TaskBlock): EarlyStart[] {
    return earlyStartsIn(block, this.schedule);
  }

  /** Prefers sharing a cell with a mutually exclusive task to taking a free one. */
  private unitFor(task: Task, step: number): number | undefined {
    const { schedule, firstFree } = this;
    const { table } = schedule;
    const units = this.problem.allocation.byPool[task.pool];
    const preferred = this.problem.preferred?.[task.index] ?? UNBOUND;
    if (preferred !== UNBOUND && schedule.isOpen(task, step, preferred)) return preferred;
    if (task.guard.length === 0) {
      if (step !== this.searchedStep) firstFree.fill(0);
      this.searchedStep = step;
      while (
        firstFree[task.pool] < units.length &&
        !table.isFree(units[firstFree[task.pool]], step)
      )
        firstFree[task.pool]++;
      for (let index = firstFree[task.pool]; index < units.length; index++)
        if (schedule.isOpen(task, step, units[index])) return units[index];
      return undefined;
    }
    const isOpen = (unit: number): boolean => schedule.isOpen(task, step, unit);
    return (
      units.find((unit) => !table.isFree(unit, step) && isOpen(unit)) ??
      (this.mustWaitToShare(task, step) ? undefined : units.find(isOpen))
    );
  }

  /** A pipeline has few cells. Taking one before the tasks that could share it are ready may leave too few. */
  private mustWaitToShare(task: Task, step: number): boolean {
    const { schedule, urgency } = this;
    const { interval } = schedule.extent;
    if (interval === null) return false;
    const { byPool, graph } = this.problem.allocation;
    const free = byPool[task.pool].length * interval - schedule.heldCells[task.pool];
    const lackRoom = ({ length }: readonly Task[]): boolean => task.busy * (1 + length) > free;
    if (!lackRoom(graph.tasksOf[task.pool])) return false;
    const others = graph.blocks[task.block].tasks.filter(
      (other) =>
        other.pool === task.pool &&
        schedule.step[other.index] === 0 &&
        other !== task &&
        !(excludeEachOther(task, other) && schedule.readyStep(other) <= step),
    );
    return (
      lackRoom(others) &&
      others.some((other) => excludeEachOther(task, other)) &&
      lackRoom(rivalsAmong(others.sort((a, b) => urgency[b.index] - urgency[a.index])))
    );
  }
}
