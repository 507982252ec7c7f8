import { footprintUm2 } from '../../model/library/figures.ts';
import { geometric, runAnnealing } from '../../model/util/annealing.ts';
import { maxOf, minOf, unique } from '../../model/util/collections.ts';
import type { Random } from '../../model/util/random.ts';
import { boundOf } from '../problem/bounds.ts';
import { NONE, TEST, type Task, type TaskBlock } from '../problem/tasks.ts';
import { slotOf } from '../reservation-table.ts';
import { OperatorDelays } from '../timing/delays.ts';
import type { IslandPlan } from './island-plan.ts';
import { readsOf } from './reads.ts';
import { PLAN_TEMPERATURE, PLAN_WEIGHING, SHORTENING_SHARE } from './tuning.ts';

/**
 * Anneals a plan: tasks move between steps and islands, and units between islands. Each basic block is given one
 * step fewer than it has, and late tasks weigh more and more until none is left. The last moves save transfers.
 */
export function improvePlan(
  start: IslandPlan,
  moves: number,
  random: Random,
  keepsUnits = false,
): IslandPlan {
  const annealer = new PlanAnnealer(start.copy(), random, keepsUnits);
  const { blocks, tasks } = start.problem.allocation.graph;
  for (const block of blocks.toSorted((a, b) => b.runs - a.runs))
    if (block.tasks.length > 0)
      annealer.improve(block, (moves * block.tasks.length) / tasks.length);
  return annealer.plan;
}

class PlanAnnealer {
  readonly plan: IslandPlan;
  private readonly random: Random;
  private readonly keepsUnits: boolean;
  private readonly tasks: readonly Task[];
  private readonly units: number;
  /** By task: those whose operands or precedences come from it, and those that its own come from. */
  private readonly dependents: readonly Int32Array[];
  private readonly sources: readonly Int32Array[];
  /** By basic block: the steps that it should take, and its initiation interval or 0. */
  private readonly target: Int32Array;
  private readonly interval: Int32Array;
  /** By task. */
  private readonly latest: Int32Array;
  private readonly lateness: Float64Array;
  private readonly traffic: Float64Array;
  private readonly weight: Float64Array;
  /** For the present block, by slot and unit: the task there, or `NONE`. */
  private cells = new Int32Array(0);
  private horizon = 0;
  /** By island: its tasks, of which it keeps at least one. */
  private loads: Int32Array = new Int32Array(0);
  private lateTasks = 0;
  private rise = 0;
  /** The undo log of the present move: a task, with its former lateness, traffic and finish. */
  private readonly log: number[] = [];
  private logged = 0;

  constructor(plan: IslandPlan, random: Random, keepsUnits: boolean) {
    const { graph, units } = plan.problem.allocation;
    const { reads, precedences } = readsOf(graph);
    const { length } = graph.tasks;
    this.plan = plan;
    this.random = random;
    this.keepsUnits = keepsUnits;
    this.tasks = graph.tasks;
    this.units = units.length;
    this.sources = graph.tasks.map(({ index }) =>
      Int32Array.from(unique([...reads[index], ...precedences[index]].map(({ from }) => from))),
    );
    const dependents = graph.tasks.map((): number[] => []);
    this.sources.forEach((own, index) =>
      own.forEach((from) => from !== index && dependents[from].push(index)),
    );
    this.dependents = dependents.map((own) => Int32Array.from(own));
    this.target = Int32Array.from(plan.blocks, ({ steps }) => steps);
    this.interval = Int32Array.from(plan.blocks, ({ interval }) => interval ?? 0);
    this.latest = new Int32Array(length).fill(2 ** 30);
    for (const { index, carried } of graph.blocks)
      for (const { from, to, gap, distance } of carried)
        if (to === TEST)
          this.latest[from] = Math.min(
            this.latest[from],
            (1 + distance) * this.interval[index] - gap,
          );
    this.lateness = new Float64Array(length);
    this.traffic = new Float64Array(length);
    this.weight = new Float64Array(length).fill(1);
    this.measureAll(graph.tasks);
  }

  improve(block: TaskBlock, moves: number): void {
    const { plan, target, random } = this;
    const { graph, counts } = plan.problem.allocation;
    const { index, tasks } = block;
    const least = boundOf(graph, block, counts, {
      delays: new OperatorDelays(graph),
      clockNs: Infinity,
    }).steps;
    const sweeps = moves / tasks.length;
    // A recurrence that is late from the start is left to the scheduling of the transfers.
    let best = { plan: plan.copy(), steps: target[index], lateTasks: this.lateTasks };
    let late: number[] = [];
    let spent = 0;
    const isBetter = (): boolean => this.lateTasks <= best.lateTasks;
    const shorten = (): void => {
      best = { plan: plan.copy(), steps: target[index], lateTasks: this.lateTasks };
      target[index]--;
      this.measureAll(tasks);
    };
    this.horizon = target[index];
    this.fill(block);
    runAnnealing(
      {
        steps: SHORTENING_SHARE * sweeps,
        movesPerStep: tasks.length,
        temperature: PLAN_TEMPERATURE[0],
        beforeStep: () => {
          late = this.reweigh(block);
          spent++;
        },
        tryMove: (rule) => {
          if (isBetter() && best.steps > least) shorten();
          this.tryTask(
            late.length > 0 && random.chance(0.5)
              ? this.near(random.pick(late), block)
              : random.pick(tasks),
            rule.allowedRise(),
            Infinity,
          );
        },
        afterStep: () => this.tryUnits(block),
        isDone: () => best.steps <= Math.max(least, block.leastSteps),
      },
      random,
    );
    plan.step.set(best.plan.step);
    plan.unit.set(best.plan.unit);
    plan.islandOf.set(best.plan.islandOf);
    this.horizon = target[index] = best.steps;
    plan.blocks = plan.blocks.with(index, { ...plan.blocks[index], steps: best.steps });
    this.weight.fill(1);
    this.measureAll(this.tasks);
    this.fill(block);
    const steps = sweeps - spent;
    runAnnealing(
      {
        steps,
        movesPerStep: tasks.length,
        temperature: (sweep) => geometric(PLAN_TEMPERATURE, sweep / steps),
        tryMove: (rule) => this.tryTask(random.pick(tasks), rule.allowedRise(), this.lateTasks),
      },
      random,
    );
  }

  /** A late task, or one that it waits for. */
  private near(late: number, { index }: TaskBlock): Task {
    const sources = this.sources[late];
    const other =
      this.tasks[sources.length > 0 && this.random.chance(0.5) ? this.random.pick(sources) : late];
    return other.block === index ? other : this.tasks[late];
  }

  /** Moves a task to another cell. A task that is there takes the one that it leaves. */
  private tryTask(task: Task, allowedRise: number, mostLate: number): void {
    const { plan, random } = this;
    const { index, busy } = task;
    const [fromStep, fromUnit] = [plan.step[index], plan.unit[index]];
    const toStep = this.stepFor(task);
    const toUnit = random.pick(plan.problem.allocation.byPool[task.pool]);
    if (!this.fits(task, toStep) || plan.islandOf[toUnit] === NONE) return;
    let other = NONE;
    for (let cycle = 0; cycle < busy; cycle++) {
      const holder = this.cells[this.cellOf(task, toStep + cycle, toUnit)];
      if (holder === NONE || holder === index) continue;
      if (
        cycle > 0
          ? holder !== other
          : this.cellOf(task, plan.step[holder], toUnit) !== this.cellOf(task, toStep, toUnit)
      )
        return;
      other = holder;
    }
    const otherStep = other === NONE ? 0 : plan.step[other];
    // In a pipeline the other task may be whole initiation intervals away, and stays so.
    const backStep = otherStep + fromStep - toStep;
    if (
      other !== NONE &&
      (this.tasks[other].busy !== busy || !this.fits(this.tasks[other], backStep))
    )
      return;

    const [left, joined] = [plan.islandOf[fromUnit], plan.islandOf[toUnit]];
    if (other === NONE && left !== joined && this.loads[left] === 1) return;
    if (other === NONE && this.keepsUnits && toUnit !== fromUnit && this.isAlone(index)) return;

    const lateBefore = this.lateTasks;
    this.rise = this.logged = 0;
    this.put(index, toStep, toUnit);
    if (other !== NONE) this.put(other, backStep, fromUnit);
    this.update(index);
    if (other !== NONE) this.update(other);
    for (const dependent of this.dependents[index]) this.update(dependent);
    if (other !== NONE) for (const dependent of this.dependents[other]) this.update(dependent);
    if (this.rise <= allowedRise && this.lateTasks <= mostLate) {
      this.mark(task, fromStep, fromUnit, other);
      this.mark(task, toStep, toUnit, index);
      if (other !== NONE) return;
      this.loads[left]--;
      this.loads[joined]++;
      return;
    }
    this.put(index, fromStep, fromUnit);
    if (other !== NONE) this.put(other, otherStep, toUnit);
    this.undo(lateBefore);
  }

  /** Whether no other task has this one's unit. */
  private isAlone(index: number): boolean {
    const { unit } = this.plan;
    return unit.indexOf(unit[index]) === index && !unit.includes(unit[index], index + 1);
  }

  /** Two units of different pools change islands, with all their tasks. */
  private tryUnits({ tasks }: TaskBlock): void {
    const { plan, random } = this;
    const { units } = plan.problem.allocation;
    const [a, b] = [plan.unit[random.pick(tasks).index], random.below(this.units)];
    const { islandOf } = plan;
    const sizes = [a, b].map((unit) => footprintUm2(units[unit].figures));
    if (
      this.keepsUnits ||
      islandOf[b] === NONE ||
      islandOf[a] === islandOf[b] ||
      maxOf(sizes) > 2.5 * minOf(sizes)
    )
      return;
    const swap = (): void => void ([islandOf[a], islandOf[b]] = [islandOf[b], islandOf[a]]);
    const lateBefore = this.lateTasks;
    this.rise = this.logged = 0;
    swap();
    for (let index = 0; index < this.tasks.length; index++) {
      if (plan.unit[index] !== a && plan.unit[index] !== b) continue;
      this.update(index);
      for (const dependent of this.dependents[index]) this.update(dependent);
    }
    if (this.rise <= 0 && !plan.loads.includes(0)) return void (this.loads = plan.loads);
    swap();
    this.undo(lateBefore);
  }

  private stepFor({ index, incoming, outgoing, release, reach }: Task): number {
    const { random } = this;
    const { step } = this.plan;
    const choice = random.next();
    if (choice < 0.35) return step[index];
    if (choice < 0.75) return step[index] + (choice < 0.55 ? 1 : -1);
    let [first, last] = [release, this.horizon - reach + 1];
    for (const { from, gap } of incoming) first = Math.max(first, step[from] + gap);
    for (const { to, gap } of outgoing) last = Math.min(last, step[to] - gap);
    return first + random.below(Math.max(1, last - first + 1));
  }

  private fits({ index, release, reach }: Task, step: number): boolean {
    return step >= release && step + reach - 1 <= this.horizon && step <= this.latest[index];
  }

  private put(index: number, step: number, unit: number): void {
    this.plan.step[index] = step;
    this.plan.unit[index] = unit;
  }

  private cellOf({ block }: Task, step: number, unit: number): number {
    return slotOf(step, this.interval[block] || null) * this.units + unit;
  }

  private mark(task: Task, step: number, unit: number, holder: number): void {
    for (let cycle = 0; cycle < task.busy; cycle++)
      this.cells[this.cellOf(task, step + cycle, unit)] = holder;
  }

  private fill({ tasks }: TaskBlock): void {
    const { step, unit } = this.plan;
    this.loads = this.plan.loads;
    this.cells = new Int32Array(this.horizon * this.units).fill(NONE);
    for (const task of tasks) this.mark(task, step[task.index], unit[task.index], task.index);
  }

  /** Measures a task again, and those chained to it if it now finishes at another time. */
  private update(index: number): void {
    const { plan, lateness, traffic, log } = this;
    const { block, reach, outgoing } = this.tasks[index];
    const finishNs = plan.finishNs[index];
    log[this.logged++] = index;
    log[this.logged++] = lateness[index];
    log[this.logged++] = traffic[index];
    log[this.logged++] = finishNs;
    plan.measure(index, this.interval[block]);
    const late = plan.lateness + Math.max(0, plan.step[index] + reach - 1 - this.target[block]);
    this.rise += this.weight[index] * (late - lateness[index]) + plan.traffic - traffic[index];
    this.lateTasks += Number(late > 0) - Number(lateness[index] > 0);
    lateness[index] = late;
    traffic[index] = plan.traffic;
    if (plan.finishNs[index] === finishNs) return;
    for (const { to } of outgoing) if (plan.step[to] === plan.step[index]) this.update(to);
  }

  private undo(lateTasks: number): void {
    const { log } = this;
    for (let at = this.logged - 4; at >= 0; at -= 4) {
      this.lateness[log[at]] = log[at + 1];
      this.traffic[log[at]] = log[at + 2];
      this.plan.finishNs[log[at]] = log[at + 3];
    }
    this.lateTasks = lateTasks;
  }

  private measureAll(tasks: readonly Task[]): void {
    for (const { index } of tasks) {
      this.logged = 0;
      this.update(index);
    }
  }

  /** Returns the block's late tasks. */
  private reweigh({ tasks }: TaskBlock): number[] {
    const { weight, lateness } = this;
    const late: number[] = [];
    for (const { index } of tasks) {
      if (lateness[index] > 0) late.push(index);
      weight[index] =
        lateness[index] > 0
          ? weight[index] + PLAN_WEIGHING.rise
          : 1 + (weight[index] - 1) * PLAN_WEIGHING.fall;
    }
    return late;
  }
}
