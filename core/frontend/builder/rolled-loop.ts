import type { Loop } from '../../model/behaviour/behaviour.ts';
import { type Guard, areExclusive, both } from '../../model/behaviour/guards.ts';
import {
  type Wiring,
  cast,
  constant,
  constantValue,
  isSameWiring,
  whole,
} from '../../model/behaviour/wiring.ts';
import type { Reading } from '../../model/settings/settings.ts';
import { ownEntry, remembered, unique } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { BIT, type IntType, contains, intervalOf, typeHolding } from '../../model/util/integers.ts';
import type { Assignment, Header } from '../listing.ts';
import { FALSE, TRUE } from './builder.ts';
import type { Flow, Jump, Label } from './flow.ts';
import type { Cell, Path } from './paths.ts';
import { type SourceLoop, loopName } from './source-loop.ts';
import { type Count, countTrips } from './trips.ts';

/** The trip count assumed for a loop that depends on data, unless the designer gives one. */
const ASSUMED_TRIPS = 10;

/** What earlier passes over a loop have shown, by the names of its variables. These are guesses, and are checked. */
export interface Findings {
  readonly changing: Set<string>;
  readonly types: Map<string, IntType>;
}

interface Variable {
  readonly id: string;
  readonly type: IntType;
  readonly value: Wiring;
  readonly initial: Wiring | undefined;
}

/** One pass over the body. */
interface Pass {
  readonly variables: Map<Cell, Variable>;
  /** The cells that this pass took to be loop-invariant. */
  readonly invariant: Set<Cell>;
  /** The path that goes round again, if any does, and the jumps that leave. */
  onward?: Path;
  leaving: Jump[];
}

/**
 * Builds a loop that is not unrolled. The body is first run as if every outer variable were
 * invariant, and then again with those that it changed as loop-carried variables. The loop is
 * rotated: its test comes once before it, and then at the end of the body.
 */
export class RolledLoop {
  private readonly flow: Flow;
  private readonly loop: SourceLoop;
  private readonly findings: Findings;
  private readonly name: string;
  private readonly givenTrips: number | undefined;
  private readonly exit: Label = {};
  private readonly outside: Pick<Flow, 'surroundings' | 'depth' | 'flat'>;
  private readonly changing = new Set<Cell>();
  private mayNarrow = true;

  constructor(flow: Flow, loop: SourceLoop, findings: Findings, { trips = {} }: Reading) {
    this.flow = flow;
    this.loop = loop;
    this.findings = findings;
    this.name = loopName(loop);
    this.givenTrips = ownEntry(trips, this.name) ?? loop.directives.trips;
    this.outside = { surroundings: flow.surroundings, depth: flow.depth, flat: flow.flat };
  }

  build(): void {
    const { flow } = this;
    const { builder } = flow;
    const enter = this.entry();
    const { path: before, pending } = flow;
    if (!enter || !before) return;
    const forgetOverruns = flow.overruns.checkpoint();
    for (const { mark } = builder; ; builder.rollBack(mark)) {
      forgetOverruns();
      const pass = this.pass(before);
      if (this.findsChanges(pass, before)) continue;
      const count = this.count(pass);
      if (this.findsTypes(pass, count)) continue;
      if (pass.leaving.length === 0)
        throw new InputError(
          'this loop never ends, so a run would never be done; give it a way out',
          this.loop.span,
        );
      if (count?.exact) flow.overruns.checkTrip(builder, flow.depth, count.last);
      const flags = this.close(pass, before, mark, enter, count);
      Object.assign(flow, this.outside, { path: before, pending });
      for (const [label, flag] of flags) flow.branch(flag, this.loop.span, () => flow.jump(label));
      return;
    }
  }

  /** Undefined if the loop never runs. */
  private entry(): Guard | undefined {
    const { flow, loop } = this;
    const test = loop.runsOnce ? TRUE : loop.test();
    const known = constantValue(test);
    if (known !== undefined) return known === 0n ? undefined : flow.guard;
    const condition = flow.builder.conditionOf(test);
    flow.builder.expect({ name: null, line: loop.span.line, condition, probability: 1 });
    return areExclusive(flow.guard, [condition]) ? undefined : both(flow.guard, [condition]);
  }

  private pass(before: Path): Pass {
    const { flow, loop, exit, outside } = this;
    const { span, directives } = loop;
    const pass: Pass = { variables: new Map(), invariant: new Set(), leaving: [] };
    flow.builder.beginLoop();
    flow.depth = outside.depth + 1;
    flow.flat = directives.interval !== undefined;
    flow.path = { guard: [], values: new Map() };
    flow.pending = [];
    flow.surroundings = (cell) => this.onEntry(pass, before, cell);
    for (let copy = 0; copy < (directives.unroll ?? 1) && flow.alive; copy++) {
      flow.labelled(span, (next) => loop.body(exit, next));
      if (flow.alive) loop.advance?.(exit);
      if (flow.alive) flow.jumpUnless(loop.test(), exit, span);
    }
    Object.assign(pass, { onward: flow.path, leaving: flow.pending });
    // A cell that only some exits set keeps its old value on the others, which counts as a read.
    const ends = this.endsOf(pass);
    for (const cell of new Set(ends.flatMap(({ values }) => [...values.keys()])))
      for (const end of ends) flow.valueOn(end, cell);
    return pass;
  }

  private outerValue(before: Path, cell: Cell): Wiring | undefined {
    return before.values.get(cell) ?? this.outside.surroundings(cell);
  }

  /** What a cell holds as an iteration starts. */
  private onEntry(pass: Pass, before: Path, cell: Cell): Wiring | undefined {
    if (cell.depth > this.outside.depth) return undefined;
    const outer = this.outerValue(before, cell);
    const mayChange =
      this.changing.has(cell) || (!cell.fixed && (!outer || this.findings.changing.has(cell.name)));
    const guess =
      outer && constantValue(outer) !== undefined ? this.findings.types.get(cell.name) : undefined;
    if (mayChange || pass.variables.has(cell))
      return this.variableFor(pass, cell, outer, guess).value;
    if (outer) pass.invariant.add(cell);
    return outer;
  }

  private variableFor(pass: Pass, cell: Cell, initial?: Wiring, type = cell.type): Variable {
    return remembered(pass.variables, cell, () => {
      const id = this.flow.builder.variable(cell.name);
      return { id, type, value: whole(id, type), initial };
    });
  }

  private endsOf({ onward, leaving }: Pass): Path[] {
    return [...leaving.map(({ path }) => path), ...(onward ? [onward] : [])];
  }

  /** Whether the body changes a cell that was taken to be invariant. */
  private findsChanges(pass: Pass, before: Path): boolean {
    const changed = [...pass.invariant].filter((cell) =>
      this.endsOf(pass).some(({ values }) => {
        const value = values.get(cell);
        return value && !isSameWiring(value, this.outerValue(before, cell) as Wiring);
      }),
    );
    for (const cell of changed) {
      this.changing.add(cell);
      this.findings.changing.add(cell.name);
    }
    return changed.length > 0;
  }

  private count({ variables, onward }: Pass): Count | undefined {
    const recurrences = [...variables].map(([cell, { id, initial, value }]) => ({
      id,
      initial,
      onward: onward?.values.get(cell) ?? value,
    }));
    return onward && countTrips(this.flow.builder, recurrences, onward.guard);
  }

  /**
   * Narrows counters to their ranges. Returns whether to run the body again, with wider or narrower
   * types.
   */
  private findsTypes(pass: Pass, count: Count | undefined): boolean {
    const { types } = this.findings;
    const found = [...pass.variables].map(([cell, variable]) => {
      const known = [variable.value, pass.onward?.values.get(cell) ?? variable.value];
      const leavesKnown = pass.leaving.every(({ path }) =>
        known.some((value) => isSameWiring(value, path.values.get(cell) ?? variable.value)),
      );
      return { cell, variable, range: leavesKnown ? count?.ranges.get(variable.id) : undefined };
    });
    const isWrong = found.some(
      ({ cell, variable: { type }, range }) =>
        type !== cell.type && !(range && contains(intervalOf(type), range)),
    );
    if (isWrong) {
      types.clear();
      return true;
    }
    const narrower = found.flatMap(({ cell, variable, range }) => {
      const type = range && typeHolding(range);
      return type && type.width < variable.type.width ? { name: cell.name, type } : [];
    });
    if (!this.mayNarrow || narrower.length === 0) return false;
    for (const { name, type } of narrower) types.set(name, type);
    this.mayNarrow = false;
    return true;
  }

  /**
   * Ends the loop, and puts the values that it changed on the path `before`. Returns a flag for
   * each outer label that it jumps to.
   */
  private close(
    pass: Pass,
    before: Path,
    mark: number,
    enter: Guard,
    count: Count | undefined,
  ): [Label, Wiring][] {
    const { flow, loop, exit } = this;
    const { builder } = flow;
    const labels = unique(pass.leaving.map(({ label }) => label)).filter((one) => one !== exit);
    const flags = labels.map((label): [Label, Wiring] => {
      const cell = flow.cell('left', BIT, this.outside.depth);
      for (const end of this.endsOf(pass)) end.values.set(cell, FALSE);
      for (const jump of pass.leaving) if (jump.label === label) jump.path.values.set(cell, TRUE);
      return [label, this.variableFor(pass, cell, FALSE).value];
    });
    flow.join(this.endsOf(pass), loop.span);
    const last: Assignment[] = [];
    const after = new Map<Cell, Wiring>();
    for (const [cell, value] of flow.path?.values ?? []) {
      if (cell.depth > this.outside.depth || pass.invariant.has(cell)) continue;
      const outer = pass.variables.get(cell)?.initial ?? this.outerValue(before, cell);
      const isFixed = cell.fixed && constantValue(value) !== undefined;
      if (isFixed && (!outer || isSameWiring(outer, value))) {
        after.set(cell, value);
        continue;
      }
      const { id, type, value: held } = this.variableFor(pass, cell, outer);
      if (isSameWiring(held, value)) continue;
      last.push({ kind: 'assign', variable: id, type, value: cast(value, type) });
      after.set(cell, held);
    }
    const first = [...pass.variables].map(([cell, { id, type, initial }]): Assignment => ({
      kind: 'assign',
      variable: id,
      type,
      value: initial ? cast(initial, type) : after.has(cell) ? undefined : FALSE,
    }));
    const section = { name: this.name, span: loop.span, enter };
    let header: Header = { kind: 'branch', ...section };
    if (pass.onward) {
      const { interval } = loop.directives;
      const again =
        interval !== undefined && count?.exact
          ? this.countDown(count.trips, first, last)
          : pass.onward.guard;
      header = {
        kind: 'loop',
        ...section,
        again,
        ...this.trips(count),
        ...(interval && { interval }),
      };
    }
    builder.enclose(mark, header, first, last);
    for (const [cell, value] of after) before.values.set(cell, value);
    return flags;
  }

  /**
   * A pipelined loop must know at once whether another iteration follows, so it tests a
   * down-counter's sign bit.
   */
  private countDown(trips: number, first: Assignment[], last: Assignment[]): Guard {
    const { builder } = this.flow;
    const variable = builder.variable('left');
    const type = typeHolding({ min: -2n, max: BigInt(trips) });
    const operands = [whole(variable, type), constant(-1n)];
    const value = builder.apply('add', operands, type, this.loop.span);
    first.push({ kind: 'assign', variable, type, value: constant(trips - 2) });
    last.push({ kind: 'assign', variable, type, value });
    return [{ source: variable, index: type.width - 1, holds: false }];
  }

  private trips(count: Count | undefined): Pick<Loop, 'trips' | 'known'> {
    const copies = this.loop.directives.unroll ?? 1;
    if (count?.exact) return { trips: count.trips, known: 'exactly' };
    if (this.givenTrips !== undefined) return { trips: this.givenTrips / copies, known: 'given' };
    return count
      ? { trips: count.trips, known: 'at most' }
      : { trips: ASSUMED_TRIPS / copies, known: 'assumed' };
  }
}
