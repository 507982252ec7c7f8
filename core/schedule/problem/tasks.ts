import type { Behaviour, Operation } from '../../model/behaviour/behaviour.ts';
import type { TestedBit } from '../../model/behaviour/guards.ts';
import type { StateRegister } from '../../model/behaviour/state-registers.ts';
import type { Library } from '../../model/library/library.ts';
import type { Pool } from './pools.ts';

/**
 * Values are numbered in this order: task results, state registers, inputs, and the old values of state registers in
 * the pipelines that load them.
 */
export interface Value {
  readonly name: string;
  readonly width: number;
  /** Where the value first appears, before it is copied to any shared register. */
  readonly home: 'unit' | 'register' | 'pin';
  /** The number of its task, state register or input. */
  readonly index: number;
  /** The basic block that produces it. `NONE` if it remains at its home and needs no shared register. */
  readonly block: number;
  /** For an input of a later sample of a latency cycle: the steps before it arrives. */
  readonly delay?: number;
  /** The function module whose registers hold it, or `TOP`. */
  readonly submodule: number;
}

export const NONE = -1;

/** A wiring over numbered values. */
export interface Operand {
  /** Equal for wirings that differ only in their sources. */
  readonly pattern: number;
  readonly values: readonly number[];
  readonly width: number;
  readonly signed: boolean;
  readonly modular: boolean;
  readonly keepsBitOrder: boolean;
}

/** Equal for operands that can share a multiplexer input, if all results of a unit come through one register. */
export function sourceKey({ pattern, values }: Operand, unitOf: Int32Array): string {
  return `${pattern} ${values.map((value) => (value < unitOf.length ? `u${unitOf[value]}` : value)).join()}`;
}

/** An edge between two tasks of one basic block. */
export interface Dependence {
  readonly from: number;
  readonly to: number;
  /** The fewest steps between the two starts. 0 means that they may be chained. */
  readonly gap: number;
  readonly keepsBitOrder: boolean;
}

/** A dependence on a task `distance` iterations earlier. With distance 0, it is one bound of a timing constraint. */
export interface Recurrence extends Omit<Dependence, 'keepsBitOrder'> {
  readonly distance: number;
}

/** A pseudo-task: a pipelined loop's test, made in the last step of the first initiation interval. */
export const TEST = -2;

/** A condition bit that the controller may read in one basic block. */
export interface Watched {
  readonly bit: TestedBit;
  readonly block: number;
  readonly value: number;
  /** The task of the block that makes it, or `NONE`. */
  readonly producer: number;
  /** Whether it has to be read in the block's first step, since the block overwrites it. */
  readonly isOverwritten: boolean;
  /** For a pipelined controller: whether it is known early enough when the block begins. */
  readonly isOld: boolean;
}

/** Twice the number of a watched bit, plus 1 if that has to be true. */
export type Literal = number;

/** An operation as the solvers see it. Its steps count from the start of its basic block. */
export interface Task {
  readonly index: number;
  readonly operation: Operation;
  readonly block: number;
  readonly pool: number;
  /** The function module that runs it, or `TOP`. All tasks of a pool have the same. */
  readonly submodule: number;
  readonly cycles: number;
  /** For how many steps it holds its unit and reads its operands. */
  readonly busy: number;
  /** The steps that the block needs from this task's start: `cycles`, or more if an exit or a later sample waits. */
  readonly reach: number;
  /** `delay` is the steps before its sample of a latency cycle starts. `release` is its first possible step. */
  readonly delay: number;
  readonly release: number;
  readonly functionBit: number;
  readonly commutative: boolean;
  readonly operands: readonly Operand[];
  /** Its result is needed only if all of these hold. */
  readonly guard: readonly Literal[];
  /** The part of the guard that the controller enforces once it is known, for correctness or to save power. */
  readonly gates: readonly Literal[];
  readonly incoming: Dependence[];
  readonly outgoing: Dependence[];
}

export interface RegisterLoad {
  readonly index: number;
  readonly stateRegister: number;
  /** The number of the value that stands for the register's old contents. */
  readonly old: number;
  readonly next: Operand;
  /** The watched bits that enable the load. */
  readonly tests: readonly number[];
  /** Present if the load has to be made exactly this many steps before the last. */
  readonly lead?: number;
}

/** A basic block of tasks. */
export interface TaskBlock {
  readonly index: number;
  readonly tasks: readonly Task[];
  /** By pool: some tasks of which no two are mutually exclusive. They give lower bounds on units. */
  readonly rivals: readonly (readonly Task[])[];
  readonly loads: readonly RegisterLoad[];
  /** The watched bits that decide its transitions and loads. `exits` counts the alternatives. */
  readonly tests: readonly number[];
  readonly exits: number;
  /** The tests that decide its transitions. */
  readonly exitTests: readonly number[];
  readonly leastSteps: number;
  readonly runs: number;
  readonly entries: number;
  /** The target initiation interval, if it is pipelined. */
  readonly interval: number | undefined;
  readonly carried: readonly Recurrence[];
  /** The tasks of each call, which has its function module to itself while it runs. Empty in a state graph. */
  readonly calls: readonly (readonly Task[])[];
}

/** A result that later basic blocks read. If a loop reads it, it lives to the end of the block `through`. */
export interface Crossing {
  readonly task: number;
  readonly through: number;
}

/** A behaviour, numbered for the solvers. Tasks are in topological order, block by block. */
export interface TaskGraph {
  readonly behaviour: Behaviour;
  readonly library: Library;
  readonly pools: readonly Pool[];
  /** The names of the function modules, after an empty one for the top level. */
  readonly submodules: readonly string[];
  readonly tasks: readonly Task[];
  /** By pool. */
  readonly tasksOf: readonly (readonly Task[])[];
  readonly blocks: readonly TaskBlock[];
  readonly values: readonly Value[];
  readonly stateRegisters: readonly StateRegister[];
  readonly loads: readonly RegisterLoad[];
  readonly watched: readonly Watched[];
  readonly crossings: readonly Crossing[];
  readonly outputs: readonly Operand[];
}
