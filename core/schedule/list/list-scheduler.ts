import { sum } from '../../model/util/collections.ts';
import type { EarlyStart } from '../problem/recurrences.ts';
import { TEST, type Task, type TaskBlock, type TaskGraph } from '../problem/tasks.ts';
import { RETRIES, RETRIES_PER_CONSTRAINT } from '../tuning.ts';

/** The hooks that adapt the list scheduler to multiplexers, buses, function modules and module selection. */
export interface ListPolicy {
  /**
   * `by step` fills one step after another with the tasks that are ready. `by task` gives one task
   * after another its first step, and so needs each task listed after its predecessors.
   */
  readonly fills: 'by step' | 'by task';
  /** The block's tasks by number, the most urgent first. */
  priorityList(block: TaskBlock): ArrayLike<number> & Iterable<number>;
  /** The least initiation interval worth trying for a pipelined block. */
  leastInterval(block: TaskBlock): number;
  /** Starts a block, or starts it again. `heldBack` has the steps before which some tasks may not start. */
  begin(block: TaskBlock, interval: number | null, heldBack: ReadonlyMap<number, number>): void;
  /** Asked once the task's predecessors are placed. */
  readyStep(task: Task): number;
  /** Places the task, or returns false to be offered the next step. */
  place(task: Task, step: number): boolean;
  /** Closes a block whose tasks are all placed, and returns its violations. Undefined if it needs a longer II. */
  end(block: TaskBlock): readonly EarlyStart[] | undefined;
  /** For a policy that cannot undo a single block: forgets everything, and scheduling starts from the first block. */
  restart?(): void;
}

/** The present attempt at one basic block. */
interface Attempt {
  readonly least: number;
  interval: number | null;
  retries: number;
  heldBack: ReadonlyMap<number, number>;
  brokenConstraints: number;
}

const NOTHING_HELD: ReadonlyMap<number, number> = new Map();

/**
 * List scheduling, basic block by basic block. A pipelined block is modulo scheduled: it is tried again with
 * the tasks that broke a recurrence held back, and then at longer initiation intervals until one works.
 * Returns how many bounds of timing constraints could not be kept.
 */
export function runListScheduler(graph: TaskGraph, policy: ListPolicy): number {
  const attempts: Attempt[] = [];
  for (let index = 0; index < graph.blocks.length;) {
    const block = graph.blocks[index];
    const attempt = (attempts[index] ??= firstAttempt(block, policy));
    policy.begin(block, attempt.interval, attempt.heldBack);
    const fill = policy.fills === 'by step' ? fillByStep : fillByTask;
    const isFull = fill(graph, policy, policy.priorityList(block), attempt.interval ?? Infinity);
    if (isFinal(graph, block, attempt, isFull ? policy.end(block) : undefined)) index++;
    else if (policy.restart) {
      policy.restart();
      index = 0;
    }
  }
  return sum(attempts, ({ brokenConstraints }) => brokenConstraints);
}

function firstAttempt(block: TaskBlock, policy: ListPolicy): Attempt {
  const interval = block.interval === undefined ? null : policy.leastInterval(block);
  return {
    least: interval ?? 0,
    interval,
    retries: 0,
    heldBack: NOTHING_HELD,
    brokenConstraints: 0,
  };
}

/** Whether to accept the block's schedule. If not, changes `attempt` for the next try. */
function isFinal(
  { behaviour }: TaskGraph,
  block: TaskBlock,
  attempt: Attempt,
  violations: readonly EarlyStart[] | undefined,
): boolean {
  if (violations?.length === 0) return true;
  const { interval, least } = attempt;
  const mostRetries = RETRIES + RETRIES_PER_CONSTRAINT * (behaviour.spacings?.length ?? 0);
  if (violations?.every(({ task }) => task !== TEST) && attempt.retries < mostRetries) {
    const heldBack = new Map(attempt.heldBack);
    for (const { task, leastStep } of violations)
      heldBack.set(task, Math.max(heldBack.get(task) ?? 0, leastStep));
    attempt.heldBack = heldBack;
    attempt.retries++;
    return false;
  }
  const isHopeless =
    interval === null ||
    (interval >= least + block.tasks.length && violations?.every((one) => one.isConstraint));
  if (isHopeless) {
    attempt.brokenConstraints = violations?.length ?? 0;
    return true;
  }
  attempt.interval = interval + 1 + (interval >> 4);
  attempt.retries = 0;
  attempt.heldBack = NOTHING_HELD;
  return false;
}

/** Returns false if no task was placed in a whole initiation interval, since then none ever will be. */
function fillByStep(
  { tasks }: TaskGraph,
  policy: ListPolicy,
  list: Iterable<number>,
  interval: number,
): boolean {
  const waiting = [...list];
  const readyAt = new Float64Array(tasks.length).fill(Infinity);
  const unplacedBefore = new Int32Array(tasks.length);
  for (const index of waiting) unplacedBefore[index] = tasks[index].incoming.length;
  for (let step = 1, lastChange = 0; waiting.length > 0; step++) {
    let kept = 0;
    for (const index of waiting) {
      const task = tasks[index];
      if (unplacedBefore[index] === 0 && readyAt[index] === Infinity) {
        readyAt[index] = policy.readyStep(task);
        lastChange = Math.max(lastChange, readyAt[index]);
      }
      if (readyAt[index] <= step && policy.place(task, step)) {
        lastChange = Math.max(lastChange, step + task.cycles);
        for (const { to } of task.outgoing) unplacedBefore[to]--;
      } else waiting[kept++] = index;
    }
    waiting.length = kept;
    if (step > lastChange + interval) return false;
  }
  return true;
}

/** Returns false if a task finds no cell in two initiation intervals: one to leave its chains, one to try every slot. */
function fillByTask(
  { tasks }: TaskGraph,
  policy: ListPolicy,
  list: ArrayLike<number>,
  interval: number,
): boolean {
  for (let position = 0; position < list.length; position++) {
    const task = tasks[list[position]];
    const ready = policy.readyStep(task);
    for (let step = ready; !policy.place(task, step); step++)
      if (step >= ready + 2 * interval) return false;
  }
  return true;
}
