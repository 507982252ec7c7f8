import { isStateGraph } from '../../model/behaviour/behaviour.ts';
import type { Method } from '../../model/settings/settings.ts';
import { greatest, leastBy, sum } from '../../model/util/collections.ts';
import { PartialSchedule } from '../partial-schedule.ts';
import type { Allocation } from '../problem/allocation.ts';
import { type TaskAssignment, UNBOUND } from '../problem/assignment.ts';
import { unitsNeeded } from '../problem/bounds.ts';
import { earlyStartsIn } from '../problem/recurrences.ts';
import type { Task, TaskBlock } from '../problem/tasks.ts';
import { deadlinesFrom } from '../timing/deadlines.ts';
import { type ClockGoal, type Delays, OperatorDelays, clockFor } from '../timing/delays.ts';
import { TimeFrames } from '../timing/time-frames.ts';
import type { WireDelays } from '../timing/wire-delays.ts';
import {
  FORCE_PER_CONNECTION,
  FORCE_PER_LATE_STEP,
  FORCE_PER_STORED_STEP,
  MOST_REDRAWINGS,
} from '../tuning.ts';
import { Distribution } from './distribution.ts';
import { GrowingFloorplan } from './growing-floorplan.ts';

export interface ConstructionProblem {
  readonly allocation: Allocation;
  /** A legal schedule on these units, whose length is the target. */
  readonly known: TaskAssignment;
  readonly goal: ClockGoal;
  /** Predicted from the allocation at first, and then updated from the growing floorplan. */
  readonly wires: WireDelays;
  readonly aspect: number | undefined;
  readonly method: Method;
}

/** A bound schedule with the floorplan that grew alongside it. */
export interface Construction {
  readonly assignment: TaskAssignment;
  readonly swapped: Uint8Array;
  readonly floorplan: GrowingFloorplan;
}

interface Cell {
  readonly step: number;
  readonly unit: number;
}

/**
 * 3D scheduling: time, x and y are decided together. Each task goes to the (step, unit) cell with the least force,
 * and a new unit takes a place on the floorplan. Its wire delays then update the time frames of the remaining tasks.
 * Undefined if a pipeline's reservation table leaves some task no cell, or a recurrence is broken.
 */
export function scheduleInThreeD(problem: ConstructionProblem): Construction | undefined {
  return new ThreeDScheduler(problem).run();
}

/** Binds and floorplans in the same way, but keeps the steps of the known schedule. */
export function bindSchedule(problem: ConstructionProblem): Construction {
  return new ThreeDScheduler(problem).bind();
}

class ThreeDScheduler {
  private readonly problem: ConstructionProblem;
  private readonly tasks: readonly Task[];
  private readonly schedule: PartialSchedule;
  private readonly deadline: Int32Array;
  private frames: TimeFrames;
  private readonly floorplan: GrowingFloorplan;
  private readonly delays: Delays;
  private readonly swapped: Uint8Array;
  /** By pool: the lower bound on its units. That many cost nothing to add. */
  private readonly predicted: readonly number[];
  private readonly opened: number[];
  private readonly largestUm2: number;

  constructor(problem: ConstructionProblem) {
    const { allocation, wires, goal, known, method, aspect } = problem;
    const { graph } = allocation;
    this.problem = problem;
    this.tasks = graph.tasks;
    this.schedule = new PartialSchedule(allocation);
    this.swapped = new Uint8Array(graph.tasks.length);
    this.delays = method.wireFeedback ? wires : new OperatorDelays(graph);
    this.deadline = deadlinesFrom(allocation, known);
    this.frames = new TimeFrames(graph, graph.blocks[0], this.deadline);
    const clockNs = clockFor(graph, this.delays, goal);
    const needs = graph.blocks.map((block) => {
      const { steps, interval } = known.blocks[block.index];
      return unitsNeeded(
        new TimeFrames(graph, block).update(this.delays, clockNs, steps),
        interval,
      );
    });
    this.predicted = allocation.counts.map((count, pool) =>
      Math.min(
        count,
        greatest(needs, (needed) => needed[pool]),
      ),
    );
    this.opened = allocation.byPool.map(() => 0);
    this.largestUm2 = greatest(allocation.units, ({ figures }) => figures.areaUm2);
    this.floorplan = new GrowingFloorplan(
      allocation,
      this.schedule.unit,
      wires,
      sum(this.predicted, (count) => count),
      aspect,
    );
    wires.update(this.floorplan);
  }

  run(): Construction | undefined {
    const { blocks } = this.problem.allocation.graph;
    if (!blocks.every((block) => this.scheduleBlock(block))) return undefined;
    return { assignment: this.schedule, swapped: this.swapped, floorplan: this.floorplan };
  }

  private scheduleBlock(block: TaskBlock): boolean {
    const { allocation, goal, wires, method, known } = this.problem;
    const { schedule, delays } = this;
    const { steps, interval } = known.blocks[block.index];
    const frames = (this.frames = new TimeFrames(allocation.graph, block, this.deadline));
    schedule.begin(block, interval);
    const redrawn = (): { clockNs: number; distribution: Distribution } => {
      if (method.wireFeedback) wires.update(this.floorplan);
      const clockNs = clockFor(allocation.graph, delays, goal);
      frames.update(delays, clockNs, Math.max(steps, schedule.extent.steps), schedule.step);
      return {
        clockNs,
        distribution: new Distribution(allocation, frames, delays, clockNs, interval),
      };
    };
    const stride = Math.ceil(block.tasks.length / MOST_REDRAWINGS);
    let { clockNs, distribution } = redrawn();
    for (let placed = 1; placed <= block.tasks.length; placed++) {
      // The earliest deadline goes first, and among equals the least mobility, so its unit gets the best place.
      const ready = block.tasks.filter(
        (task) => schedule.step[task.index] === 0 && schedule.readyStep(task) < Infinity,
      );
      const task = leastBy(
        ready,
        ({ index }) => this.deadline[index] - frames.earliest[index] / (frames.steps + 1),
      );
      const [ofStep, ofUnit]: number[][] = [[], []];
      const force = ({ step, unit }: Cell): number =>
        (ofStep[step] ??=
          method.weights.distribution * distribution.force(task, step) +
          method.weights.register * this.registerCost(task, step) +
          FORCE_PER_LATE_STEP * Math.max(0, step - frames.latest[task.index])) +
        (ofUnit[unit] ??= this.unitForce(task, unit));
      const cells = this.openCells(task, clockNs);
      if (cells.length === 0) return false;
      this.place(task, leastBy(cells, force));
      if (placed % stride === 0) ({ clockNs, distribution } = redrawn());
    }
    return earlyStartsIn(block, schedule).length === 0;
  }

  bind(): Construction {
    const { allocation, known: given } = this.problem;
    const { schedule } = this;
    for (const block of allocation.graph.blocks) {
      const { interval } = given.blocks[block.index];
      const pinned = isStateGraph(allocation.graph.behaviour)
        ? new Set(block.tasks)
        : pinnedTasks(block, given);
      schedule.begin(block, interval);
      for (const task of pinned)
        schedule.reserve(task, given.step[task.index], given.unit[task.index]);
      for (const task of block.tasks.toSorted(
        (a, b) => given.step[a.index] - given.step[b.index],
      )) {
        const step = given.step[task.index];
        const units = pinned.has(task)
          ? [given.unit[task.index]]
          : allocation.byPool[task.pool].filter((unit) => schedule.isOpen(task, step, unit));
        this.place(task, { step, unit: leastBy(units, (unit) => this.unitForce(task, unit)) });
      }
    }
    return { assignment: schedule, swapped: this.swapped, floorplan: this.floorplan };
  }

  /** The usable cells in the task's time frame or, if there are none, in the first later step that has any. */
  private openCells(task: Task, clockNs: number): Cell[] {
    const { schedule, delays } = this;
    const cells: Cell[] = [];
    const { interval } = schedule.extent;
    // A task that reads an earlier iteration's result allows for its producer starting as late as it may.
    const first = greatest(
      this.frames.block.carried.filter(({ to }) => to === task.index),
      ({ from, gap, distance }) =>
        (schedule.step[from] || this.deadline[from]) + gap - distance * (interval ?? 0),
      schedule.readyStep(task),
    );
    const last = first + (interval ?? Infinity);
    for (
      let step = first;
      step <= last && (step <= this.frames.latest[task.index] || cells.length === 0);
      step++
    ) {
      for (const unit of this.problem.allocation.byPool[task.pool]) {
        // Bound temporarily, so that the wire delays are this unit's.
        schedule.unit[task.index] = unit;
        if (schedule.isOpen(task, step, unit) && schedule.fitsClock(task, step, delays, clockNs))
          cells.push({ step, unit });
      }
    }
    schedule.unit[task.index] = UNBOUND;
    return cells;
  }

  private place(task: Task, { step, unit }: Cell): void {
    const swapped =
      task.commutative &&
      this.connectionCost(task, unit, true) < this.connectionCost(task, unit, false);
    this.swapped[task.index] = Number(swapped);
    this.schedule.place(task, step, unit, this.delays);
    if (!this.floorplan.spots[unit]) this.opened[task.pool]++;
    this.floorplan.add(task, swapped);
    this.floorplan.redraw(
      `${task.operation.id} goes to step ${step} on ${this.problem.allocation.nameOf(unit)}`,
    );
  }

  private unitForce(task: Task, unit: number): number {
    const { weights } = this.problem.method;
    const straight = this.connectionCost(task, unit, false);
    const connection = task.commutative
      ? Math.min(straight, this.connectionCost(task, unit, true))
      : straight;
    return weights.instance * this.instanceCost(task, unit) + weights.connection * connection;
  }

  /** A unit beyond the lower bound costs its area, as a share of the largest unit's. */
  private instanceCost(task: Task, unit: number): number {
    const isFree = this.floorplan.spots[unit] || this.opened[task.pool] < this.predicted[task.pool];
    return isFree ? 0 : this.problem.allocation.units[unit].figures.areaUm2 / this.largestUm2;
  }

  /** Each new connection costs the multiplexer input that it adds, and its length. */
  private connectionCost(task: Task, unit: number, swapped: boolean): number {
    const { wires } = this.problem;
    const crowding = Math.min(1, this.floorplan.muxInputs(unit) / wires.expectedInputs[unit]);
    const cost = sum(task.operands.entries(), ([port, operand]) => {
      if (this.floorplan.connects(unit, swapped ? 1 - port : port, operand)) return 0;
      const producers = operand.values.filter((value) => value < this.tasks.length);
      return (
        crowding +
        sum(producers, (value) => wires.lengthUm(this.schedule.unit[value], unit)) /
          Math.sqrt(wires.dieAreaUm2)
      );
    });
    return FORCE_PER_CONNECTION * cost;
  }

  /** Register pressure: the steps that the operands wait for the task, and that its result is likely to wait. */
  private registerCost(task: Task, step: number): number {
    const { schedule, frames } = this;
    const operandWait = sum(task.incoming, ({ from }) => {
      const neededUntil = greatest(
        this.tasks[from].outgoing,
        ({ to }) => (to === task.index ? 0 : frames.earliest[to]),
        schedule.step[from],
      );
      return Math.max(0, step - neededUntil);
    });
    const lastUse = greatest(
      task.outgoing,
      ({ to }) => frames.latest[to],
      task.outgoing.length > 0 ? 0 : frames.steps,
    );
    return FORCE_PER_STORED_STEP * (operandWait + Math.max(0, lastUse - step));
  }
}

/**
 * The tasks that keep their units when a schedule is bound again. Rebinding a chain could force a combinational
 * loop, and a task that shares a cell or takes several cycles might find no room.
 */
function pinnedTasks(
  { tasks, index }: TaskBlock,
  { step, unit, blocks }: TaskAssignment,
): Set<Task> {
  const cells = Map.groupBy(tasks, (task) => `${step[task.index]} ${unit[task.index]}`);
  const sharing = new Set([...cells.values()].filter(({ length }) => length > 1).flat());
  const isTight = sharing.size > 0 || blocks[index].interval !== null;
  const isChained = ({ incoming, outgoing }: Task): boolean =>
    [...incoming, ...outgoing].some(({ from, to }) => step[from] === step[to]);
  return new Set(
    tasks.filter((task) => isChained(task) || sharing.has(task) || (isTight && task.busy > 1)),
  );
}
