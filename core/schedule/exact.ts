import { range } from '../model/util/collections.ts';
import { type Recursion, trampoline } from '../model/util/recursion.ts';
import { type SchedulingProblem, scheduleAt } from './list/list-schedule.ts';
import type { TaskAssignment } from './problem/assignment.ts';
import { boundOf } from './problem/bounds.ts';
import { TEST, type Task, type TaskBlock } from './problem/tasks.ts';
import { slotOf } from './reservation-table.ts';
import { TimeFrames } from './timing/time-frames.ts';

/**
 * Solves an integer program in CPLEX's LP format. Returns the variables that are 1, null if there is no solution, or
 * undefined if it was stopped.
 */
export type Solver = (program: string) => ReadonlySet<string> | null | undefined;

export interface Proven {
  readonly assignment: TaskAssignment;
  /** By basic block: a lower bound on its steps, for these units, this clock and this initiation interval. */
  readonly bounds: readonly number[];
}

/** Shortens each basic block a step at a time, until a time-indexed integer program proves that it is shortest. */
export function scheduleExactly(
  problem: SchedulingProblem,
  known: TaskAssignment,
  solve: Solver,
): Proven {
  const { graph, counts } = problem.allocation;
  let assignment = known;
  const bounds = graph.blocks.map((block) => {
    const bound = boundOf(graph, block, counts, problem).steps;
    const { interval } = known.blocks[block.index];
    for (let steps = assignment.blocks[block.index].steps - 1; steps >= bound; steps--) {
      const program = new Program(problem, block, steps, interval);
      const solution = program.isHopeless ? null : solve(program.text);
      if (!solution) return solution === null ? steps + 1 : bound;
      // The program ignores combinational loops and the rules of sharing, so its schedule may not be achievable.
      const made = scheduleAt(problem, program.stepsIn(solution, assignment.step));
      const isBetter =
        made.steps < assignment.steps &&
        made.blocks.every((own, index) => own.interval === known.blocks[index].interval);
      if (isBetter) assignment = made;
    }
    return bound;
  });
  return { assignment, bounds };
}

type Term = readonly [sign: 1 | -1, task: Task, step: number];

/** A binary variable for each task and step of its time frame says whether the task has started by then. */
class Program {
  isHopeless = false;
  private readonly frames: TimeFrames;
  private readonly tasks: readonly Task[];
  private readonly rows: string[] = [];

  constructor(
    problem: SchedulingProblem,
    block: TaskBlock,
    steps: number,
    interval: number | null,
  ) {
    const { graph, byPool } = problem.allocation;
    const { earliest, latest } = (this.frames = new TimeFrames(graph, block).update(
      problem.delays,
      problem.clockNs,
      steps,
    ));
    this.tasks = block.tasks;
    const follow = (from: Task, to: Task, gap: number): void => {
      for (let step = earliest[to.index]; step <= latest[to.index]; step++)
        this.atMost(0, [
          [1, to, step],
          [-1, from, step - gap],
        ]);
    };
    for (const task of block.tasks) {
      for (const step of this.openSteps(task))
        this.atMost(0, [
          [1, task, step],
          [-1, task, step + 1],
        ]);
      for (const { from, gap } of task.incoming) follow(graph.tasks[from], task, gap);
      for (const late of beyondReach(problem, task)) follow(task, late, 1);
    }
    for (const { from, to, gap, distance } of block.carried)
      if (to !== TEST) follow(graph.tasks[from], graph.tasks[to], gap - distance * (interval ?? 0));
    block.rivals.forEach((rivals, pool) => {
      for (const same of Map.groupBy(range(steps), (index) =>
        slotOf(index + 1, interval),
      ).values()) {
        const atWork = same.flatMap((index) =>
          rivals.flatMap((task): Term[] => [
            [1, task, index + 1],
            [-1, task, index + 1 - task.busy],
          ]),
        );
        this.atMost(byPool[pool].length, atWork);
      }
    });
  }

  get text(): string {
    const names = this.tasks.flatMap((task) =>
      this.openSteps(task).map((step) => nameOf(task, step)),
    );
    return [
      'Minimize',
      ' nothing: 0 spare',
      'Subject To',
      ' spare >= 0',
      ...this.rows,
      'Binary',
      ...names.map((name) => ` ${name}`),
      'End',
    ].join('\n');
  }

  stepsIn(solution: ReadonlySet<string>, others: Int32Array): Int32Array {
    const steps = others.slice();
    for (const task of this.tasks)
      steps[task.index] =
        this.openSteps(task).find((step) => solution.has(nameOf(task, step))) ??
        this.frames.latest[task.index];
    return steps;
  }

  private openSteps({ index }: Task): number[] {
    const { earliest, latest } = this.frames;
    return range(latest[index] - earliest[index]).map((offset) => earliest[index] + offset);
  }

  /** Adds a constraint. A variable is the constant 0 before its time frame, and 1 from the frame's last step on. */
  private atMost(limit: number, terms: readonly Term[]): void {
    const { earliest, latest } = this.frames;
    const factors = new Map<string, number>();
    let room = limit;
    for (const [sign, task, step] of terms) {
      if (step >= latest[task.index]) room -= sign;
      else if (step >= earliest[task.index])
        factors.set(nameOf(task, step), sign + (factors.get(nameOf(task, step)) ?? 0));
    }
    const open = [...factors].filter(([, factor]) => factor !== 0);
    if (open.length === 0) this.isHopeless ||= room < 0;
    else if (open.reduce((most, [, factor]) => most + Math.max(0, factor), 0) > room)
      this.rows.push(
        ` ${open.map(([name, factor]) => `${factor < 0 ? '-' : '+'} ${Math.abs(factor)} ${name}`).join('\n ')} <= ${room}`,
      );
  }
}

function nameOf({ index }: Task, step: number): string {
  return `t${index}_${step}`;
}

/** Along each chain from `start`, the first task that would miss the clock. */
function beyondReach(
  { allocation: { graph }, delays, clockNs }: SchedulingProblem,
  start: Task,
): Task[] {
  const finishNs = new Map<number, number>();
  const late = new Set<Task>();
  function* extend(task: Task, readyNs: number): Recursion<void> {
    finishNs.set(task.index, readyNs);
    for (const dependence of task.outgoing.filter(({ gap }) => gap === 0)) {
      const next = graph.tasks[dependence.to];
      const doneNs = readyNs + delays.linkNs(dependence) + delays.unitNs(next);
      if (doneNs + delays.captureNs(next) > clockNs) late.add(next);
      else if (doneNs > (finishNs.get(next.index) ?? -Infinity)) yield extend(next, doneNs);
    }
  }
  trampoline(extend(start, delays.launchNs(start) + delays.unitNs(start)));
  return [...late];
}
