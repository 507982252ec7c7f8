import { type Latch, latchesOf } from '../bind/latches.ts';
import { type Behaviour, type Operation, operationsOf } from '../model/behaviour.ts';
import { lookup } from '../model/collections.ts';
import type { Library } from '../model/library.ts';
import { OPERATION_KINDS, OPERATORS, isModular } from '../model/operators.ts';
import {
  type Wiring,
  keepsBitOrder,
  mapSources,
  sourcesOf,
  typeOf,
  wiringKey,
} from '../model/wiring.ts';
import type { Pool } from './pools.ts';

/** A wiring over numbered values: tasks first, then latches, then inputs. */
export interface Operand {
  /** Equal for wirings that differ only in their sources. */
  readonly pattern: number;
  readonly values: readonly number[];
  readonly width: number;
  readonly signed: boolean;
  readonly modular: boolean;
  readonly keepsBitOrder: boolean;
}

export interface Dependence {
  readonly from: number;
  readonly to: number;
  /** The fewest steps between the two starts. 0 means that they may be chained. */
  readonly gap: number;
  readonly keepsBitOrder: boolean;
}

/** An operation as the solvers see it. */
export interface Task {
  readonly index: number;
  readonly operation: Operation;
  readonly pool: number;
  readonly cycles: number;
  /** For how many steps it holds its unit and reads its operands. */
  readonly busy: number;
  readonly functionBit: number;
  readonly commutative: boolean;
  readonly operands: readonly Operand[];
  readonly incoming: Dependence[];
  readonly outgoing: Dependence[];
}

/** A behaviour, numbered for the solvers. Tasks are in dependency order. */
export interface TaskGraph {
  readonly behaviour: Behaviour;
  readonly library: Library;
  readonly pools: readonly Pool[];
  readonly tasks: readonly Task[];
  /** By pool. */
  readonly tasksOf: readonly (readonly Task[])[];
  readonly latches: readonly { readonly latch: Latch; readonly next: Operand }[];
  readonly outputs: readonly Operand[];
}

export function buildTaskGraph(
  behaviour: Behaviour,
  library: Library,
  pools: readonly Pool[],
): TaskGraph {
  const operations = operationsOf(behaviour);
  const { latches, outputs } = latchesOf(behaviour);
  const names = [
    ...operations.map(({ id }) => id),
    ...latches.map(({ id }) => id),
    ...behaviour.inputs.map(({ name }) => name),
  ];
  const numbers = new Map(names.map((name, index) => [name, index]));
  // A latch's old and new value share its register, and so its number.
  for (const { id, state } of latches) if (state) numbers.set(state.name, lookup(numbers, id));

  const patterns = new Map<string, number>();
  const operandFor = (wiring: Wiring, modular = false): Operand => {
    const sources = sourcesOf(wiring);
    const key = wiringKey(mapSources(wiring, (source) => String(sources.indexOf(source))));
    if (!patterns.has(key)) patterns.set(key, patterns.size);
    const { width, signed } = typeOf(wiring);
    const values = sources.map((source) => lookup(numbers, source));
    return {
      pattern: lookup(patterns, key),
      values,
      width,
      signed,
      modular,
      keepsBitOrder: keepsBitOrder(wiring),
    };
  };

  const poolOf = new Map(
    pools.flatMap((pool, index) => pool.operations.map((operation) => [operation, index])),
  );
  const tasks = operations.map((operation, index): Task => {
    const { kind } = operation;
    const pool = lookup(poolOf, operation);
    const { cycles, pipelined } = pools[pool].candidates[0].spec;
    return {
      index,
      operation,
      pool,
      cycles,
      busy: pipelined ? 1 : cycles,
      functionBit: 1 << OPERATION_KINDS.indexOf(kind),
      commutative: OPERATORS[kind].commutative ?? false,
      operands: operation.operands.map((operand, port) =>
        operandFor(operand, isModular(kind, port)),
      ),
      incoming: [],
      outgoing: [],
    };
  });

  for (const task of tasks) {
    const depend = (from: Task, mayChain: boolean, inOrder: boolean): void => {
      const gap = mayChain && from.cycles === 1 && task.cycles === 1 ? 0 : from.cycles;
      const dependence = { from: from.index, to: task.index, gap, keepsBitOrder: inOrder };
      from.outgoing.push(dependence);
      task.incoming.push(dependence);
    };
    for (const operand of task.operands) {
      for (const value of operand.values) {
        if (value < tasks.length) depend(tasks[value], library.chaining, operand.keepsBitOrder);
      }
    }
    for (const id of task.operation.after) depend(tasks[lookup(numbers, id)], false, false);
  }

  return {
    behaviour,
    library,
    pools,
    tasks,
    tasksOf: pools.map((_, pool) => tasks.filter((task) => task.pool === pool)),
    latches: latches.map((latch) => ({ latch, next: operandFor(latch.next) })),
    outputs: outputs.map(({ value }) => operandFor(value)),
  };
}
