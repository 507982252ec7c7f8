import { greatest } from '../model/collections.ts';
import type { Allocation } from './allocation.ts';
import { longestRecurrence, shortestInterval } from './bounds.ts';
import type { Delays } from './delays.ts';
import { excludeEachOther, rivalsAmong } from './gating.ts';
import { type Assignment, Table, UNBOUND } from './table.ts';
import { type Recurrence, TEST, type Task, type TaskBlock, type TaskGraph } from './tasks.ts';

/** How often a pipeline is scheduled again, with the readers of its recurrences held back, before its interval grows. */
const RETRIES = 8;
/** Timing constraints get more, since a longer interval is no way out for them. */
const RETRIES_PER_SPACING = 16;

/** What every scheduler is given. */
export interface Brief {
  readonly allocation: Allocation;
  readonly delays: Delays;
  readonly clockNs: number;
  /** By task: the unit that the list scheduler tries first, or `UNBOUND`. */
  readonly preferred?: Int32Array;
}

export interface Listed extends Assignment {
  /** By pool: how often a task was ready and found no unit. */
  readonly stalls: readonly number[];
  /** Whether a longer clock would have let some task start sooner. */
  readonly clockBound: boolean;
}

/** Each task's longest path to the end, its own time included, in steps. */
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
  brief: Brief,
  urgency = urgencies(brief.allocation.graph, brief.delays, brief.clockNs),
  release?: Int32Array,
): Listed {
  const lister = new Lister(brief, urgency, release);
  for (const block of brief.allocation.graph.blocks) lister.schedule(block);
  const { table, stalls, clockBound, brokenSpacings } = lister;
  return {
    steps: table.steps,
    blocks: table.blocks,
    step: table.step,
    unit: table.unit,
    stalls,
    clockBound,
    ...(brokenSpacings > 0 && { brokenSpacings }),
  };
}

/** Gives each task a unit in the step that it wishes for, or as soon after as can be. */
export function scheduleAt(brief: Brief, steps: Int32Array): Listed {
  return listSchedule(
    brief,
    Float64Array.from(steps, (step) => -step),
    steps,
  );
}

class Lister {
  readonly table: Table;
  readonly stalls: number[];
  clockBound = false;
  brokenSpacings = 0;
  /** By pool: in the present step, the units before this one are held. */
  private readonly firstFree: Int32Array;
  private readonly brief: Brief;
  private readonly urgency: Float64Array;
  private readonly release: Int32Array | undefined;

  constructor(brief: Brief, urgency: Float64Array, release: Int32Array | undefined) {
    this.table = new Table(brief.allocation);
    this.stalls = brief.allocation.byPool.map(() => 0);
    this.firstFree = new Int32Array(this.stalls.length);
    this.brief = brief;
    this.urgency = urgency;
    this.release = release;
  }

  /** A pipeline gets the interval that it wishes for, or else the next that works. */
  schedule(block: TaskBlock): void {
    const { urgency } = this;
    const order = block.tasks.toSorted((a, b) => urgency[b.index] - urgency[a.index]);
    if (block.interval === undefined) {
      const broken = this.fillKeeping(block, null, order) ?? [];
      return void (this.brokenSpacings += broken.length);
    }
    const bounds = this.brief.allocation.byPool.map(({ length }, pool) =>
      shortestInterval(block, pool, length),
    );
    const wished = Math.max(block.interval, longestRecurrence(block)?.interval ?? 0);
    bounds.forEach((bound, pool) => (this.stalls[pool] += Math.max(0, bound - wished)));
    for (let interval = greatest(bounds, Number, wished); ; interval += 1 + (interval >> 4)) {
      const broken = this.fillKeeping(block, interval, order);
      if (broken?.length === 0) return;
      const isHopeless = interval >= greatest(bounds, Number, wished) + block.tasks.length;
      if (isHopeless && broken?.every(({ to, distance }) => to !== TEST && distance === 0))
        return void (this.brokenSpacings += broken.length);
    }
  }

  /** Fills a block again and again, holding back what came too soon. Gives what is still broken, or nothing if the units do not suffice. */
  private fillKeeping(
    block: TaskBlock,
    interval: number | null,
    order: readonly Task[],
  ): Recurrence[] | undefined {
    const { table } = this;
    const heldBack = new Map<number, number>();
    const retries =
      RETRIES + RETRIES_PER_SPACING * (this.brief.allocation.graph.behaviour.spacings?.length ?? 0);
    for (let retry = 0; ; retry++) {
      table.begin(block, interval);
      if (!this.fill(order, heldBack)) return undefined;
      const broken = table.brokenRecurrences();
      if (broken.length === 0 || retry === retries || broken.some(({ to }) => to === TEST))
        return broken;
      for (const { from, to, gap, distance } of broken)
        heldBack.set(
          to,
          Math.max(heldBack.get(to) ?? 0, table.step[from] + gap - distance * (interval ?? 0)),
        );
    }
  }

  /** Returns false if a task has found no unit in a whole interval, and so never will. */
  private fill(order: readonly Task[], heldBack: ReadonlyMap<number, number>): boolean {
    const { table, release } = this;
    const waiting = [...order];
    // By task: its first step, once its predecessors all have theirs.
    const readyAt = new Float64Array(table.step.length).fill(Infinity);
    const open = Int32Array.from(
      this.brief.allocation.graph.tasks,
      ({ incoming }) => incoming.length,
    );
    for (let step = 1, lastChange = 0; waiting.length > 0; step++) {
      let kept = 0;
      this.firstFree.fill(0);
      for (const task of waiting) {
        const { index } = task;
        if (open[index] === 0 && readyAt[index] === Infinity) {
          readyAt[index] = Math.max(
            table.readyStep(task),
            release?.[index] ?? 0,
            heldBack.get(index) ?? 0,
          );
          lastChange = Math.max(lastChange, readyAt[index]);
        }
        if (readyAt[index] <= step && this.tryPlacing(task, step, order)) {
          lastChange = Math.max(lastChange, step + task.cycles);
          for (const { to } of task.outgoing) open[to]--;
        } else waiting[kept++] = task;
      }
      waiting.length = kept;
      if (step > lastChange + (table.extent.interval ?? Infinity)) return false;
    }
    return true;
  }

  private tryPlacing(task: Task, step: number, all: readonly Task[]): boolean {
    const { table } = this;
    const { delays, clockNs } = this.brief;
    const unit = this.unitFor(task, step, all);
    if (unit === undefined) this.stalls[task.pool]++;
    else if (!table.fitsClock(task, step, delays, clockNs)) this.clockBound = true;
    else table.place(task, step, unit, delays);
    return table.step[task.index] > 0;
  }

  /** A cell that can be shared comes before a free one. */
  private unitFor(task: Task, step: number, all: readonly Task[]): number | undefined {
    const { table } = this;
    const units = this.brief.allocation.byPool[task.pool];
    const preferred = this.brief.preferred?.[task.index] ?? UNBOUND;
    if (preferred !== UNBOUND && table.isOpen(task, step, preferred)) return preferred;
    if (task.guard.length === 0) {
      const { firstFree } = this;
      while (firstFree[task.pool] < units.length && table.isHeld(step, units[firstFree[task.pool]]))
        firstFree[task.pool]++;
      for (let index = firstFree[task.pool]; index < units.length; index++)
        if (table.isOpen(task, step, units[index])) return units[index];
      return undefined;
    }
    const isOpen = (unit: number): boolean => table.isOpen(task, step, unit);
    return (
      units.find((unit) => table.isHeld(step, unit) && isOpen(unit)) ??
      (this.mustWaitForMates(task, step, all) ? undefined : units.find(isOpen))
    );
  }

  /** A pipeline has only so many cells. Taking one before those are ready who could share it may leave too few. */
  private mustWaitForMates(task: Task, step: number, all: readonly Task[]): boolean {
    const { table } = this;
    const { interval } = table.extent;
    if (interval === null) return false;
    const { byPool, graph } = this.brief.allocation;
    const free = byPool[task.pool].length * interval - table.heldCells[task.pool];
    const lackRoom = ({ length }: readonly Task[]): boolean => task.busy * (1 + length) > free;
    if (!lackRoom(graph.tasksOf[task.pool])) return false;
    const others = all.filter(
      (other) =>
        other.pool === task.pool &&
        table.step[other.index] === 0 &&
        other !== task &&
        !(excludeEachOther(task, other) && table.readyStep(other) <= step),
    );
    return (
      lackRoom(others) &&
      others.some((other) => excludeEachOther(task, other)) &&
      lackRoom(rivalsAmong(others))
    );
  }
}
