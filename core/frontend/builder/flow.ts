import { type Condition, type Guard, negated, requires } from '../../model/behaviour/guards.ts';
import type { OperationKind } from '../../model/behaviour/operators.ts';
import { type Wiring, cast, constantValue, sourcesOf } from '../../model/behaviour/wiring.ts';
import { greatest } from '../../model/util/collections.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import type { IntType } from '../../model/util/integers.ts';
import type { Item } from '../listing.ts';
import { type BehaviourBuilder, type Carried, type Traits } from './behaviour-builder.ts';
import { FALSE } from './builder.ts';
import { Overruns } from './overruns.ts';
import { type Cell, type Path, type Surroundings, merge } from './paths.ts';

/** Bounds inlining and unrolling that make no operations, and so never reach the limit on those. */
const MOST_BODIES_RUN = 500_000;
/**
 * An arm whose longest chain of operations weighs more than this stays a branch. Lighter ones
 * become selects.
 */
const LONGEST_SELECTED_ARM = 20;
const WEIGHTS: Partial<Record<OperationKind, number>> = {
  div: 8,
  rem: 8,
  mod: 8,
  load: 2,
  mul: 2,
  select: 0,
};

const KEEPS_NOTHING = (): void => undefined;

/** The end of a construct that `return`, `break`, `continue`, `goto`, `exit` or `next` can jump to. */
export type Label = object;

type Arm = () => void;

export interface Jump {
  readonly label: Label;
  readonly path: Path;
}

/** A branch that the designer can give a probability for. */
export interface Fork {
  readonly name: string;
  readonly probability: number;
}

/** Runs a source's statements symbolically, for any front end. Both arms of a branch are run, and their variables merged. */
export class Flow {
  readonly builder: BehaviourBuilder;
  /** Undefined after a jump, until its label. */
  path: Path | undefined = { guard: [], values: new Map() };
  /** Jumps that have not yet come to their label. */
  pending: Jump[] = [];
  /** The values of cells that the path has not set. In a rolled loop, those at the start of an iteration. */
  surroundings: Surroundings = (cell) => this.carried.get(cell)?.value;
  depth = 0;
  readonly overruns = new Overruns();
  /** Whether everything has to stay in one basic block, as in a pipeline. */
  flat: boolean;
  /** Whether every arm with any work stays a branch, however short it is. */
  splitsArms = false;
  isBooting = false;
  private readonly carried = new Map<Cell, Carried>();
  private bodiesRun = 0;

  constructor(builder: BehaviourBuilder, flat: boolean) {
    this.builder = builder;
    this.flat = flat;
  }

  get alive(): boolean {
    return this.path !== undefined;
  }

  get guard(): Guard {
    return this.path?.guard ?? [];
  }

  cell(name: string, type: IntType, depth = this.depth, fixed = false): Cell {
    return { name, type, depth, fixed };
  }

  /** A variable that starts each run with what the previous run left in it. */
  persist(name: string, type: IntType, initial: bigint, traits?: Traits): Cell {
    const cell = this.cell(name, type, 0);
    this.carried.set(cell, this.builder.carry(name, type, initial, traits));
    return cell;
  }

  /** A variable that starts each run with this value, wherever it was first met. */
  preset(name: string, type: IntType, value: Wiring, fixed = false): Cell {
    const cell = this.cell(name, type, 0, fixed);
    this.carried.set(cell, { value, initial: 0n, close: KEEPS_NOTHING });
    return cell;
  }

  read(cell: Cell): Wiring | undefined {
    return this.path ? this.valueOn(this.path, cell) : FALSE;
  }

  write(cell: Cell, value: Wiring): Wiring {
    const stored = cast(value, cell.type);
    this.builder.suggestName(stored, cell.name);
    this.path?.values.set(cell, stored);
    return stored;
  }

  valueOn(path: Path, cell: Cell): Wiring | undefined {
    return path.values.get(cell) ?? this.surroundings(cell);
  }

  /** Carries every persistent variable over to the next run. */
  finish(): void {
    for (const [cell, carried] of this.carried)
      carried.close(this.read(cell) ?? carried.value, carried.initial);
  }

  /**
   * Runs `body` at power-up: what it leaves in persistent variables becomes their initial values.
   * Inputs read as 0.
   */
  boot(body: () => void): void {
    this.path = { guard: [], values: new Map() };
    this.isBooting = true;
    body();
    this.isBooting = false;
    const known = this.initialValues();
    for (const [cell, value] of this.path.values) {
      const carried = this.carried.get(cell);
      if (carried)
        this.carried.set(cell, { ...carried, initial: this.builder.evaluate(value, known) });
    }
    this.path = { guard: [], values: new Map() };
  }

  /** Evaluates a value during `boot`. */
  atPowerUp(value: Wiring): bigint {
    return constantValue(value) ?? this.builder.evaluate(value, this.initialValues());
  }

  private initialValues(): Map<string, bigint> {
    return new Map(
      [...this.carried.values()].flatMap(({ value, initial, close }) =>
        close === KEEPS_NOTHING ? [] : [[sourcesOf(value)[0], initial] as const],
      ),
    );
  }

  /** Drops cells whose scope has ended, so that no path has to merge them. */
  release(cells: Iterable<Cell>): void {
    const paths = [...this.pending.map(({ path }) => path), ...(this.path ? [this.path] : [])];
    for (const cell of cells) for (const { values } of paths) values.delete(cell);
  }

  branch(test: Wiring, span: Span, ifTrue?: Arm, ifFalse?: Arm, fork?: Fork): void {
    const close = this.openElse(test, span, ifTrue, fork);
    if (!close) return;
    ifFalse?.();
    close();
  }

  jumpUnless(test: Wiring, label: Label, span: Span): void {
    this.branch(test, span, undefined, () => this.jump(label));
  }

  /** The right operand of an `and` or an `or` that stops early. It is run only where `left` does not decide. */
  shortCircuit<T>(kind: 'and' | 'or', left: Wiring, span: Span, right: () => T): T | undefined {
    let result: T | undefined;
    const run = (): void => void (result = right());
    this.branch(left, span, kind === 'and' ? run : undefined, kind === 'or' ? run : undefined);
    return result;
  }

  /**
   * Runs a branch's true arm and enters its false arm, so that an else-if chain needs no recursion.
   * Returns the function that ends the branch, or undefined if the false arm is never taken.
   */
  openElse(condition: Wiring, span: Span, ifTrue?: Arm, fork?: Fork): (() => void) | undefined {
    const { path, builder } = this;
    const known = this.knownValue(condition);
    if (known !== undefined && !known) return () => undefined;
    if (known) ifTrue?.();
    if (known || !path) return undefined;
    const test = builder.conditionOf(condition);
    if (fork) builder.expect({ ...fork, line: span.line, condition: test });
    const waiting = this.pending.length;
    const enterArm = (taken: Condition, name: string): (() => Path[]) => {
      const { mark } = builder;
      const enter = [...path.guard, taken];
      this.path = { guard: enter, values: new Map(path.values) };
      return () => {
        if (!this.flat && isLong(builder.since(mark), this.splitsArms ? 0 : LONGEST_SELECTED_ARM))
          builder.enclose(mark, { kind: 'branch', name, span, enter });
        return this.path ? [this.path] : [];
      };
    };
    const name = fork?.name ?? `if${span.line}`;
    const leaveTrue = enterArm(test, name);
    ifTrue?.();
    const ends = leaveTrue();
    const leaveFalse = enterArm(negated(test), `${name}_else`);
    return () => {
      this.join([...ends, ...leaveFalse()], span);
      if (this.pending.length === waiting) this.resume(path.guard);
    };
  }

  /**
   * Runs the arm whose condition holds, or else the last arm. At most one holds. The tests form a
   * balanced tree, which keeps guards short.
   */
  choose(conditions: readonly Wiring[], span: Span, arm: (index: number) => void): void {
    const any = (from: number, to: number): Wiring => {
      const middle = (from + to) >> 1;
      return to - from === 1
        ? conditions[from]
        : this.builder.or(any(from, middle), any(middle, to), span);
    };
    const among = (from: number, to: number): void => {
      const middle = (from + to) >> 1;
      if (to - from === 1) return arm(from);
      const [low, high] = [(): void => among(from, middle), (): void => among(middle, to)];
      this.branch(any(from, middle), span, low, high);
    };
    among(0, conditions.length + 1);
  }

  /** Returns a function that undoes everything run from now on. */
  checkpoint(): () => void {
    const { path, pending, surroundings, depth, flat, builder } = this;
    const [{ mark }, values, jumps] = [builder, new Map(path?.values), [...pending]];
    return () => {
      builder.rollBack(mark);
      Object.assign(this, { surroundings, depth, flat, pending: [...jumps] });
      this.path = path && { ...path, values: new Map(values) };
    };
  }

  /** Elaborates code that never runs, such as the operand of `sizeof`, without changing any variable. */
  unreached<T>(inspect: () => T): T {
    const { path } = this;
    this.path = undefined;
    const result = inspect();
    this.path = path;
    return result;
  }

  /** Runs `body`, and goes on from wherever it ended or jumped to its label. */
  labelled(span: Span, body: (end: Label) => void): void {
    if (++this.bodiesRun > MOST_BODIES_RUN)
      throw new InputError(
        `more than ${MOST_BODIES_RUN} calls and trips are unrolled by here; unroll or inline less around it`,
        span,
      );
    const { guard, pending } = this;
    const waiting = pending.length;
    const label = {};
    body(label);
    this.arrive(label, span);
    if (this.pending.length === waiting) this.resume(guard);
  }

  jump(label: Label): void {
    if (this.path) this.pending.push({ label, path: this.path });
    this.path = undefined;
  }

  /** Merges the paths that jump to a label into the current one. */
  arrive(label: Label, span: Span): void {
    const arrivals = this.pending.filter((jump) => jump.label === label).map(({ path }) => path);
    this.pending = this.pending.filter((jump) => jump.label !== label);
    this.join(this.path ? [...arrivals, this.path] : arrivals, span);
  }

  join(paths: readonly Path[], span: Span): void {
    this.path = paths.length > 0 ? merge(this.builder, paths, this.surroundings, span) : undefined;
  }

  /** Every path that left from here has come back, so the guard is as it was. */
  private resume(guard: Guard): void {
    this.path &&= { ...this.path, guard };
  }

  /** The truth of a condition that is constant, or that has been branched on already. */
  private knownValue(condition: Wiring): boolean | undefined {
    const value = constantValue(condition);
    if (value !== undefined) return value !== 0n;
    const test = this.builder.conditionOf(condition);
    return [true, false].find((holds) => requires(this.guard, holds ? test : negated(test)));
  }
}

function isLong(items: readonly Item[], longest: number): boolean {
  const chains = new Map<string, number>();
  for (const item of items) {
    if (item.kind !== 'operation') return true;
    const { id, kind, operands } = item.operation;
    const before = greatest(operands.flatMap(sourcesOf), (source) => chains.get(source) ?? 0);
    chains.set(id, before + (WEIGHTS[kind] ?? 1));
  }
  return greatest(chains.values(), Number) > longest;
}
