import { timeOf } from '../model/bus.ts';
import { greatest, range } from '../model/collections.ts';
import { OPERATORS } from '../model/operators.ts';
import { shortestInterval } from '../schedule/bounds.ts';
import { arrivalNs } from '../schedule/delays.ts';
import { separator } from '../schedule/gating.ts';
import { isKept } from '../schedule/recurrences.ts';
import { slotOf } from '../schedule/table.ts';
import { NONE, type Task, type TaskBlock, type TaskGraph } from '../schedule/tasks.ts';
import { routeLoads } from './loads.ts';
import type { Lane } from './router.ts';
import { type BusProblem, Routing, choiceOf } from './routing.ts';

export const ANYWHERE = -1;
/** How often a pipeline is tried again, with its early readers held back, before its interval grows. */
const RETRIES = 4;

/** The choices that a search makes, and that the scheduler turns into a routing. */
export interface Choices {
  readonly row: readonly number[];
  /** The tasks, each after those that it depends on. */
  readonly order: readonly number[];
  /** By task, then by latch: the unit that it would like to be at. */
  readonly wishes: readonly number[];
  /** By task, a bit for each operand: whether it is sent ahead as soon as it is made. */
  readonly early: readonly number[];
  /** By task: the step of its basic block to start from, where the designer has chosen cells. Wishes are then binding. */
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
  const { graph, units } = problem.allocation;
  const terms = graph.blocks.map((block): Terms => {
    const bounds = graph.pools.map((_, pool) =>
      shortestInterval(block, pool, choices.row.filter((unit) => units[unit].pool === pool).length),
    );
    return {
      interval: block.interval === undefined ? null : greatest(bounds, Number, block.interval),
      retries: 0,
      tasks: new Map(),
      olds: new Map(),
    };
  });
  for (;;) {
    const scheduler = new BusScheduler(problem, choices);
    const jammed = graph.blocks.find((block) => !scheduler.schedule(block, terms[block.index]));
    if (!jammed) return scheduler.finish();
    const { interval, retries } = terms[jammed.index];
    if (retries > RETRIES)
      terms[jammed.index] = {
        interval: Math.ceil(1.1 * (interval ?? 0)),
        retries: 0,
        tasks: new Map(),
        olds: new Map(),
      };
  }
}

/** What a pipeline is tried with: its interval, and the steps before which some tasks may not start, and some old values not be read. */
interface Terms {
  readonly interval: number | null;
  retries: number;
  readonly tasks: Map<number, number>;
  readonly olds: Map<number, number>;
}

class BusScheduler {
  private readonly graph: TaskGraph;
  private readonly choices: Choices;
  private readonly routing: Routing;
  private readonly timeline: { readonly step: Int32Array; readonly finishNs: Float64Array };
  /** By block: those that chains lead to, itself included. */
  private readonly downstream: number[];
  private readonly nearest: (number[] | undefined)[] = [];
  private obstacle: { tick: number; block: number } | undefined;
  /** Of the basic block that is being scheduled: the steps before it, its interval, and by slot and block the tasks at work. */
  private offset = 0;
  private interval: number | null = null;
  private busy: (Task[] | undefined)[] = [];

  constructor(problem: BusProblem, choices: Choices) {
    const { graph } = problem.allocation;
    this.graph = graph;
    this.choices = choices;
    this.routing = new Routing(problem, choices.row);
    this.timeline = { step: this.routing.step, finishNs: new Float64Array(graph.tasks.length) };
    this.downstream = choices.row.map((_, block) => 1 << block);
    graph.latches.forEach((_, latch) => {
      const block = choices.row.indexOf(choices.wishes[graph.tasks.length + latch]);
      if (block >= 0) this.routing.home(graph.tasks.length + latch, block);
    });
  }

  /** Returns false if a pipeline has jammed, or reads a value too soon. Its terms then say what to try next. */
  schedule(basic: TaskBlock, terms: Terms): boolean {
    const { routing, graph } = this;
    const { interval } = terms;
    const period = 2 * (interval ?? Infinity);
    if (basic.index > 0) this.closeCopies();
    [this.offset, this.interval, this.busy] = [routing.steps, interval, []];
    routing.router.floor = routing.end;
    routing.router.traffic.fold(routing.end, period);
    for (const [old, step] of terms.olds) routing.home(old, 0).from = 2 * (this.offset + step - 1);
    const tasks = this.choices.order
      .map((index) => graph.tasks[index])
      .filter(({ block }) => block === basic.index);
    const heldBack = (task: Task): number =>
      terms.olds.size + terms.tasks.size === 0
        ? 0
        : greatest(
            task.operands.flatMap(({ values }) => values),
            (value) => terms.olds.get(value) ?? 0,
            terms.tasks.get(task.index),
          );
    const loaded = tasks.every((task) => this.place(task, heldBack(task)))
      ? routeLoads(routing, basic.loads, period)
      : undefined;
    if (loaded === undefined) {
      terms.retries = Infinity;
      return false;
    }
    const last = greatest(
      tasks,
      ({ index, reach }) => routing.step[index] + reach - 1,
      timeOf(loaded).step,
    );
    routing.extents.push({ first: this.offset + 1, last, steps: last - this.offset, interval });
    return interval === null || this.keepsRecurrences(basic, terms, interval);
  }

  /** Keeps at home what the controller reads there, and what a loop comes back for. */
  finish(): Routing {
    const { routing, graph } = this;
    if (graph.watched.length > 0) routing.gating.update(routing.step, routing.block);
    for (const basic of graph.blocks)
      for (const [bit, step] of routing.samplesIn(basic))
        routing.want(graph.watched[bit].value, 2 * step - 1);
    for (const { task, through } of graph.crossings)
      if (through !== NONE) routing.want(task, 2 * routing.extents[through].last);
    for (const value of routing.problem.kept) routing.home(value, 0);
    return routing;
  }

  /** The next basic block may be come to by another way, so it finds each value only at its home. */
  private closeCopies(): void {
    const { routes, end } = this.routing;
    for (const { holds } of routes)
      holds.forEach(
        (hold, index) => (hold.until = index === 0 ? Infinity : Math.min(hold.until, end - 1)),
      );
  }

  private keepsRecurrences(basic: TaskBlock, terms: Terms, interval: number): boolean {
    const { routing, graph, offset } = this;
    const local = routing.step.map((step) => step - offset);
    const broken = basic.carried.filter((recurrence) => !isKept(recurrence, local, interval));
    for (const { from, to, gap, distance } of broken)
      terms.tasks.set(
        to,
        Math.max(terms.tasks.get(to) ?? 0, local[from] + gap - distance * interval),
      );
    routing.gating.update(routing.step, routing.block);
    const offBus = [
      ...[...routing.samplesIn(basic)].map(
        ([bit, step]) => [graph.watched[bit].value, step] as const,
      ),
      ...basic.tasks.map((task) => [routing.offBus(task, 2), routing.step[task.index]] as const),
    ];
    const early = basic.loads.filter(({ index, old }) => {
      const { moves, holds } = routing.routes[old];
      const overwritten = routing.loads[index].tick - 2 * interval;
      const isEarly =
        moves.some(({ source, tick }) => source === holds[0] && tick <= overwritten) ||
        offBus.some(([value, step]) => value === old && 2 * (step - 1) <= overwritten);
      if (isEarly) terms.olds.set(old, timeOf(overwritten).step + 1 - offset);
      return isEarly;
    });
    terms.retries++;
    return broken.length + early.length === 0;
  }

  /** Returns false if a pipeline has no room for it. */
  private place(task: Task, heldBack: number): boolean {
    const { routing } = this;
    const blocks = this.blocksFor(task);
    let step = this.offset + Math.max(this.choices.release?.[task.index] ?? 1, heldBack);
    for (const { from, gap } of task.incoming) step = Math.max(step, routing.step[from] + gap);
    for (const limit = step + 2 * (this.interval ?? Infinity); step <= limit; step++) {
      this.obstacle = undefined;
      for (const block of blocks) {
        if (
          !this.isFree(task, step, block) ||
          !this.mayChain(task, step, block) ||
          !this.route(task, step, block)
        )
          continue;
        this.settle(task, step, block);
        return true;
      }
      this.noteDeferral(task);
    }
    return false;
  }

  private noteDeferral({ operation }: Task): void {
    if (this.obstacle)
      this.routing.deferrals.push({
        operation: operation.id,
        ...timeOf(this.obstacle.tick),
        block: this.obstacle.block,
      });
  }

  /** The blocks that can run a task, from the one that it wishes for, or else from its operand's, outward. */
  private blocksFor(task: Task): number[] {
    const { row, wishes, release } = this.choices;
    const { units } = this.routing.problem.allocation;
    const wished = row.indexOf(wishes[task.index]);
    if (release) return [wished];
    const feeder = task.incoming.at(0)?.from;
    const centre =
      wished >= 0
        ? wished
        : feeder === undefined
          ? task.index % row.length
          : this.routing.block[feeder];
    return (this.nearest[task.pool * row.length + centre] ??= range(row.length)
      .filter((block) => units[row[block]].pool === task.pool)
      .sort((a, b) => Math.abs(a - centre) - Math.abs(b - centre)));
  }

  private cellOf(step: number, block: number): number {
    return slotOf(step - this.offset, this.interval) * this.choices.row.length + block;
  }

  private isFree(task: Task, step: number, block: number): boolean {
    const { routing, graph } = this;
    for (let cycle = 0; cycle < task.busy; cycle++) {
      const others = this.busy[this.cellOf(step + cycle, block)];
      if (
        others?.some(
          (other) =>
            routing.step[other.index] !== step ||
            separator(graph, task, other, routing.step, step, true) === NONE,
        )
      )
        return false;
    }
    return true;
  }

  /** The lanes that bring operands to the tasks that are in a cell already, and to no other. */
  private lanesOf(mates: readonly Task[], tick: number): Lane[] {
    const moves = mates.flatMap(({ operands }) =>
      operands.flatMap(({ values }) => values.flatMap((value) => this.routing.routes[value].moves)),
    );
    const isTheirs = ({ riders }: Lane): boolean =>
      riders.every(({ owner, source }) => source && mates.some(({ index }) => index === owner));
    return [...new Set(moves.flatMap((move) => (move.tick === tick ? [move.lane] : [])))].filter(
      isTheirs,
    );
  }

  /** A chain must fit the clock, close no loop among the units, and give an operand whole. */
  private mayChain(task: Task, step: number, block: number): boolean {
    const { routing, timeline } = this;
    const { delays, clockNs } = routing.problem;
    if (task.incoming.every(({ from }) => routing.step[from] !== step)) return true;
    const fits = ({ values }: Task['operands'][number]): boolean =>
      values.every(
        (value) =>
          routing.step[value] !== step ||
          (values.length === 1 && !(this.downstream[block] & (1 << routing.block[value]))),
      );
    return (
      task.operands.every(fits) &&
      arrivalNs(task, step, timeline, delays) + delays.unitNs(task) <= clockNs
    );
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
    const mates = this.busy[this.cellOf(step, block)];
    const shared = mates?.flatMap(({ index }) => routes[index].moves.slice(0, 1)).at(0)?.lane;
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
        const need = {
          block,
          tick: 2 * (step - 1) + Number(isChained),
          task: task.index,
          load: undefined,
        };
        const goesAhead =
          isResult &&
          !isChained &&
          routing.step[value] > this.offset &&
          this.choices.early[task.index] & (1 << port);
        if (goesAhead && route.holds.every((hold) => hold.block !== block))
          router.store(route, block, route.moves[0].tick);
        if (!routing.meet(value, need, mates && this.lanesOf(mates, need.tick)))
          return fail(need.tick, router.obstacle(route, need));
      }
    }
    return true;
  }

  private settle(task: Task, step: number, block: number): void {
    const { routing, timeline, downstream } = this;
    const { delays } = routing.problem;
    timeline.finishNs[task.index] = arrivalNs(task, step, timeline, delays) + delays.unitNs(task);
    routing.step[task.index] = step;
    routing.block[task.index] = block;
    const choice = routing.offBus(task, 2);
    if (choice !== undefined) routing.want(choice, 2 * step - 1, block);
    for (let cycle = 0; cycle < task.busy; cycle++)
      (this.busy[this.cellOf(step + cycle, block)] ??= []).push(task);
    for (const { from } of task.incoming) {
      if (routing.step[from] !== step) continue;
      downstream.forEach(
        (reached, other) =>
          (downstream[other] |= reached & (1 << routing.block[from]) ? downstream[block] : 0),
      );
    }
  }
}
