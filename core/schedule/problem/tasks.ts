import type { Behaviour, Operation } from '../../model/behaviour/behaviour.ts';
import type { TestedBit } from '../../model/behaviour/guards.ts';
import type { StateRegister } from '../../model/behaviour/state-registers.ts';
import type { Library } from '../../model/library/library.ts';
import type { Pool } from './pools.ts';

/** Values are numbered: tasks first, then state registers, inputs, and the state registers' old values in the pipelines that load them. */
export interface Value {
  readonly name: string;
  readonly width: number;
  /** Where it is before any register takes it over. */
  readonly home: 'unit' | 'register' | 'pin';
  /** Of its task, state register or input. */
  readonly index: number;
  /** The block that makes it, and that registers may have to carry it through. `NONE` if it stays at home. */
  readonly block: number;
  /** Of an input of a later turn: the steps before it comes. */
  readonly delay?: number;
  /** The module whose registers hold it, or `TOP`. */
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

/** Between two tasks of one block. */
export interface Dependence {
  readonly from: number;
  readonly to: number;
  /** The fewest steps between the two starts. 0 means that they may be chained. */
  readonly gap: number;
  readonly keepsBitOrder: boolean;
}

/** From a task of a pipeline to one that is `distance` runs later. One of distance 0 is a bound of a spacing. */
export interface Recurrence extends Omit<Dependence, 'keepsBitOrder'> {
  readonly distance: number;
}

/** In place of a task: the last step of a pipeline's first interval, in which it decides on another iteration. */
export const TEST = -2;

/** A bit that the controller may look at in one block. */
export interface Watched {
  readonly bit: TestedBit;
  readonly block: number;
  readonly value: number;
  /** The task of the block that makes it, or `NONE`. */
  readonly producer: number;
  /** Whether it has to be read in the block's first step, since the block overwrites it. */
  readonly isFleeting: boolean;
  /** For a pipelined controller: whether it has been there for long enough when the block begins. */
  readonly isOld: boolean;
}

/** Twice the number of a watched bit, plus 1 if that has to be true. */
export type Literal = number;

/** An operation as the solvers see it. Its steps count from the start of its block. */
export interface Task {
  readonly index: number;
  readonly operation: Operation;
  readonly block: number;
  readonly pool: number;
  /** The module that runs it, or `TOP`. A pool serves only one. */
  readonly submodule: number;
  readonly cycles: number;
  /** For how many steps it holds its unit and reads its operands. */
  readonly busy: number;
  /** The steps that the block needs from its start on: more than `cycles` if the block's exit depends on it, or later turns follow. */
  readonly reach: number;
  /** The steps before its turn starts, and the first step that it may start in. */
  readonly delay: number;
  readonly release: number;
  readonly functionBit: number;
  readonly commutative: boolean;
  readonly operands: readonly Operand[];
  /** It is needed only if all of these are met. */
  readonly guard: readonly Literal[];
  /** Those of them under which alone it is run, once they are known: to be right, or to save power. */
  readonly gates: readonly Literal[];
  readonly incoming: Dependence[];
  readonly outgoing: Dependence[];
}

export interface RegisterLoad {
  readonly index: number;
  readonly stateRegister: number;
  /** What the block reads the state register's old value as. */
  readonly old: number;
  readonly next: Operand;
  /** The watched bits that say whether it is made. */
  readonly tests: readonly number[];
  /** Present if it is made exactly so many steps before the last. */
  readonly lead?: number;
}

export interface TaskBlock {
  readonly index: number;
  readonly tasks: readonly Task[];
  /** By pool: some tasks of which no two exclude each other. */
  readonly rivals: readonly (readonly Task[])[];
  readonly loads: readonly RegisterLoad[];
  /** The watched bits that decide where it leads and what it loads, and how many ways there are. */
  readonly tests: readonly number[];
  readonly exits: number;
  /** Those of the tests that decide where it leads. */
  readonly exitTests: readonly number[];
  readonly leastSteps: number;
  readonly runs: number;
  readonly entries: number;
  /** The initiation interval that is wished for. */
  readonly interval: number | undefined;
  readonly carried: readonly Recurrence[];
  /** The tasks of each call, which has its module to itself while it runs. A state has none, since all its calls run at once. */
  readonly calls: readonly (readonly Task[])[];
}

/** A result that later blocks read. It lasts to the end of the block `through`, if a loop may come back for it. */
export interface Crossing {
  readonly task: number;
  readonly through: number;
}

/** A behaviour, numbered for the solvers. Tasks are in dependency order, block by block. */
export interface TaskGraph {
  readonly behaviour: Behaviour;
  readonly library: Library;
  readonly pools: readonly Pool[];
  /** The names of the modules, after an empty one for the top. */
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
