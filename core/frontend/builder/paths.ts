import { type Guard, bitName, testedWiring } from '../../model/behaviour/guards.ts';
import { type Wiring, constantValue, isSameWiring } from '../../model/behaviour/wiring.ts';
import { groupsOf } from '../../model/util/collections.ts';
import type { Span } from '../../model/util/errors.ts';
import type { IntType } from '../../model/util/integers.ts';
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

/** Gives the values that cells have where a path has not set them. */
export type Surroundings = (cell: Cell) => Wiring | undefined;

/** Merges mutually exclusive paths into one, with a select wherever their values differ. */
export function merge(
  builder: Builder,
  all: readonly Path[],
  surroundings: Surroundings,
  span: Span,
): Path {
  const rest = ({ guard }: Path, from: number): Wiring => builder.met(guard.slice(from), span);
  const within = (guard: Guard, reached: Wiring): Guard =>
    constantValue(reached) === undefined ? [...guard, builder.conditionOf(reached)] : guard;

  function choose(condition: Wiring, ifTrue: Path, ifFalse: Path): Map<Cell, Wiring> {
    const values = new Map<Cell, Wiring>();
    for (const cell of new Set([...ifTrue.values.keys(), ...ifFalse.values.keys()])) {
      const [a, b] = [ifTrue, ifFalse].map((path) => path.values.get(cell) ?? surroundings(cell));
      // A variable that one path never sets is undefined there, so the other path's value will do.
      const value =
        a && b && !isSameWiring(a, b) ? builder.select(condition, a, b, span) : (a ?? b ?? FALSE);
      if (value !== a) builder.suggestName(value, cell.name);
      values.set(cell, value);
    }
    return values;
  }

  /** The paths' guards agree in their first `depth` conditions. Selects follow the tree that the others form. */
  function* merged(paths: readonly Path[], depth: number): Recursion<Path> {
    if (paths.length === 1) return paths[0];
    const shared = paths[0].guard.slice(0, depth);
    const groups = groupsOf(paths, (path) =>
      depth < path.guard.length ? bitName(path.guard[depth]) : path,
    );
    if (groups.length > 1) {
      const parts: Path[] = [];
      for (const group of groups) parts.push(yield merged(group, depth));
      return parts.reduceRight((others, first) => {
        const taken = rest(first, depth);
        const either = builder.or(taken, rest(others, depth), span);
        return { guard: within(shared, either), values: choose(taken, first, others) };
      });
    }
    const sides = [true, false].map((holds) =>
      paths.filter(({ guard }) => guard[depth].holds === holds),
    );
    if (sides.some(({ length }) => length === 0)) return yield merged(paths, depth + 1);
    const pivot = testedWiring(paths[0].guard[depth]);
    const yes = yield merged(sides[0], depth + 1);
    const no = yield merged(sides[1], depth + 1);
    const either = builder.select(pivot, rest(yes, depth + 1), rest(no, depth + 1), span);
    return { guard: within(shared, either), values: choose(pivot, yes, no) };
  }

  return trampoline(merged(all, 0));
}
