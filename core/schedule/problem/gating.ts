import type { Operation } from '../../model/behaviour/behaviour.ts';
import { type Guard, bitName } from '../../model/behaviour/guards.ts';
import { type PlaSize, planeStages } from '../../model/design/pla.ts';
import type { Library } from '../../model/library/library.ts';
import { lookup, sum } from '../../model/util/collections.ts';
import { bitsToChoose } from '../../model/util/integers.ts';
import type { Pool } from './pools.ts';
import { type Literal, NONE, type Task, type TaskGraph } from './tasks.ts';

/** The PLA's columns for a condition: two as an input, and three for remembering it. */
const COLUMNS_PER_CONDITION = 5;
const MOST_UNITS = 2 ** 16;

export function excludeEachOther(a: Task, b: Task): boolean {
  return a.guard.some((literal) => b.guard.includes(literal ^ 1));
}

/** A subset of one pool's tasks of which no two are mutually exclusive, so that each needs a cell of its own. */
export function rivalsAmong(tasks: readonly Task[]): Task[] {
  const rivals: Task[] = [];
  // The branch with more tasks goes first, since it gives the tighter bound.
  const arms = [...Map.groupBy(tasks, ({ guard }) => guard.join()).values()];
  for (const task of arms
    .sort((a, b) => a[0].guard.length - b[0].guard.length || b.length - a.length)
    .flat())
    if (task.guard.length === 0 || !rivals.some((other) => excludeEachOther(task, other)))
      rivals.push(task);
  return rivals;
}

/** Whether the controller knows a condition in time for the step `by`. An unplaced task has step 0. */
function isKnown(
  { watched, tasks, values, behaviour }: TaskGraph,
  literal: Literal,
  step: ArrayLike<number>,
  by: number,
): boolean {
  const { producer, isOld, value } = watched[literal >> 1];
  const readIn = by - (behaviour.controllerStages ?? 0);
  if (producer === NONE) return (isOld && readIn < by) || readIn > (values[value].delay ?? 0);
  return step[producer] > 0 && step[producer] + tasks[producer].cycles <= readIn;
}

/** A literal that makes `a` and `b` mutually exclusive and is known by step `by`, so they can share a unit; or `NONE`. */
export function separator(
  graph: TaskGraph,
  a: Task,
  b: Task,
  step: ArrayLike<number>,
  by: number,
  registersOperands = false,
): Literal {
  // The selects of a multi-cycle unit are registered, and so are worked out a step early.
  const lead = Number(a.busy > 1 && !graph.behaviour.controllerStages && !registersOperands);
  for (const literal of a.guard)
    if (b.guard.includes(literal ^ 1) && isKnown(graph, literal, step, by - lead)) return literal;
  return NONE;
}

/** The conditions worth gating on: they save more energy in idle units than they cost in the controller. */
export function worthWatching(
  operations: readonly Operation[],
  guards: ReadonlyMap<string, Guard>,
  poolOf: (operation: Operation) => Pool,
  { controller, register }: Library,
): Set<string> {
  const savedPj = new Map<string, number>();
  for (const operation of operations) {
    const pool = poolOf(operation);
    const energyPj = (pool.options[0].figures.energyPj * operation.type.width) / pool.width;
    for (const name of lookup(guards, operation.id).map(bitName))
      savedPj.set(name, (savedPj.get(name) ?? 0) + energyPj / 2);
  }
  // There is no schedule yet, so assume a step for each operation.
  const steps = guards.size;
  const costPj =
    steps * (COLUMNS_PER_CONDITION * steps * controller.cellEnergyPj + register.energyPjPerBit);
  return new Set([...savedPj].flatMap(([name, energyPj]) => (energyPj > costPj ? [name] : [])));
}

/** Estimates a controller's size before it is built. `guarded` counts the distinct guards of its steps. */
export function expectedPla(
  { blocks, behaviour: { controllerStages: stages } }: TaskGraph,
  states: number,
  controlBits: number,
  { conditions, remembered, guarded } = {
    conditions: sum(blocks, ({ tests }) => Number(tests.length > 0)),
    remembered: 0,
    guarded: 0,
  },
): PlaSize {
  const branches = sum(blocks, ({ exits }) => 2 * (exits - 1));
  const terms = states + 1 + branches + guarded + 2 * remembered;
  const size = { terms, flipFlops: bitsToChoose(states) + 1 + remembered, conditions, controlBits };
  if (!stages) return size;
  const { products, sums } = planeStages(stages);
  return { ...size, stages, staged: products * terms + sums * controlBits };
}

/** The conditions under which the controller runs each task, for a given schedule and binding. */
export class Gating {
  /** By task. */
  readonly literals: Literal[][];
  /** By task: the one before it in the same cell, or `NONE`. */
  readonly sharer: Int32Array;
  sharesCells = false;
  /** How many tasks have literals. */
  gated = 0;
  private readonly graph: TaskGraph;
  private readonly registersOperands: boolean;
  private readonly guarded: readonly (readonly Task[])[];

  /** On buses, a unit `registersOperands`: it starts after they have arrived. */
  constructor(graph: TaskGraph, registersOperands = false) {
    this.registersOperands = registersOperands;
    this.graph = graph;
    this.literals = graph.tasks.map(() => []);
    this.sharer = new Int32Array(graph.tasks.length).fill(NONE);
    this.guarded = graph.blocks
      .map(({ tasks }) => tasks.filter(({ guard }) => guard.length > 0))
      .filter(({ length }) => length > 0);
  }

  /** Returns false if two tasks share a cell, and no known condition tells them apart. */
  update(step: ArrayLike<number>, unit: ArrayLike<number>): boolean {
    const { graph, literals, sharer } = this;
    this.sharesCells = false;
    this.gated = 0;
    for (const tasks of this.guarded) {
      const lastIn = new Map<number, number>();
      for (const task of tasks) {
        const { index } = task;
        const own = literals[index];
        own.length = 0;
        for (const literal of task.gates)
          if (isKnown(graph, literal, step, step[index])) own.push(literal);
        const cell = step[index] * MOST_UNITS + unit[index];
        sharer[index] = lastIn.get(cell) ?? NONE;
        lastIn.set(cell, index);
        for (let other = sharer[index]; other !== NONE; other = sharer[other]) {
          const rival = graph.tasks[other];
          const literal = separator(graph, task, rival, step, step[index], this.registersOperands);
          if (literal === NONE) return false;
          if (!own.includes(literal)) own.push(literal);
          if (!literals[other].includes(literal ^ 1)) literals[other].push(literal ^ 1);
          this.sharesCells = true;
        }
      }
      for (const { index } of tasks) this.gated += Number(literals[index].length > 0);
    }
    return true;
  }

  /** The task's guard, as the field of a `ScheduledOperation`. */
  when({ index, guard }: Task): { when?: Guard } {
    const own = guard.filter((literal) => this.literals[index].includes(literal));
    const when = own.map((literal) => ({
      ...this.graph.watched[literal >> 1].bit,
      holds: (literal & 1) === 1,
    }));
    return when.length > 0 ? { when } : {};
  }
}
