import { timeOf } from '../model/bus.ts';
import { greatest, range } from '../model/collections.ts';
import { OPERATORS } from '../model/operators.ts';
import { arrivalNs } from '../schedule/delays.ts';
import type { Task, TaskGraph } from '../schedule/tasks.ts';
import { type BusProblem, Routing } from './routing.ts';

export const ANYWHERE = -1;

/** The choices that a search makes, and that the scheduler turns into a routing. */
export interface Choices {
  readonly row: readonly number[];
  /** The tasks, each after those that it depends on. */
  readonly order: readonly number[];
  /** By task, then by latch: the unit that it would like to be at. */
  readonly wishes: readonly number[];
  /** By task, a bit for each operand: whether it is sent ahead as soon as it is made. */
  readonly early: readonly number[];
  /** By task: the step to start from, where the designer has chosen cells. Wishes are then binding. */
  readonly release?: readonly number[];
}

/** The fewest buses with which a task can run at all, since its operands arrive together. */
export function busesNeeded({ operands, cycles, operation }: Task, phases: number): number {
  const reads = new Set(operands.flatMap(({ values }) => values)).size;
  return Math.max(
    1,
    reads + Number(phases === 1 && cycles === 1 && !OPERATORS[operation.kind].consumes),
  );
}

/**
 * Bus-driven list scheduling: each task takes the first cell to which its operands can be routed
 * and from which its result can leave. An empty step always will do, so it cannot deadlock.
 */
export function scheduleOnBuses(problem: BusProblem, choices: Choices): Routing {
  return new BusScheduler(problem, choices).run();
}

class BusScheduler {
  private readonly graph: TaskGraph;
  private readonly choices: Choices;
  private readonly routing: Routing;
  private readonly timeline: { readonly step: Int32Array; readonly finishNs: Float64Array };
  /** By step: the blocks whose units are at work. */
  private readonly busy: number[] = [];
  /** By block: those that chains lead to, itself included. */
  private readonly downstream: number[];
  private readonly nearest: (number[] | undefined)[] = [];
  private obstacle: { tick: number; block: number } | undefined;

  constructor(problem: BusProblem, choices: Choices) {
    this.graph = problem.allocation.graph;
    this.choices = choices;
    this.routing = new Routing(problem, choices.row);
    this.timeline = {
      step: this.routing.step,
      finishNs: new Float64Array(this.graph.tasks.length),
    };
    this.downstream = choices.row.map((_, block) => 1 << block);
  }

  run(): Routing {
    const { routing, graph, choices } = this;
    graph.latches.forEach((_, latch) => {
      const block = choices.row.indexOf(choices.wishes[graph.tasks.length + latch]);
      if (block >= 0) routing.home(graph.tasks.length + latch, block);
    });
    for (const index of choices.order) this.place(graph.tasks[index]);
    this.loadLatches();
    return routing;
  }

  private place(task: Task): void {
    const { routing } = this;
    const blocks = this.blocksFor(task);
    let step = this.choices.release?.[task.index] ?? 1;
    for (const { from, gap } of task.incoming) step = Math.max(step, routing.step[from] + gap);
    for (; ; step++) {
      this.obstacle = undefined;
      for (const block of blocks)
        if (
          this.isFree(task, step, block) &&
          this.mayChain(task, step, block) &&
          this.route(task, step, block)
        )
          return this.settle(task, step, block);
      this.noteDeferral(task);
    }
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

  private isFree(task: Task, step: number, block: number): boolean {
    while (this.busy.length < step + task.busy) this.busy.push(0);
    for (let cycle = 0; cycle < task.busy; cycle++)
      if (this.busy[step + cycle] & (1 << block)) return false;
    return true;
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
    if (
      !OPERATORS[task.operation.kind].consumes &&
      !router.produce(routes[task.index], block, written)
    )
      return fail(written, block);
    for (let port = 0; port < task.operands.length; port++) {
      for (const value of task.operands[port].values) {
        const route = routes[value];
        const isResult = value < routing.step.length;
        const isChained = isResult && routing.step[value] === step;
        const need = {
          block,
          tick: 2 * (step - 1) + Number(isChained),
          task: task.index,
          latch: undefined,
        };
        const goesAhead = isResult && !isChained && this.choices.early[task.index] & (1 << port);
        if (goesAhead && route.holds.every((hold) => hold.block !== block))
          router.store(route, block, route.moves[0].tick);
        if (!routing.meet(value, need)) return fail(need.tick, router.obstacle(route, need));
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
    routing.steps = Math.max(routing.steps, step + task.cycles - 1);
    for (let cycle = 0; cycle < task.busy; cycle++) this.busy[step + cycle] |= 1 << block;
    for (const { from } of task.incoming) {
      if (routing.step[from] !== step) continue;
      downstream.forEach(
        (reached, other) =>
          (downstream[other] |= reached & (1 << routing.block[from]) ? downstream[block] : 0),
      );
    }
  }

  /** A state variable is overwritten only after the latches that read it, or else once it has been copied. */
  private loadLatches(): void {
    const { routing, graph } = this;
    const waiting = range(graph.latches.length);
    const isRead = (latch: number): boolean =>
      waiting.some(
        (other) =>
          other !== latch && graph.latches[other].next.values.includes(graph.tasks.length + latch),
      );
    while (waiting.length > 0) {
      const [latch] = waiting.splice(
        Math.max(
          0,
          waiting.findIndex((one) => !isRead(one)),
        ),
        1,
      );
      const { values } = graph.latches[latch].next;
      const { block } = routing.home(
        graph.tasks.length + latch,
        routing.routes[values[0]]?.holds.at(0)?.block ?? 0,
      );
      if (isRead(latch))
        for (let tick = 0; !routing.router.store(routing.routeOfLatch(latch), block, tick);) tick++;
      let tick = greatest(
        values,
        (value) => routing.routes[value].holds.at(0)?.by?.tick ?? 0,
        routing.vacatedAt(latch),
      );
      for (const { mark } = routing.router; ; tick++) {
        if (
          routing.router.traffic.canLoad(tick) &&
          values.every((value) => routing.meet(value, { block, tick, task: undefined, latch }))
        )
          break;
        routing.router.undoTo(mark);
      }
      routing.noteLoad(latch, block, tick);
      routing.steps = Math.max(routing.steps, timeOf(tick).step);
    }
  }
}
