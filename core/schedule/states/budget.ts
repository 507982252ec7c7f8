import type { Dag, Rewire } from '../../frontend/states/dag.ts';
import { type State, rootsOf } from '../../frontend/states/graph.ts';
import type { Operation } from '../../model/behaviour/behaviour.ts';
import { type Guard, areExclusive, testedWiring } from '../../model/behaviour/guards.ts';
import { type Wiring, sourcesOf } from '../../model/behaviour/wiring.ts';
import { greatest, indexBy, lookup } from '../../model/util/collections.ts';
import { urgencies } from '../list/list-schedule.ts';
import { figuresFor } from '../problem/pools.ts';
import type { Task, TaskGraph } from '../problem/tasks.ts';
import { OperatorDelays } from '../timing/delays.ts';

const DECIDING = ['eq', 'ne', 'lt', 'le', 'and', 'or', 'xor', 'select'];

export interface Allowance {
  /** By pool. */
  readonly units: readonly number[];
  /** The longest delay of a chain of operations. */
  readonly chainNs: number;
  /** Whether comparisons and gates may be chained beyond that delay. */
  readonly decidesFreely: boolean;
}

/** The units and time that one state may use. */
export class Budget {
  readonly allowance: Allowance;
  readonly selectNs: number;
  private readonly graph: TaskGraph;
  private readonly tasks: Map<string, Task>;
  private readonly urgency: Float64Array;

  constructor(graph: TaskGraph, allowance: Allowance) {
    this.graph = graph;
    this.allowance = allowance;
    this.tasks = indexBy(graph.tasks, ({ operation }) => operation.id);
    this.urgency = urgencies(graph, new OperatorDelays(graph), allowance.chainNs);
    this.selectNs = graph.library.chaining ? graph.library.mux.delayNs : Infinity;
  }

  taskOf({ id }: Operation): Task {
    return lookup(this.tasks, id);
  }

  urgencyOf(operation: Operation): number {
    return this.urgency[this.taskOf(operation).index];
  }

  /** When an operation finishes if it starts at `startNs`, or Infinity if it does not fit in the state. */
  finishOf(operation: Operation, startNs: number): number {
    const { chainNs, decidesFreely } = this.allowance;
    const { library, pools } = this.graph;
    const { pool, cycles } = this.taskOf(operation);
    const finishNs =
      startNs + figuresFor(library, pools[pool].options[0].spec, [operation]).delayNs;
    const isFree = decidesFreely && DECIDING.includes(operation.kind);
    const mayChain = library.chaining && cycles === 1;
    return startNs === 0 || (mayChain && (isFree || finishNs <= chainNs)) ? finishNs : Infinity;
  }

  hasEffect({ kind, memory }: Operation): boolean {
    return (
      kind === 'store' ||
      this.graph.behaviour.memories.some((own) => own.name === memory && own.kind === 'port')
    );
  }

  /** Whether a state takes one cycle, and touches no memory. */
  isQuick(dag: Dag, state: State): boolean {
    return dag
      .cone(rootsOf(state))
      .every(
        ({ id, memory }) =>
          memory === undefined && (this.tasks.get(dag.originOf(id) ?? '')?.cycles ?? 1) === 1,
      );
  }
}

/** A state keeps no order among its accesses, so even on two ports a store has its memory to itself. */
function mustBeOrdered(a: Operation, b: Operation): boolean {
  return a.memory === b.memory && (a.kind === 'store' || b.kind === 'store');
}

/** A path through a state, as far as some basic block. */
export interface StatePath {
  readonly guard: Guard;
  /** Gives a value of the behaviour as the state has it. */
  readonly read: Rewire;
  readonly isFresh: boolean;
}

/** What one state has used of its budget. */
export class Occupancy {
  private readonly budget: Budget;
  private readonly dag: Dag;
  /** By pool and unit: the guards of the operations on it, as far as they are known when the state begins. */
  private held = new Map<number, readonly (readonly Guard[])[]>();
  private accesses: readonly Operation[] = [];
  private readonly expectedNs = new Map<Operation, number>();
  private readonly finishNs = new Map<string, number>();

  constructor(budget: Budget, dag: Dag) {
    this.budget = budget;
    this.dag = dag;
  }

  /** The operations of a basic block that fit on a path, most urgent first. `take` reserves their units. */
  fitting(
    operations: readonly Operation[],
    done: ReadonlySet<Operation>,
    path: StatePath,
  ): { placed: Operation[]; take: () => void } {
    const { budget, dag } = this;
    const held = new Map(this.held);
    const accesses = [...this.accesses];
    const waiting = operations
      .filter((one) => !done.has(one))
      .sort((a, b) => budget.urgencyOf(b) - budget.urgencyOf(a));
    const open = new Set(waiting.map(({ id }) => id));
    const readyNs = new Map<string, number>();
    const early = path.guard.filter(({ source }) => !dag.operationOf(source));
    const arrivalOf = (operand: Wiring): number =>
      Math.max(
        greatest(sourcesOf(operand), (source) =>
          open.has(source) ? Infinity : (readyNs.get(source) ?? 0),
        ),
        this.readyNs(path.read(operand)),
      );
    const place = (operation: Operation): boolean => {
      const { id, operands, after, memory, guard = [] } = operation;
      const { pool, cycles } = budget.taskOf(operation);
      const finishNs = budget.finishOf(operation, greatest(operands, arrivalOf));
      // An access with a side effect needs its guard at the start of the state.
      const isTold =
        !budget.hasEffect(operation) ||
        (early.length === path.guard.length &&
          guard.every((one) => arrivalOf(testedWiring(one)) === 0));
      if (
        finishNs === Infinity ||
        !isTold ||
        (cycles > 1 && !path.isFresh) ||
        after.some((other) => open.has(other)) ||
        accesses.some((other) => mustBeOrdered(operation, other))
      )
        return false;
      const units = held.get(pool) ?? [];
      const shared =
        memory === undefined
          ? units.findIndex((guards) => guards.every((other) => areExclusive(other, early)))
          : -1;
      if (shared < 0 && units.length >= budget.allowance.units[pool]) return false;
      held.set(
        pool,
        shared < 0 ? [...units, [early]] : units.with(shared, [...units[shared], early]),
      );
      if (memory !== undefined) accesses.push(operation);
      open.delete(id);
      readyNs.set(id, cycles > 1 ? Infinity : finishNs);
      this.expectedNs.set(operation, lookup(readyNs, id));
      return true;
    };
    const placed: Operation[] = [];
    for (let before = -1; placed.length > before;) {
      before = placed.length;
      for (const operation of waiting)
        if (open.has(operation.id) && place(operation)) placed.push(operation);
    }
    return { placed, take: () => void ([this.held, this.accesses] = [held, accesses]) };
  }

  /** Records when a placed operation's result is ready. */
  finish(operation: Operation, result: Wiring): void {
    for (const source of sourcesOf(result))
      if (this.dag.operationOf(source) && !this.finishNs.has(source))
        this.finishNs.set(source, lookup(this.expectedNs, operation));
  }

  /** An operation with no recorded time is a select that a join has added. */
  private readyNs(value: Wiring): number {
    const { dag, finishNs, budget } = this;
    const noted = (one: Wiring): number => greatest(sourcesOf(one), (id) => finishNs.get(id) ?? 0);
    for (const { id, operands } of dag.cone([value], (source) => finishNs.has(source)))
      finishNs.set(id, budget.selectNs + greatest(operands, noted));
    return noted(value);
  }
}
