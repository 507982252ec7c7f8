import { greatest, leastBy, lookup, remembered } from '../model/collections.ts';
import { timed } from '../model/hierarchy.ts';
import { Allocation } from '../schedule/allocation.ts';
import { type ListPolicy, runListScheduler } from '../schedule/list-scheduler.ts';
import { type Brief, leastIntervalOn, listSchedule, urgencies } from '../schedule/list.ts';
import { PartialSchedule } from '../schedule/partial-schedule.ts';
import { type Violation, violationsIn } from '../schedule/recurrences.ts';
import { ReservationTable } from '../schedule/reservation-table.ts';
import type { Assignment } from '../schedule/table.ts';
import type { Dependence, Task, TaskBlock, TaskGraph } from '../schedule/tasks.ts';

/** What is scheduled as one: a task of the top, or a stretch of a call that nothing outside it interrupts. */
export interface Job {
  readonly instance: number;
  readonly tasks: readonly Task[];
}

/** `instanceOf` is by task, and 0 for the top. */
export function jobsOf({ tasks }: TaskGraph, instanceOf: (task: Task) => number): Job[] {
  const jobs: { instance: number; tasks: Task[] }[] = [];
  for (const task of tasks) {
    const [instance, last] = [instanceOf(task), jobs.at(-1)];
    const { block, operation } = last?.tasks[0] ?? {};
    const goesOn =
      last?.instance === instance &&
      block === task.block &&
      operation?.owner === task.operation.owner;
    if (instance > 0 && goesOn) last.tasks.push(task);
    else jobs.push({ instance, tasks: [task] });
  }
  return jobs;
}

/** Schedules each call by itself on its module, and then the calls and the top's own tasks by the calls' profiles. */
export function timetableOf(brief: Brief, jobs: readonly Job[]): Assignment {
  const policy = new CallProfiles(brief, jobs);
  const brokenSpacings = runListScheduler(brief.allocation.graph, policy);
  return { ...policy.schedule.assignment, ...(brokenSpacings > 0 && { brokenSpacings }) };
}

/** List scheduling of jobs. A job's first task stands for it, and a call's other tasks keep their distance from that. */
class CallProfiles implements ListPolicy {
  readonly fills = 'by task';
  readonly schedule: PartialSchedule;
  private readonly brief: Brief;
  private readonly calls: readonly Job[];
  private readonly jobsIn: ReadonlyMap<number, readonly Job[]>;
  private readonly jobOf: ReadonlyMap<number, Job>;
  private readonly urgency: Float64Array;
  /** A row for each instance, which runs one call at a time. The next iteration of a pipeline may overlap it. */
  private readonly instances: ReservationTable;
  /** By basic block: the initiation interval that it is being tried at. */
  private readonly intervals: (number | undefined)[];
  private readonly scheduledAlone = new Map<string, Assignment>();
  private alone: Assignment;
  private heldBack: ReadonlyMap<number, number> = new Map();

  constructor(brief: Brief, jobs: readonly Job[]) {
    const { allocation, delays, clockNs } = brief;
    this.brief = brief;
    this.schedule = new PartialSchedule(allocation);
    this.calls = jobs.filter(({ instance }) => instance > 0);
    this.jobsIn = Map.groupBy(jobs, ({ tasks }) => tasks[0].block);
    this.jobOf = new Map(jobs.flatMap((job) => job.tasks.map(({ index }) => [index, job])));
    this.urgency = urgencies(allocation.graph, delays, clockNs);
    this.instances = new ReservationTable(1 + greatest(jobs, ({ instance }) => instance));
    this.intervals = allocation.graph.blocks.map(({ interval }) => interval);
    this.alone = this.callsAlone();
  }

  priorityList(block: TaskBlock): number[] {
    const waiting = new Set(this.jobsIn.get(block.index));
    const isReady = (job: Job): boolean =>
      job.tasks.every(({ incoming }) =>
        incoming.every(({ from }) => {
          const before = lookup(this.jobOf, from);
          return before === job || !waiting.has(before);
        }),
      );
    const list: number[] = [];
    while (waiting.size > 0) {
      const job = leastBy(
        [...waiting].filter(isReady),
        ({ tasks }) => -greatest(tasks, ({ index }) => this.urgency[index]),
      );
      waiting.delete(job);
      list.push(job.tasks[0].index);
    }
    return list;
  }

  leastInterval(block: TaskBlock): number {
    return leastIntervalOn(
      block,
      this.brief.allocation.byPool.map(({ length }) => length),
    );
  }

  begin(block: TaskBlock, interval: number | null, heldBack: ReadonlyMap<number, number>): void {
    this.schedule.begin(block, interval);
    this.instances.clear(null);
    this.heldBack = heldBack;
    this.intervals[block.index] = interval ?? undefined;
    if (interval !== null) this.alone = this.callsAlone();
  }

  readyStep(first: Task): number {
    const { instance, tasks } = lookup(this.jobOf, first.index);
    const crosses = ({ from, to }: Dependence): boolean => {
      const [a, b] = [lookup(this.jobOf, from), lookup(this.jobOf, to)];
      return a !== b && a.instance + b.instance > 0;
    };
    // No chain enters or leaves a module.
    const arrival = ({ index, release, incoming }: Task): number =>
      greatest(
        instance === 0 ? incoming : incoming.filter(crosses),
        (one) => this.schedule.step[one.from] + Math.max(one.gap, Number(crosses(one))),
        Math.max(release, this.heldBack.get(index) ?? 0),
      );
    if (instance === 0) return arrival(first);
    const inputs = tasks.map(({ index }) => this.alone.step[index]);
    return 1 + timed({ inputs, outputs: [] }, tasks.map(arrival)).start;
  }

  place(task: Task, step: number): boolean {
    const { schedule } = this;
    const { allocation, delays, clockNs } = this.brief;
    const job = lookup(this.jobOf, task.index);
    if (job.instance > 0) return this.placeCall(job, step);
    const unit = allocation.byPool[task.pool].find((own) => schedule.isOpen(task, step, own));
    if (unit === undefined || !schedule.fitsClock(task, step, delays, clockNs)) return false;
    schedule.place(task, step, unit, delays);
    return true;
  }

  end(block: TaskBlock): Violation[] {
    return violationsIn(block, this.schedule);
  }

  private placeCall(call: Job, first: number): boolean {
    const { schedule, alone } = this;
    const { instance, tasks } = call;
    const stepOf = ({ index }: Task): number => first - 1 + alone.step[index];
    const length = greatest(tasks, ({ index, cycles }) => alone.step[index] + cycles - 1);
    const { interval } = schedule.extent;
    const fits =
      this.instances.isFree(instance, first, length) &&
      (interval === null || alone.blocks[this.calls.indexOf(call)].interval === interval) &&
      tasks.every((task) => schedule.table.isFree(alone.unit[task.index], stepOf(task), task.busy));
    if (!fits) return false;
    this.instances.reserve(tasks[0].index, instance, first, length);
    for (const task of tasks)
      schedule.place(task, stepOf(task), alone.unit[task.index], this.brief.delays);
    return true;
  }

  /** Each call as a basic block of its own, with all its inputs there from the start. */
  private callsAlone(): Assignment {
    return remembered(this.scheduledAlone, this.intervals.join(), () => {
      const { calls, jobOf, brief } = this;
      const { graph, units } = brief.allocation;
      const blockOf = new Map(calls.map((job, block) => [job, block]));
      const isInside = ({ from, to }: Dependence): boolean => jobOf.get(from) === jobOf.get(to);
      const tasks = graph.tasks.map((task): Task => ({
        ...task,
        block: blockOf.get(lookup(jobOf, task.index)) ?? 0,
        guard: [],
        release: 1,
        reach: task.cycles,
        incoming: task.incoming.filter(isInside),
        outgoing: task.outgoing.filter(isInside),
      }));
      const blocks = calls.map((job, index): TaskBlock => {
        const own = job.tasks.map((task) => tasks[task.index]);
        return {
          ...graph.blocks[job.tasks[0].block],
          index,
          leastSteps: 1,
          tasks: own,
          rivals: graph.pools.map((_, pool) => own.filter((task) => task.pool === pool)),
          interval: this.intervals[job.tasks[0].block],
          carried: [],
        };
      });
      const pools = units.map(({ pool }) => pool);
      const allocation = new Allocation({ ...graph, tasks, blocks }, pools);
      return listSchedule({ ...brief, allocation });
    });
  }
}
