import { OPERATORS } from '../../../model/behaviour/operators.ts';
import { timeOf } from '../../../model/design/bus.ts';
import { greatest, range } from '../../../model/util/collections.ts';
import { leastIntervalOn } from '../../../schedule/list/list-schedule.ts';
import { type ListPolicy, runListScheduler } from '../../../schedule/list/list-scheduler.ts';
import { PartialSchedule } from '../../../schedule/partial-schedule.ts';
import { type EarlyStart, earlyStartsIn } from '../../../schedule/problem/recurrences.ts';
import {
  NONE,
  type Task,
  type TaskBlock,
  type TaskGraph,
} from '../../../schedule/problem/tasks.ts';
import { routeLoads } from './loads.ts';
import type { Lane } from './router.ts';
import { type BusProblem, Routing, choiceOf } from './routing.ts';

export const ANYWHERE = -1;

/** The choices that a search makes, and that the scheduler turns into a routing. */
export interface Choices {
  readonly row: readonly number[];
  /** The tasks, each after those that it depends on. */
  readonly order: readonly number[];
  /** By task, then by state register: its preferred unit. */
  readonly wishes: readonly number[];
  /** By task, a bit for each operand: whether it is sent ahead as soon as it is made. */
  readonly early: readonly number[];
  /** By task, if the designer has chosen cells: its first step within its basic block. `wishes` are then binding. */
  readonly release?: readonly number[];
}

/** The fewest buses with which a task can run at all, since its operands arrive together. */
export function busesNeeded(task: Task, phases: number): number {
  const { operands, cycles, operation } = task;
  const carried = choiceOf(task) === undefined ? operands : operands.slice(0, 2);
  const reads = new Set(carried.flatMap(({ values }) => values)).size;
  return Math.max(
    1,
    reads + Number(phases === 1 && cycles === 1 && !OPERATORS[operation.kind].consumes),
  );
}

/**
 * Bus-driven list scheduling: each task takes the first cell to which its operands can be routed
 * and from which its result can leave. An empty step always will do, so only a pipeline can jam.
 */
export function scheduleOnBuses(problem: BusProblem, choices: Choices): Routing {
  const policy = new RoutedCells(problem, choices);
  runListScheduler(problem.allocation.graph, policy);
  return policy.finish();
}

/** `schedule` has bus blocks as its units, and counts steps within a basic block. `routing` counts through all. */
class RoutedCells implements ListPolicy {
  readonly fills = 'by task';
  private readonly problem: BusProblem;
  private readonly graph: TaskGraph;
  private readonly choices: Choices;
  private routing: Routing;
  private schedule: PartialSchedule;
  private readonly nearest: (number[] | undefined)[] = [];
  private obstacle: { tick: number; block: number } | undefined;
  /** The steps before the basic block that is being scheduled. */
  private offset = 0;
  /** By value: tasks come first among values, and a variable's old value is held back like one. */
  private heldBack: ReadonlyMap<number, number> = new Map();

  constructor(problem: BusProblem, choices: Choices) {
    this.problem = problem;
    this.graph = problem.allocation.graph;
    this.choices = choices;
    this.routing = this.emptyRouting();
    this.schedule = new PartialSchedule(problem.allocation, true);
  }

  restart(): void {
    this.routing = this.emptyRouting();
    this.schedule = new PartialSchedule(this.problem.allocation, true);
  }

  priorityList({ index }: TaskBlock): number[] {
    return this.choices.order.filter((task) => this.graph.tasks[task].block === index);
  }

  leastInterval(basic: TaskBlock): number {
    const { units, byPool } = this.problem.allocation;
    const inRow = (pool: number): number =>
      this.choices.row.filter((unit) => units[unit].pool === pool).length;
    return leastIntervalOn(basic, range(byPool.length).map(inRow));
  }

  begin(basic: TaskBlock, interval: number | null, heldBack: ReadonlyMap<number, number>): void {
    const { routing } = this;
    if (basic.index > 0) this.closeCopies();
    this.schedule.begin(basic, interval);
    this.offset = routing.steps;
    this.heldBack = heldBack;
    routing.router.floor = routing.end;
    routing.router.traffic.fold(routing.end, 2 * (interval ?? Infinity));
    for (const [value, step] of heldBack)
      if (this.isOldValue(value)) routing.home(value, 0).from = 2 * (this.offset + step - 1);
  }

  readyStep(task: Task): number {
    const { heldBack } = this;
    const ready = this.schedule.readyStep(task, this.choices.release?.[task.index] ?? 1);
    if (heldBack.size === 0) return ready;
    const olds = task.operands.flatMap(({ values }) =>
      values.filter((one) => this.isOldValue(one)),
    );
    return greatest([task.index, ...olds], (value) => heldBack.get(value) ?? 0, ready);
  }

  place(task: Task, local: number): boolean {
    const { schedule, routing } = this;
    const step = this.offset + local;
    this.obstacle = undefined;
    const block = this.mayChain(task, local)
      ? this.blocksFor(task).find(
          (one) => schedule.isOpen(task, local, one) && this.route(task, step, one),
        )
      : undefined;
    if (block === undefined) {
      this.noteDeferral(task);
      return false;
    }
    schedule.place(task, local, block, this.problem.delays);
    routing.step[task.index] = step;
    routing.busBlock[task.index] = block;
    const choice = routing.offBus(task, 2);
    if (choice !== undefined) routing.want(choice, 2 * step - 1, block);
    return true;
  }

  end(basic: TaskBlock): EarlyStart[] | undefined {
    const { routing, offset } = this;
    const { interval } = this.schedule.extent;
    const loaded = routeLoads(routing, basic.loads, 2 * (interval ?? Infinity));
    if (loaded === undefined) return undefined;
    const last = greatest(
      basic.tasks,
      ({ index, reach }) => routing.step[index] + reach - 1,
      timeOf(loaded).step,
    );
    routing.extents.push({ first: offset + 1, last, steps: last - offset, interval });
    return interval === null
      ? []
      : [...earlyStartsIn(basic, this.schedule), ...this.readTooSoon(basic, interval)];
  }

  /** Extends the holds that the controller reads, and those that a loop reads again. */
  finish(): Routing {
    const { routing, graph } = this;
    if (graph.watched.length > 0) routing.gating.update(routing.step, routing.busBlock);
    for (const basic of graph.blocks)
      for (const [bit, step] of routing.samplesIn(basic))
        routing.want(graph.watched[bit].value, 2 * step - 1);
    for (const { task, through } of graph.crossings)
      if (through !== NONE) routing.want(task, 2 * routing.extents[through].last);
    for (const value of routing.problem.kept) routing.home(value, 0);
    return routing;
  }

  private emptyRouting(): Routing {
    const { tasks, stateRegisters } = this.graph;
    const { row, wishes } = this.choices;
    const routing = new Routing(this.problem, row);
    for (let value = tasks.length; value < tasks.length + stateRegisters.length; value++) {
      const block = row.indexOf(wishes[value]);
      if (block >= 0) routing.home(value, block);
    }
    return routing;
  }

  private isOldValue(value: number): boolean {
    return value >= this.graph.tasks.length;
  }

  /** The next basic block may be entered by another transition, so it can rely only on each value's first hold. */
  private closeCopies(): void {
    const { routes, end } = this.routing;
    for (const { holds } of routes)
      holds.forEach(
        (hold, index) => (hold.until = index === 0 ? Infinity : Math.min(hold.until, end - 1)),
      );
  }

  /** The variables of a pipeline that are read before the previous iteration has written them. */
  private readTooSoon(basic: TaskBlock, interval: number): EarlyStart[] {
    const { routing, graph, offset } = this;
    routing.gating.update(routing.step, routing.busBlock);
    const offBus = [
      ...[...routing.samplesIn(basic)].map(
        ([bit, step]) => [graph.watched[bit].value, step] as const,
      ),
      ...basic.tasks.map((task) => [routing.offBus(task, 2), routing.step[task.index]] as const),
    ];
    return basic.loads.flatMap(({ index, old }) => {
      const { moves, holds } = routing.routes[old];
      const overwritten = routing.loads[index].tick - 2 * interval;
      const isEarly =
        moves.some(({ source, tick }) => source === holds[0] && tick <= overwritten) ||
        offBus.some(([value, step]) => value === old && 2 * (step - 1) <= overwritten);
      const leastStep = timeOf(overwritten).step + 1 - offset;
      return isEarly ? { task: old, leastStep, isConstraint: false } : [];
    });
  }

  private noteDeferral({ operation }: Task): void {
    if (this.obstacle)
      this.routing.deferrals.push({
        operation: operation.id,
        ...timeOf(this.obstacle.tick),
        block: this.obstacle.block,
      });
  }

  /** The bus blocks that can run a task, nearest first to its preferred one, or else to its operand's. */
  private blocksFor(task: Task): number[] {
    const { row, wishes, release } = this.choices;
    const { units } = this.problem.allocation;
    const wished = row.indexOf(wishes[task.index]);
    if (release) return [wished];
    const feeder = task.incoming.at(0)?.from;
    const centre =
      wished >= 0
        ? wished
        : feeder === undefined
          ? task.index % row.length
          : this.routing.busBlock[feeder];
    return (this.nearest[task.pool * row.length + centre] ??= range(row.length)
      .filter((block) => units[row[block]].pool === task.pool)
      .sort((a, b) => Math.abs(a - centre) - Math.abs(b - centre)));
  }

  /** The lanes that bring operands to the tasks that are in a cell already, and to no other. */
  private lanesOf(sharing: readonly number[], tick: number): Lane[] {
    const moves = sharing.flatMap((other) =>
      this.graph.tasks[other].operands.flatMap(({ values }) =>
        values.flatMap((value) => this.routing.routes[value].moves),
      ),
    );
    const isTheirs = ({ sharers }: Lane): boolean =>
      sharers.every(({ owner, source }) => source && sharing.some((other) => other === owner));
    return [...new Set(moves.flatMap((move) => (move.tick === tick ? [move.lane] : [])))].filter(
      isTheirs,
    );
  }

  /** A chain must fit the clock, and give an operand whole. */
  private mayChain(task: Task, local: number): boolean {
    const { delays, clockNs } = this.problem;
    const isWhole = ({ values }: Task['operands'][number]): boolean =>
      values.length === 1 ||
      values.every((value) => this.routing.step[value] !== this.offset + local);
    return this.schedule.fitsClock(task, local, delays, clockNs) && task.operands.every(isWhole);
  }

  private route(task: Task, step: number, block: number): boolean {
    const { routing } = this;
    const { router, routes } = routing;
    const { mark } = router;
    const written = 2 * (step + task.cycles - 1) - 1;
    const fail = (tick: number, at: number): false => {
      this.obstacle ??= { tick, block: at };
      router.undoTo(mark);
      return false;
    };
    const sharing = this.schedule.table.holders(block, step - this.offset);
    const shared = sharing.map((other) => routes[other].moves.at(0)).find(Boolean)?.lane;
    if (
      !OPERATORS[task.operation.kind].consumes &&
      !router.produce(routes[task.index], block, written, task.index, shared)
    )
      return fail(written, block);
    for (let port = 0; port < task.operands.length; port++) {
      if (routing.offBus(task, port, step) !== undefined) continue;
      for (const value of task.operands[port].values) {
        const route = routes[value];
        const isResult = value < routing.step.length;
        const isChained = isResult && routing.step[value] === step;
        const tick = 2 * (step - 1) + Number(isChained);
        const need = { block, tick, task: task.index, load: undefined };
        const goesAhead =
          isResult &&
          !isChained &&
          routing.step[value] > this.offset &&
          this.choices.early[task.index] & (1 << port);
        if (goesAhead && route.holds.every((hold) => hold.block !== block))
          router.store(route, block, route.moves[0].tick);
        const offered = sharing.length > 0 ? this.lanesOf(sharing, tick) : undefined;
        if (!routing.meet(value, need, offered)) return fail(tick, router.obstacle(route, need));
      }
    }
    return true;
  }
}
