import { type Guard, bitName, testedWiring } from '../../model/behaviour/guards.ts';
import { type Wiring, constantValue, isSameWiring } from '../../model/behaviour/wiring.ts';
import type { Span } from '../../model/util/errors.ts';
import { BIT, type IntType } from '../../model/util/integers.ts';
import { type Recursion, trampoline } from '../../model/util/recursion.ts';
import { type Builder, FALSE } from './builder.ts';

/** One scalar variable of the source. */
export interface Cell {
  readonly name: string;
  readonly type: IntType;
  /** How many rolled loops lie around its declaration. */
  readonly depth: number;
  /**
   * Whether it must stay a compile-time constant, such as the cell that says which array a pointer
   * is into.
   */
  readonly fixed?: boolean;
}

/** The variables that have been set on one path through the source, and the conditions for taking that path. */
export interface Path {
  readonly guard: Guard;
  readonly values: Map<Cell, Wiring>;
}

/** Merges mutually exclusive paths into one, with a select wherever their values differ. */
export class Merger {
  private readonly builder: Builder;
  private readonly valueOn: (path: Path, cell: Cell) => Wiring | undefined;
  private readonly span: Span;

  constructor(builder: Builder, valueOn: Merger['valueOn'], span: Span) {
    this.builder = builder;
    this.valueOn = valueOn;
    this.span = span;
  }

  merge(paths: readonly Path[], depth = 0): Path {
    return trampoline(this.merged(paths, depth));
  }

  /** The paths' guards agree in their first `depth` conditions. Selects follow the tree that the others form. */
  private *merged(paths: readonly Path[], depth: number): Recursion<Path> {
    if (paths.length === 1) return paths[0];
    const { builder, span } = this;
    const shared = paths[0].guard.slice(0, depth);
    const rest = ({ guard }: Path, from: number): Wiring => builder.met(guard.slice(from), span);
    const groups = [
      ...Map.groupBy(paths, (path) =>
        depth < path.guard.length ? bitName(path.guard[depth]) : path,
      ).values(),
    ];
    if (groups.length > 1) {
      const parts: Path[] = [];
      for (const group of groups) parts.push(yield this.merged(group, depth));
      return parts.reduceRight((others, first) => {
        const taken = rest(first, depth);
        const either = builder.apply('or', [taken, rest(others, depth)], BIT, span);
        return { guard: this.within(shared, either), values: this.choose(taken, first, others) };
      });
    }
    const sides = [true, false].map((holds) =>
      paths.filter(({ guard }) => guard[depth].holds === holds),
    );
    if (sides.some(({ length }) => length === 0)) return yield this.merged(paths, depth + 1);
    const pivot = testedWiring(paths[0].guard[depth]);
    const yes = yield this.merged(sides[0], depth + 1);
    const no = yield this.merged(sides[1], depth + 1);
    const either = builder.select(pivot, rest(yes, depth + 1), rest(no, depth + 1), span);
    return { guard: this.within(shared, either), values: this.choose(pivot, yes, no) };
  }

  private within(guard: Guard, reached: Wiring): Guard {
    return constantValue(reached) === undefined
      ? [...guard, this.builder.conditionOf(reached)]
      : guard;
  }

  private choose(condition: Wiring, ifTrue: Path, ifFalse: Path): Map<Cell, Wiring> {
    const values = new Map<Cell, Wiring>();
    for (const cell of new Set([...ifTrue.values.keys(), ...ifFalse.values.keys()])) {
      const [a, b] = [this.valueOn(ifTrue, cell), this.valueOn(ifFalse, cell)];
      // A variable that one path never sets is undefined there, so the other path's value will do.
      const merged =
        a && b && !isSameWiring(a, b)
          ? this.builder.select(condition, a, b, this.span)
          : (a ?? b ?? FALSE);
      if (merged !== a) this.builder.suggestName(merged, cell.name);
      values.set(cell, merged);
    }
    return values;
  }
}
