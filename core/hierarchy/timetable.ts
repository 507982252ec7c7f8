import { greatest, leastBy, lookup } from '../model/collections.ts';
import { timed } from '../model/hierarchy.ts';
import { Allocation } from '../schedule/allocation.ts';
import { type Brief, listSchedule, urgencies } from '../schedule/list.ts';
import { type Assignment, Table } from '../schedule/table.ts';
import type { Dependence, Task, TaskGraph } from '../schedule/tasks.ts';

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
  const { allocation, delays, clockNs } = brief;
  const { graph, byPool } = allocation;
  const jobOf = new Map(jobs.flatMap((job) => job.tasks.map(({ index }) => [index, job])));
  const inside = scheduledAlone(brief, jobs, jobOf);
  const urgency = urgencies(graph, delays, clockNs);
  const table = new Table(allocation);
  const crosses = ({ from, to }: Dependence): boolean => {
    const [a, b] = [lookup(jobOf, from), lookup(jobOf, to)];
    return a !== b && a.instance + b.instance > 0;
  };
  /** No chain enters or leaves a module. */
  const readyStep = (task: Task, dependences: readonly Dependence[]): number =>
    greatest(
      dependences,
      (one) => table.step[one.from] + Math.max(one.gap, Number(crosses(one))),
      task.release,
    );

  const placeTask = (task: Task): void => {
    for (let step = readyStep(task, task.incoming); ; step++) {
      const unit = byPool[task.pool].find((own) => table.isOpen(task, step, own));
      if (unit !== undefined && table.fitsClock(task, step, delays, clockNs))
        return table.place(task, step, unit, delays);
    }
  };
  const placeCall = ({ tasks }: Job, busy: { from: number; to: number }[]): void => {
    const profile = {
      inputs: tasks.map(({ index }) => inside.step[index]),
      outputs: tasks.map(({ index, cycles }) => inside.step[index] + cycles - 1),
    };
    const length = greatest(profile.outputs, Number);
    let { start } = timed(
      profile,
      tasks.map((task) => readyStep(task, task.incoming.filter(crosses))),
    );
    for (const { from, to } of busy.sort((a, b) => a.from - b.from))
      if (start < to && from < start + length) start = to;
    busy.push({ from: start, to: start + length });
    for (const task of tasks)
      table.place(task, start + inside.step[task.index], inside.unit[task.index], delays);
  };

  const byBlock = Map.groupBy(jobs, ({ tasks }) => tasks[0].block);
  for (const block of graph.blocks) {
    const busy = new Map(jobs.map(({ instance }) => [instance, []]));
    const waiting = new Set(byBlock.get(block.index));
    const isReady = (job: Job): boolean =>
      job.tasks.every(({ incoming }) =>
        incoming.every(({ from }) => table.step[from] > 0 || jobOf.get(from) === job),
      );
    table.begin(block, null);
    while (waiting.size > 0) {
      const job = leastBy(
        [...waiting].filter(isReady),
        ({ tasks }) => -greatest(tasks, ({ index }) => urgency[index]),
      );
      waiting.delete(job);
      if (job.instance === 0) placeTask(job.tasks[0]);
      else placeCall(job, lookup(busy, job.instance));
    }
  }
  return { steps: table.steps, blocks: table.blocks, step: table.step, unit: table.unit };
}

/** Each call as a block of its own, with all its inputs there from the start. */
function scheduledAlone(
  brief: Brief,
  jobs: readonly Job[],
  jobOf: ReadonlyMap<number, Job>,
): Assignment {
  const { graph, units } = brief.allocation;
  const calls = jobs.filter(({ instance }) => instance > 0);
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
  const blocks = calls.map((job, index) => ({
    ...graph.blocks[job.tasks[0].block],
    index,
    leastSteps: 1,
    tasks: job.tasks.map((task) => tasks[task.index]),
  }));
  const pools = units.map(({ pool }) => pool);
  return listSchedule({ ...brief, allocation: new Allocation({ ...graph, tasks, blocks }, pools) });
}
