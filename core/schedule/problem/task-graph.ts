import { type BasicBlock, basicBlocksOf } from '../../model/behaviour/basic-blocks.ts';
import {
  type Behaviour,
  type Operation,
  isStateGraph,
  operationsOf,
} from '../../model/behaviour/behaviour.ts';
import {
  type Condition,
  type Guard,
  type TestedBit,
  bitName,
} from '../../model/behaviour/guards.ts';
import { OPERATION_KINDS, OPERATORS, isModular } from '../../model/behaviour/operators.ts';
import { stateRegistersOf } from '../../model/behaviour/state-registers.ts';
import { arrivalsOf, turnsOf } from '../../model/behaviour/turns.ts';
import {
  type Wiring,
  keepsBitOrder,
  mapSources,
  sourcesOf,
  typeOf,
  wiringKey,
} from '../../model/behaviour/wiring.ts';
import { leadsOf } from '../../model/design/controller.ts';
import {
  TOP,
  functionModuleOf,
  isOfOneCall,
  moduleNumbersOf,
} from '../../model/design/submodules.ts';
import { type Library, allowsChains, cyclesOf } from '../../model/library/library.ts';
import {
  greatest,
  lookup,
  pushAll,
  remembered,
  sum,
  unique,
} from '../../model/util/collections.ts';
import { demandGuards } from './demand.ts';
import { rivalsAmong, worthWatching } from './gating.ts';
import type { Pool } from './pools.ts';
import { recurrencesOf } from './recurrences.ts';
import { callsAmong, privateValuesOf } from './submodules.ts';
import {
  type Literal,
  NONE,
  type Operand,
  type RegisterLoad,
  type Task,
  type TaskBlock,
  type TaskGraph,
  type Value,
  type Watched,
} from './tasks.ts';
import { timingConstraintsAmong } from './timing-constraints.ts';

export function buildTaskGraph(
  behaviour: Behaviour,
  library: Library,
  pools: readonly Pool[],
): TaskGraph {
  return new GraphBuilder(behaviour, library, pools).build();
}

/** Whether a pipelined task reads an input or an old value, which is at its source for only one step. */
export function readsTransient(
  values: readonly Value[],
  { operands, block }: Pick<Task, 'operands' | 'block'>,
): boolean {
  return operands.some((operand) =>
    operand.values.some((value) => values[value].block === block && values[value].home !== 'unit'),
  );
}

class GraphBuilder {
  private readonly given: Pick<TaskGraph, 'behaviour' | 'library' | 'pools'>;
  private readonly basicBlocks: readonly BasicBlock[];
  private readonly values: Value[];
  private readonly numbers: Map<string, number>;
  private readonly poolOf: Map<Operation, number>;
  private readonly guards: Map<string, Guard>;
  private readonly patterns = new Map<string, number>();
  private readonly tasks: Task[] = [];
  private readonly loads: RegisterLoad[] = [];
  private readonly watched: Watched[] = [];
  private readonly crossings = new Map<number, number>();
  /** The basic block that is being built. The next two fields are also per block. */
  private block = 0;
  private olds = new Map<string, number>();
  private watchedHere = new Map<string, number>();

  constructor(behaviour: Behaviour, library: Library, pools: readonly Pool[]) {
    const { stateRegisters } = stateRegistersOf(behaviour);
    const pinsLast = behaviour.interval === undefined;
    this.given = { behaviour, library, pools };
    this.basicBlocks = basicBlocksOf(behaviour);
    const blockOf = this.basicBlocks.flatMap(({ operations }, block) =>
      operations.map(() => block),
    );
    const owners = privateValuesOf(behaviour);
    this.values = [
      ...operationsOf(behaviour).map(({ id, type }, index): Value => ({
        name: id,
        width: type.width,
        home: 'unit',
        index,
        block: blockOf[index],
        submodule: owners.get(id) ?? TOP,
      })),
      ...stateRegisters.map(({ name, width }, index): Value => ({
        name,
        width,
        home: 'register',
        index,
        block: NONE,
        submodule: owners.get(name) ?? TOP,
      })),
      ...arrivalsOf(behaviour).map(({ name, type, port, delay }): Value => ({
        name,
        width: type.width,
        home: 'pin',
        index: port,
        block: pinsLast ? NONE : 0,
        delay,
        submodule: owners.get(name) ?? TOP,
      })),
    ];
    this.numbers = new Map(this.values.map(({ name }, number) => [name, number]));
    // A state register's old and new value share its register, and so its number.
    for (const { id, name } of stateRegisters) this.numbers.set(id, lookup(this.numbers, name));
    this.poolOf = new Map(
      pools.flatMap((pool, index) => pool.operations.map((operation) => [operation, index])),
    );
    this.guards = demandGuards(behaviour);
  }

  build(): TaskGraph {
    const { tasks, values, loads, watched, given } = this;
    const { stateRegisters, outputs } = stateRegistersOf(given.behaviour);
    const blocks = this.basicBlocks.map((block, index) => this.buildBlock(block, index));
    // Outputs are read as if by the last block, unless a loop ends the run.
    if (this.basicBlocks[this.block].sections.length > 0 || isStateGraph(given.behaviour))
      [this.block, this.olds] = [blocks.length, new Map<string, number>()];
    const operands = outputs.map(({ value }) => this.operandFor(value));
    return {
      ...given,
      submodules: moduleNumbersOf(given.behaviour).names,
      tasks,
      tasksOf: given.pools.map((_, pool) => tasks.filter((task) => task.pool === pool)),
      blocks,
      values,
      stateRegisters,
      loads,
      watched,
      crossings: [...this.crossings].map(([task, through]) => ({ task, through })),
      outputs: operands,
    };
  }

  private buildBlock(basic: BasicBlock, index: number): TaskBlock {
    const { runs, entries, interval, exits } = basic;
    const { behaviour, library, pools } = this.given;
    this.block = index;
    this.watchedHere = new Map();
    this.olds = new Map(
      basic.loads.map(({ stateRegister: { name }, lead }) => {
        const number = lookup(this.numbers, name);
        return [
          name,
          interval === undefined || lead !== undefined
            ? number
            : this.values.push({ ...this.values[number], block: index }) - 1,
        ];
      }),
    );
    const watchAll = (guards: readonly Guard[]): number[] =>
      unique(guards.flat().map((condition) => this.watch(condition)));
    const exitTests = watchAll(exits.map(({ when }) => when));
    const tests = unique([...exitTests, ...watchAll(basic.loads.flatMap(({ when = [] }) => when))]);
    const { driving, steering } = leadsOf(behaviour);
    const leadOf = (test: number): number => (exitTests.includes(test) ? steering : driving);
    // Only the plain controller of a state graph can act on a condition in the step that computes it.
    const isImmediate = isStateGraph(behaviour) && !behaviour.controllerStages;
    const decidingSteps = new Map(
      tests
        .map((test) => [this.watched[test].producer, isImmediate ? 0 : 1 + leadOf(test)] as const)
        .sort(([, a], [, b]) => a - b),
    );
    const fresh = tests.filter((test) => !this.watched[test].isOld);
    const waitingSteps = greatest(fresh, leadOf);
    const worthwhile = worthWatching(
      basic.operations,
      this.guards,
      (operation) => pools[lookup(this.poolOf, operation)],
      library,
    );
    const tasks = basic.operations.map((operation) =>
      this.addTask(operation, decidingSteps, worthwhile),
    );
    const loads = basic.loads.map(
      ({ stateRegister: { name }, next, when = [], lead }, position): RegisterLoad => {
        const old = lookup(this.olds, name);
        return {
          index: this.loads.length + position,
          stateRegister: this.values[old].index,
          old,
          next: this.operandFor(next),
          tests: watchAll(when),
          lead,
        };
      },
    );
    pushAll(this.loads, loads);
    const rivals = pools.map((_, pool) => rivalsAmong(tasks.filter((task) => task.pool === pool)));
    const block = {
      index,
      tasks,
      rivals,
      loads,
      tests,
      exitTests,
      exits: exits.length + sum(basic.loads, ({ when = [] }) => when.length / 2),
      leastSteps: 1 + waitingSteps + turnsOf(behaviour)[0].lead,
      runs,
      entries,
      // The loop's test has to be known before the next iteration can start.
      interval: interval && Math.max(interval, 1 + waitingSteps),
      calls: isStateGraph(behaviour) || !behaviour.calls ? [] : callsAmong(tasks, behaviour),
    };
    const recurrences =
      interval === undefined
        ? []
        : recurrencesOf(basic, block, { behaviour, tasks: this.tasks, watched: this.watched });
    return { ...block, carried: [...recurrences, ...timingConstraintsAmong(tasks, behaviour)] };
  }

  private addTask(
    operation: Operation,
    decidingSteps: ReadonlyMap<number, number>,
    worthwhile: ReadonlySet<string>,
  ): Task {
    const { tasks, block, values } = this;
    const { id, kind, guard: required = [] } = operation;
    const pool = lookup(this.poolOf, operation);
    const { spec } = this.given.pools[pool].options[0];
    const cycles = cyclesOf(spec, operation);
    const busy = spec.pipelined ? 1 : cycles;
    const operands = operation.operands.map((operand, port) =>
      this.operandFor(operand, isModular(kind, port)),
    );
    // A pipeline overwrites its old values after one initiation interval, so optional guards may not use them.
    const isOpen = this.basicBlocks[block].interval === undefined;
    const { behaviour } = this.given;
    const { delay, lead } = turnsOf(behaviour)[operation.turn ?? 0];
    const guard = lookup(this.guards, id)
      .filter(({ source }) => isOpen || !this.olds.has(source) || required.length > 0)
      .filter(({ source }) => (values[lookup(this.numbers, source)].delay ?? 0) <= delay);
    const { driving } = leadsOf(behaviour);
    const waitsToBeTold = required.some((condition) => !this.watched[this.watch(condition)].isOld);
    const task: Task = {
      index: tasks.length,
      operation,
      block,
      pool,
      submodule: moduleNumbersOf(behaviour).of(operation),
      cycles,
      busy,
      reach: cycles + lead + (decidingSteps.get(tasks.length) ?? 0),
      delay,
      // A multi-cycle operand has to stay in one place, and in a pipeline only a register holds it that long.
      release:
        delay +
        1 +
        Math.max(
          Number(busy > 1 && readsTransient(values, { operands, block })),
          waitsToBeTold ? driving : 0,
        ),
      functionBit: 1 << OPERATION_KINDS.indexOf(kind),
      commutative: OPERATORS[kind].commutative ?? false,
      operands,
      guard: guard.map((condition) => this.literalOf(condition)),
      gates: guard
        .filter((condition) => required.length > 0 || worthwhile.has(bitName(condition)))
        .map((condition) => this.literalOf(condition)),
      incoming: [],
      outgoing: [],
    };
    tasks.push(task);
    this.addDependences(task);
    return task;
  }

  private addDependences(task: Task): void {
    const { tasks, values, numbers } = this;
    const { after, memory, guard = [] } = task.operation;
    const depend = (value: number, gapAfter: (from: Task) => number, inOrder = false): void => {
      if (values[value].home !== 'unit' || values[value].block !== task.block) return;
      const gap = gapAfter(tasks[value]);
      const dependence = { from: value, to: task.index, gap, keepsBitOrder: inOrder };
      tasks[value].outgoing.push(dependence);
      task.incoming.push(dependence);
    };
    // A transfer runs from a register to a register.
    const isChainable = ({ cycles, operation }: Task): boolean =>
      cycles === 1 && operation.kind !== 'move';
    const mayChain = allowsChains(this.given) && isChainable(task);
    // No chain enters or leaves a call, unless a state has to do it all in one cycle.
    const isNear = (from: Task): boolean =>
      !this.given.behaviour.calls ||
      [from, task].every(({ operation }) => !functionModuleOf(this.given.behaviour, operation)) ||
      isOfOneCall(from.operation, task.operation) ||
      isStateGraph(this.given.behaviour);
    for (const operand of task.operands)
      for (const value of operand.values)
        depend(
          value,
          (from) => (mayChain && isChainable(from) && isNear(from) ? 0 : from.cycles),
          operand.keepsBitOrder,
        );
    const { driving } = leadsOf(this.given.behaviour);
    for (const { source } of guard)
      depend(lookup(numbers, source), ({ cycles }) => cycles + driving);
    // A memory access has taken effect once it releases its port.
    for (const id of after)
      depend(lookup(numbers, id), ({ cycles, busy }) => (memory === undefined ? cycles : busy));
  }

  private literalOf(condition: Condition): Literal {
    return 2 * this.watch(condition) + Number(condition.holds);
  }

  private watch({ source, index }: TestedBit): number {
    const bit = { source, index };
    return remembered(this.watchedHere, bitName(bit), () => {
      const { block } = this;
      const value = this.numberOf(source);
      const { home, block: own } = this.values[value];
      const producer = home === 'unit' && own === block ? value : NONE;
      const isOverwritten = this.olds.has(source) && own === NONE;
      // An earlier block that branched on the bit has already waited for it.
      const isOld =
        (home === 'pin' && own === NONE) ||
        (home === 'unit' &&
          own !== block &&
          this.basicBlocks[own].exits.some(({ when }) =>
            when.some((one) => one.source === source),
          ));
      return this.watched.push({ bit, block, value, producer, isOverwritten, isOld }) - 1;
    });
  }

  /** The number under which the present block reads a value. */
  private numberOf(source: string): number {
    const { basicBlocks, block } = this;
    const number = this.olds.get(source) ?? lookup(this.numbers, source);
    const { home, block: own } = this.values[number];
    if (home !== 'unit' || own === block) return number;
    const loop = basicBlocks
      .at(block)
      ?.sections.find((one) => one.kind === 'loop' && !basicBlocks[own].sections.includes(one));
    const through = loop
      ? basicBlocks.findLastIndex(({ sections }) => sections.includes(loop))
      : NONE;
    this.crossings.set(number, Math.max(through, this.crossings.get(number) ?? NONE));
    return number;
  }

  private operandFor(wiring: Wiring, modular = false): Operand {
    const { patterns } = this;
    const sources = sourcesOf(wiring);
    const key = wiringKey(mapSources(wiring, (source) => String(sources.indexOf(source))));
    return {
      pattern: remembered(patterns, key, () => patterns.size),
      values: sources.map((source) => this.numberOf(source)),
      ...typeOf(wiring),
      modular,
      keepsBitOrder: keepsBitOrder(wiring),
    };
  }
}
