import { bitsOf, sameBit, whole } from '../../../model/behaviour/wiring.ts';
import type { BusStyle, Deferral } from '../../../model/design/bus.ts';
import type { Placed } from '../../../model/design/design.ts';
import { greatest, range } from '../../../model/util/collections.ts';
import type { SchedulingProblem } from '../../../schedule/list/list-schedule.ts';
import { Gating } from '../../../schedule/problem/gating.ts';
import {
  NONE,
  type Task,
  type TaskBlock,
  type TaskGraph,
} from '../../../schedule/problem/tasks.ts';
import { type Hold, type Lane, type Move, type Need, type Route, Router } from './router.ts';
import { RowWires } from './row-wires.ts';
import { Traffic } from './traffic.ts';

/** What does not change from one attempt at a schedule to the next. Values are numbered as in the task graph. */
export interface BusProblem extends SchedulingProblem {
  readonly style: BusStyle;
  readonly wires: RowWires;
  /** Whether a run is one pass through its steps, with no overlap. Only then can a state register be shared. */
  readonly isStraight: boolean;
  /** By load: the value that it takes unchanged, if any, whose later readers can then use its register. */
  readonly copies: readonly (number | undefined)[];
  /** The values that outputs read, unless they are in state registers. */
  readonly kept: ReadonlySet<number>;
}

export function busProblem(problem: SchedulingProblem, style: BusStyle): BusProblem {
  const { values, stateRegisters, loads, outputs, blocks } = problem.allocation.graph;
  const isStraight = blocks.length === 1 && blocks[0].interval === undefined;
  const copies = loads.map(({ stateRegister, next }) => {
    const [value] = next.values;
    const { next: loaded, width: room } = stateRegisters[stateRegister];
    if (!isStraight || !loaded || next.values.length !== 1) return undefined;
    const { name, width, home } = values[value];
    const bits = bitsOf(loaded, width);
    const isWhole = bitsOf(whole(name, { width, signed: false })).every((bit, index) =>
      sameBit(bit, bits[index]),
    );
    return isWhole && home !== 'pin' && width <= room ? value : undefined;
  });
  const kept = new Set(
    outputs.flatMap((output) => output.values).filter((value) => values[value].block !== NONE),
  );
  return { ...problem, style, wires: new RowWires(problem.allocation), isStraight, copies, kept };
}

/** The value that a select chooses by. Being one bit, it has a wire of its own, so that two buses will do for a select. */
export function choiceOf({ operation, operands }: Task): number | undefined {
  const [value, ...more] = operation.kind === 'select' ? operands[2].values : [];
  return more.length === 0 ? value : undefined;
}

/**
 * A schedule with every value's route. A *bus block* is a place in the row: a unit with its registers. In this
 * folder `block` is a bus block, except in the task graph's types. A *tick* is half a step: a read or a write phase.
 */
export class Routing {
  readonly problem: BusProblem;
  readonly graph: TaskGraph;
  /** The units, in the order of the row. */
  readonly row: readonly number[];
  readonly router: Router;
  readonly routes: Route[];
  /** By task: its step, counted through the whole schedule, and its bus block. */
  readonly step: Int32Array;
  readonly busBlock: Int32Array;
  /** Where each of the behaviour's basic blocks lies among the steps. */
  readonly extents: Placed[] = [];
  /** By load: its bus block and tick. */
  readonly loads: { block: number; tick: number }[] = [];
  /** By value: the last tick in which it is read from its first hold over a wire of its own, and not by bus. */
  readonly wantedUntil = new Map<number, number>();
  readonly deferrals: Deferral[] = [];
  readonly gating: Gating;

  constructor(problem: BusProblem, row: readonly number[]) {
    const { graph } = problem.allocation;
    this.problem = problem;
    this.graph = graph;
    this.row = row;
    this.router = new Router(new Traffic(problem.style, row.length));
    this.routes = graph.values.map(() => ({ moves: [], holds: [], met: [] }));
    this.step = new Int32Array(graph.tasks.length);
    this.busBlock = new Int32Array(graph.tasks.length);
    this.gating = new Gating(graph, true);
  }

  get steps(): number {
    return this.extents.at(-1)?.last ?? 0;
  }

  /** The tick after the last, in which outputs are read. */
  get end(): number {
    return 2 * this.steps;
  }

  /** The clock that the slowest read and the slowest write are predicted to need. */
  get clockNs(): number {
    const { problem, row, routes } = this;
    const { crossingNs } = problem.wires;
    const { units, graph } = problem.allocation;
    const { register, fixedClockNs = 0 } = graph.library;
    const centresNs = [0];
    for (let block = 1; block < row.length; block++)
      centresNs[block] =
        centresNs[block - 1] + (crossingNs[row[block - 1]] + crossingNs[row[block]]) / 2;
    const phasesNs = [0, 0];
    const time = ({ tick, from, source }: Move, to: number): void => {
      const { figures, spec } = units[row[from]];
      const sentNs = source ? 0 : figures.delayNs / spec.cycles;
      const ns = sentNs + Math.abs(centresNs[to] - centresNs[from]);
      phasesNs[tick & 1] = Math.max(phasesNs[tick & 1], ns);
      if (source?.by) time(source.by, source.block);
    };
    for (const { met } of routes) for (const { move, need } of met) time(move, need.block);
    const registersNs = problem.style.phases * (register.clockToOutputNs + register.setupNs);
    return Math.max(fixedClockNs, registersNs + phasesNs[0] + phasesNs[1]);
  }

  /** Within the task's basic block. */
  localStep(task: number): number {
    return this.step[task] - this.extents[this.graph.tasks[task].block].first + 1;
  }

  /** The value that reaches a port over a wire of its own, if the task runs in this step. */
  offBus(task: Task, port: number, step = this.step[task.index]): number | undefined {
    const value = port === 2 ? choiceOf(task) : undefined;
    return value === undefined || this.step[value] === step ? undefined : value;
  }

  stateRegisterOf(value: number): number | undefined {
    const { home, index } = this.graph.values[value];
    return home === 'register' ? index : undefined;
  }

  /** A value's first hold. An input or a state register gets its own in the bus block that first needs it. */
  home(value: number, block: number): Hold {
    const route = this.routes[value];
    if (route.holds.length > 0) return route.holds[0];
    const stateRegister = this.stateRegisterOf(value);
    const own = stateRegister === undefined ? value : this.step.length + stateRegister;
    const at = own === value ? block : this.home(own, block).block;
    return this.router.addHold(route, at, undefined, stateRegister);
  }

  meet(value: number, need: Need, offered?: readonly Lane[]): boolean {
    const route = this.routes[value];
    this.home(value, need.block);
    const move = this.router.deliver(route, need, offered);
    if (move && need.load !== undefined && this.problem.copies[need.load] === value)
      this.router.addHold(route, need.block, move, this.graph.loads[need.load].stateRegister);
    return move !== undefined;
  }

  /** The first tick in which a state register is free for its new value. */
  vacatedAt(old: number): number {
    const { moves, holds } = this.routes[old];
    return greatest(
      moves,
      ({ source, tick }) => (source === holds[0] ? tick : 0),
      this.wantedUntil.get(old),
    );
  }

  /** By watched bit: the first step of a basic block in which the controller needs it. */
  samplesIn({ index, tasks, tests }: TaskBlock): Map<number, number> {
    const { first, steps, interval } = this.extents[index];
    const sampled = new Map(
      tests.map((bit) => [bit, first - 1 + Math.min(steps, interval ?? steps)]),
    );
    for (const task of tasks)
      for (const literal of this.gating.literals[task.index])
        sampled.set(
          literal >> 1,
          Math.min(sampled.get(literal >> 1) ?? Infinity, this.step[task.index]),
        );
    return sampled;
  }

  want(value: number, tick: number, near = 0): void {
    this.home(value, near);
    this.wantedUntil.set(value, Math.max(tick, this.wantedUntil.get(value) ?? 0));
  }

  get idleBlocks(): number[] {
    const used = new Set(this.busBlock);
    return range(this.row.length).filter((block) => !used.has(block));
  }
}
