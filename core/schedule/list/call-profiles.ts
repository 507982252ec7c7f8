import { timed } from '../../model/design/submodules.ts';
import { greatest, leastBy, minOf, remembered } from '../../model/util/collections.ts';
import type { PartialSchedule } from '../partial-schedule.ts';
import type { TaskAssignment } from '../problem/assignment.ts';
import type { EarlyStart } from '../problem/recurrences.ts';
import type { Dependence, Task, TaskBlock, TaskGraph } from '../problem/tasks.ts';
import { ReservationTable } from '../reservation-table.ts';
import type { ListPolicy } from './list-scheduler.ts';

/** The list scheduler's policy for single tasks, which `CallProfiles` builds on. */
export interface TaskPolicy extends ListPolicy {
  readonly schedule: PartialSchedule;
  readonly urgency: Float64Array;
  readonly release: Int32Array | undefined;
  /** The first step that the task may start in, ignoring its predecessors. */
  releaseOf(task: Task): number;
  placeOn(task: Task, step: number, unit: number): void;
  /** Schedules another graph on the same units, and adds its stalls to this policy's. */
  scheduleApart(graph: TaskGraph, release: Int32Array | undefined): TaskAssignment;
}

/**
 * List scheduling with function modules. Each call is first scheduled alone, which gives its profile: the step of
 * each of its tasks. It is then placed whole, as soon as no input would be late and its module is free. Its first
 * task represents it in the priority list.
 */
export class CallProfiles implements ListPolicy {
  readonly fills = 'by task';
  private readonly graph: TaskGraph;
  private readonly single: TaskPolicy;
  private readonly calls: readonly (readonly Task[])[];
  /** By task: those that are placed with it, itself included. */
  private readonly groups: (readonly Task[])[];
  /** A row for each module, which runs one call at a time. The next iteration of a pipeline may overlap it. */
  private readonly modules: ReservationTable;
  /** By basic block: the initiation interval that it is being tried at. */
  private readonly intervals: (number | undefined)[];
  private readonly scheduledAlone = new Map<string, TaskAssignment>();
  private alone: TaskAssignment;

  constructor(graph: TaskGraph, single: TaskPolicy) {
    this.graph = graph;
    this.single = single;
    this.calls = graph.blocks.flatMap(({ calls }) => calls);
    this.groups = graph.tasks.map((task) => [task]);
    for (const call of this.calls) for (const { index } of call) this.groups[index] = call;
    this.modules = new ReservationTable(graph.submodules.length);
    this.intervals = graph.blocks.map(({ interval }) => interval);
    this.alone = this.callsAlone();
  }

  priorityList({ tasks }: TaskBlock): number[] {
    const { groups, single } = this;
    const waiting = new Set(tasks.map(({ index }) => groups[index]));
    const isReady = (group: readonly Task[]): boolean =>
      group.every(({ incoming }) =>
        incoming.every(({ from }) => groups[from] === group || !waiting.has(groups[from])),
      );
    const list: number[] = [];
    while (waiting.size > 0) {
      const next = leastBy([...waiting].filter(isReady), (group) =>
        minOf(group.map(({ index }) => -single.urgency[index])),
      );
      waiting.delete(next);
      list.push(next[0].index);
    }
    return list;
  }

  leastInterval(block: TaskBlock): number {
    return this.single.leastInterval(block);
  }

  begin(block: TaskBlock, interval: number | null, heldBack: ReadonlyMap<number, number>): void {
    this.single.begin(block, interval, heldBack);
    this.modules.clear(null);
    this.intervals[block.index] = interval ?? undefined;
    if (interval !== null) this.alone = this.callsAlone();
  }

  readyStep(first: Task): number {
    const { groups, single } = this;
    if (!this.isInCall(first)) return single.readyStep(first);
    const call = groups[first.index];
    const arrivals = call.map((task) =>
      greatest(
        task.incoming.filter(({ from }) => groups[from] !== call),
        ({ from, gap }) => single.schedule.step[from] + gap,
        single.releaseOf(task),
      ),
    );
    const inputs = call.map(({ index }) => this.alone.step[index]);
    return 1 + timed({ inputs, outputs: [] }, arrivals).start;
  }

  place(first: Task, step: number): boolean {
    const { single, alone, modules } = this;
    if (!this.isInCall(first)) return single.place(first, step);
    const { table, extent } = single.schedule;
    const call = this.groups[first.index];
    const stepOf = ({ index }: Task): number => step - 1 + alone.step[index];
    const length = greatest(call, ({ index, cycles }) => alone.step[index] + cycles - 1);
    const fits =
      modules.isFree(first.submodule, step, length) &&
      alone.blocks[this.calls.indexOf(call)].interval === extent.interval &&
      call.every((task) => table.isFree(alone.unit[task.index], stepOf(task), task.busy));
    if (!fits) return false;
    modules.reserve(first.index, first.submodule, step, length);
    for (const task of call) single.placeOn(task, stepOf(task), alone.unit[task.index]);
    return true;
  }

  end(block: TaskBlock): readonly EarlyStart[] | undefined {
    return this.single.end(block);
  }

  private isInCall({ index }: Task): boolean {
    return this.calls.includes(this.groups[index]);
  }

  /** Schedules each call as a basic block of its own, with all its inputs ready at the start. */
  private callsAlone(): TaskAssignment {
    return remembered(this.scheduledAlone, this.intervals.join(), () => {
      const { calls, groups, graph, single } = this;
      const blockOf = new Map(calls.map((call, block) => [call, block]));
      const isInside = ({ from, to }: Pick<Dependence, 'from' | 'to'>): boolean =>
        groups[from] === groups[to];
      const tasks = graph.tasks.map((task): Task => ({
        ...task,
        block: blockOf.get(groups[task.index]) ?? 0,
        guard: [],
        release: 1,
        reach: task.cycles,
        incoming: task.incoming.filter(isInside),
        outgoing: task.outgoing.filter(isInside),
      }));
      const blocks = calls.map((call, index): TaskBlock => {
        const own = call.map((task) => tasks[task.index]);
        const around = graph.blocks[call[0].block];
        return {
          ...around,
          index,
          leastSteps: 1,
          tasks: own,
          rivals: graph.pools.map((_, pool) => own.filter((task) => task.pool === pool)),
          interval: this.intervals[around.index],
          carried: around.carried.filter((one) => groups[one.from] === call && isInside(one)),
          calls: [],
        };
      });
      // Release steps count from the start of the call.
      const { release } = single;
      const inCall = release?.map((step, task) => {
        const first = minOf(groups[task].map(({ index }) => release[index] || Infinity));
        return step > 0 ? step - first + 1 : 0;
      });
      return single.scheduleApart({ ...graph, tasks, blocks }, inCall);
    });
  }
}
