import { InputError, type Span } from '../model/errors.ts';
import { BIT, type IntType } from '../model/integers.ts';
import { type Wiring, cast, constantValue } from '../model/wiring.ts';
import { type Builder, type Carried, FALSE, TRUE } from './builder.ts';

const MOST_ITERATIONS = 65_536;

/** One scalar variable of the source. */
export interface Cell {
  readonly name: string;
  readonly type: IntType;
}

/** The variables on one path through the source, and the condition for taking that path. */
interface Path {
  readonly reached: Wiring;
  readonly values: Map<Cell, Wiring>;
}

/** The end of a construct that `return`, `break`, `continue`, `exit` or `next` can jump to. */
export interface Label {
  readonly arrivals: Path[];
}

export interface Loop {
  /** Whether to go round again. It has to fold to a constant. */
  readonly test: () => Wiring;
  readonly body: (exit: Label, next: Label) => void;
  readonly advance?: () => void;
  /** What to tell the user if the test depends on data. */
  readonly advice: string;
}

/**
 * Runs a source's statements symbolically, for any front end. Both arms of a branch are run and
 * their variables merged by selects; loops are unrolled.
 */
export class Flow {
  private readonly builder: Builder;
  private path: Path = { reached: TRUE, values: new Map() };
  private readonly carried = new Map<Cell, Carried>();
  private readonly unreadable = new Set<Cell>();
  /** Jumps that have not yet come to their label. */
  private jumpsUnderWay = 0;
  private iterations = 0;

  constructor(builder: Builder) {
    this.builder = builder;
  }

  /** False after a jump, until its label. */
  get alive(): boolean {
    return constantValue(this.path.reached) !== 0n;
  }

  /**
   * A variable that starts each run with what the previous run left in it. An output is
   * `unreadable`: it keeps its value on paths that do not set it, but is unset until one does.
   */
  persist(cell: Cell, initial: bigint, access?: 'unreadable'): void {
    if (access === 'unreadable') this.unreadable.add(cell);
    this.carried.set(cell, this.builder.carry(cell.name, cell.type, initial));
  }

  /** A constant, which holds on every path, wherever it was first met. */
  fix(cell: Cell, value: Wiring): void {
    this.carried.set(cell, { value, close: () => undefined });
  }

  read(cell: Cell): Wiring | undefined {
    return this.unreadable.has(cell) ? this.path.values.get(cell) : this.valueOn(this.path, cell);
  }

  write(cell: Cell, value: Wiring): Wiring {
    const stored = cast(value, cell.type);
    this.builder.suggestName(stored, cell.name);
    this.path.values.set(cell, stored);
    return stored;
  }

  /** Hands every persistent variable on to the next run. */
  finish(): void {
    for (const [cell, carried] of this.carried) carried.close(this.read(cell) ?? carried.value);
  }

  branch(condition: Wiring, span: Span, ifTrue: () => void, ifFalse?: () => void): void {
    const known = constantValue(condition);
    if (known !== undefined) return known === 0n ? ifFalse?.() : ifTrue();
    const { reached, values } = this.path;
    const jumpsBefore = this.jumpsUnderWay;
    const run = (taken: Wiring, arm?: () => void): Path => {
      const guard = this.builder.apply('and', [reached, taken], BIT, span);
      this.path = { reached: guard, values: new Map(values) };
      arm?.();
      return this.path;
    };
    const first = run(condition, ifTrue);
    const second = run(this.builder.not(condition, span), ifFalse);
    this.path = this.join(condition, first, second, span);
    if (this.jumpsUnderWay === jumpsBefore) this.path = { ...this.path, reached };
  }

  /** Looks at code that never runs, leaving every variable as it is. */
  unreached<T>(inspect: () => T): T {
    const { path } = this;
    this.path = { reached: FALSE, values: new Map(path.values) };
    const result = inspect();
    this.path = path;
    return result;
  }

  /** Runs `body`, and goes on from wherever it ended or jumped to its label. */
  labelled(span: Span, body: (end: Label) => void): void {
    const { reached } = this.path;
    const jumpsBefore = this.jumpsUnderWay;
    const label: Label = { arrivals: [] };
    body(label);
    for (const arrival of label.arrivals.toReversed()) {
      this.path = this.join(arrival.reached, arrival, this.path, span);
    }
    this.jumpsUnderWay -= label.arrivals.length;
    if (this.jumpsUnderWay === jumpsBefore) this.path = { ...this.path, reached };
  }

  jump(label: Label): void {
    label.arrivals.push(this.path);
    this.jumpsUnderWay++;
    this.path = { reached: FALSE, values: new Map(this.path.values) };
  }

  unroll(loop: Loop, span: Span): void {
    this.labelled(span, (exit) => {
      while (this.alive) {
        const again = constantValue(loop.test());
        if (again === undefined) {
          throw new InputError(`this loop's trip count depends on data; ${loop.advice}`, span);
        }
        if (again === 0n) return;
        if (++this.iterations > MOST_ITERATIONS) {
          throw new InputError(
            `loops run more than ${MOST_ITERATIONS} times in all, too many to unroll; ${loop.advice}`,
            span,
          );
        }
        this.labelled(span, (next) => loop.body(exit, next));
        if (this.alive) loop.advance?.();
      }
    });
  }

  private valueOn(path: Path, cell: Cell): Wiring | undefined {
    return path.values.get(cell) ?? this.carried.get(cell)?.value;
  }

  private join(condition: Wiring, ifTrue: Path, ifFalse: Path, span: Span): Path {
    if (constantValue(ifTrue.reached) === 0n) return ifFalse;
    if (constantValue(ifFalse.reached) === 0n) return ifTrue;
    const values = new Map<Cell, Wiring>();
    for (const cell of new Set([...ifTrue.values.keys(), ...ifFalse.values.keys()])) {
      const [a, b] = [this.valueOn(ifTrue, cell), this.valueOn(ifFalse, cell)];
      // A variable that one path never sets is undefined there, so the other path's value will do.
      const merged =
        a && b && a !== b ? this.builder.select(condition, a, b, span) : (a ?? b ?? FALSE);
      this.builder.suggestName(merged, cell.name);
      values.set(cell, merged);
    }
    const reached = this.builder.apply('or', [ifTrue.reached, ifFalse.reached], BIT, span);
    return { reached, values };
  }
}
