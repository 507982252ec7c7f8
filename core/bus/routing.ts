import type { BusStyle, Deferral } from '../model/bus.ts';
import { greatest, range } from '../model/collections.ts';
import { bitsOf, sameBit, whole } from '../model/wiring.ts';
import type { Brief } from '../schedule/list.ts';
import { type Hold, type Need, type Route, Router } from './router.ts';
import { Traffic } from './traffic.ts';

/** What does not change from one attempt at a schedule to the next. Values are numbered as in the task graph. */
export interface BusProblem extends Brief {
  readonly style: BusStyle;
  readonly values: readonly { readonly name: string; readonly width: number }[];
  /** By latch: the value that it loads unchanged, if any, whose later readers can then use its register. */
  readonly copies: readonly (number | undefined)[];
  /** The results that outputs read. */
  readonly kept: ReadonlySet<number>;
}

export function busProblem(brief: Brief, style: BusStyle): BusProblem {
  const { tasks, latches, outputs, behaviour } = brief.allocation.graph;
  const values = [
    ...tasks.map(({ operation: { id, type } }) => ({ name: id, width: type.width })),
    ...latches.map(({ latch: { id, state, width } }) => ({ name: state?.name ?? id, width })),
    ...behaviour.inputs.map(({ name, type }) => ({ name, width: type.width })),
  ];
  const copies = latches.map(({ latch, next }) => {
    const [value] = next.values;
    if (
      next.values.length !== 1 ||
      value >= tasks.length + latches.length ||
      values[value].width > latch.width
    )
      return undefined;
    const { name, width } = values[value];
    const loaded = bitsOf(latch.next, width);
    return bitsOf(whole(name, { width, signed: false })).every((bit, index) =>
      sameBit(bit, loaded[index]),
    )
      ? value
      : undefined;
  });
  const kept = new Set(
    outputs.flatMap((output) => output.values).filter((value) => value < tasks.length),
  );
  return { ...brief, style, values, copies, kept };
}

/** Operations in their cells, and every value's route between them. */
export class Routing {
  steps = 0;
  readonly problem: BusProblem;
  /** The units, in the order of the row. */
  readonly row: readonly number[];
  readonly router: Router;
  readonly routes: Route[];
  /** By task. */
  readonly step: Int32Array;
  readonly block: Int32Array;
  /** By latch: where and when it is loaded. */
  readonly loads: { block: number; tick: number }[] = [];
  readonly deferrals: Deferral[] = [];

  constructor(problem: BusProblem, row: readonly number[]) {
    const { tasks } = problem.allocation.graph;
    this.problem = problem;
    this.row = row;
    this.router = new Router(new Traffic(problem.style, row.length));
    this.routes = problem.values.map(() => ({ moves: [], holds: [], met: [] }));
    this.step = new Int32Array(tasks.length);
    this.block = new Int32Array(tasks.length);
  }

  /** The tick after the last, in which outputs are read. */
  get end(): number {
    return 2 * this.steps;
  }

  latchOf(value: number): number | undefined {
    const { tasks, latches } = this.problem.allocation.graph;
    const latch = value - tasks.length;
    return latch >= 0 && latch < latches.length ? latch : undefined;
  }

  routeOfLatch(latch: number): Route {
    return this.routes[this.step.length + latch];
  }

  /** Inputs and state variables make their home where they are first needed. */
  home(value: number, block: number): Hold {
    const route = this.routes[value];
    return route.holds[0] ?? this.router.lodge(route, block, undefined, this.latchOf(value));
  }

  meet(value: number, need: Need): boolean {
    const route = this.routes[value];
    this.home(value, need.block);
    const move = this.router.deliver(route, need);
    if (move && need.latch !== undefined && this.problem.copies[need.latch] === value)
      this.router.lodge(route, need.block, move, need.latch);
    return move !== undefined;
  }

  /** The first tick in which a latch's register is free for its new value. */
  vacatedAt(latch: number): number {
    const { moves, holds } = this.routeOfLatch(latch);
    return greatest(moves, ({ source, tick }) => (source === holds[0] ? tick : 0));
  }

  noteLoad(latch: number, block: number, tick: number): void {
    this.loads[latch] = { block, tick };
    this.routeOfLatch(latch).holds[0].until = tick;
  }

  get idleBlocks(): number[] {
    const used = new Set(this.block);
    return range(this.row.length).filter((block) => !used.has(block));
  }
}
