import type { Extent } from '../model/design/design.ts';
import { sum } from '../model/util/collections.ts';
import type { Allocation } from './problem/allocation.ts';
import { type TaskAssignment, UNBOUND } from './problem/assignment.ts';
import { separator } from './problem/gating.ts';
import { NONE, type Task, type TaskBlock, type TaskGraph } from './problem/tasks.ts';
import { ReservationTable } from './reservation-table.ts';
import { Chaining } from './timing/chaining.ts';
import type { Delays } from './timing/delays.ts';

/** A schedule and binding under construction. Tasks are placed block by block, each after its predecessors. */
export class PartialSchedule implements TaskAssignment {
  readonly blocks: { steps: number; readonly interval: number | null }[] = [];
  /** 0 until the task is placed. */
  readonly step: Int32Array;
  readonly unit: Int32Array;
  /** For the present basic block. */
  readonly table: ReservationTable;
  /** By pool: how many cells of the present block are held. */
  readonly heldCells: Int32Array;
  private readonly chaining: Chaining;
  private readonly graph: TaskGraph;
  private readonly units: number;
  private readonly registersOperands: boolean;
  private block: TaskBlock;
  /** By task: the first step of its reservation, which may be made before it is placed. */
  private readonly reservedFrom: Int32Array;
  /** A bit matrix: the units that each unit feeds through chains, itself included. `fedBefore` omits this block. */
  private feeds: Int32Array;
  private fedBefore: Int32Array;
  private readonly words: number;

  /** On buses, a unit `registersOperands`: it starts after they have arrived. */
  constructor({ graph, units }: Allocation, registersOperands = false) {
    const count = graph.tasks.length;
    this.graph = graph;
    this.units = units.length;
    this.registersOperands = registersOperands;
    this.block = graph.blocks[0];
    this.chaining = new Chaining(count);
    this.step = this.chaining.step;
    this.unit = new Int32Array(count).fill(UNBOUND);
    this.reservedFrom = new Int32Array(count);
    this.table = new ReservationTable(units.length);
    this.heldCells = new Int32Array(graph.pools.length);
    this.words = (units.length + 31) >> 5;
    this.fedBefore = this.feeds = new Int32Array(units.length * this.words);
    units.forEach((_, unit) => (this.feeds[unit * this.words + (unit >> 5)] = 1 << unit));
  }

  get steps(): number {
    return sum(this.blocks, ({ steps }) => steps);
  }

  /** The steps and initiation interval of the present basic block. */
  get extent(): Extent {
    return this.blocks[this.block.index];
  }

  get assignment(): TaskAssignment {
    return { steps: this.steps, blocks: this.blocks, step: this.step, unit: this.unit };
  }

  /** Starts the next basic block, or restarts the present one. */
  begin(block: TaskBlock, interval: number | null): void {
    if (block !== this.block) this.fedBefore = this.feeds;
    this.feeds = this.fedBefore.slice();
    this.block = block;
    this.blocks[block.index] = { steps: block.leastSteps, interval };
    this.table.clear(interval);
    this.heldCells.fill(0);
    for (const { index } of block.tasks) this.step[index] = 0;
  }

  /** The first step from `release` on that the task's predecessors allow; Infinity while one is not placed. */
  readyStep(task: Task, release = task.release): number {
    let ready = release;
    for (const { from, gap } of task.incoming) {
      if (this.step[from] === 0) return Infinity;
      ready = Math.max(ready, this.step[from] + gap);
    }
    return ready;
  }

  fitsClock(task: Task, step: number, delays: Delays, clockNs: number): boolean {
    return this.chaining.overrunNs(task, step, delays, clockNs) === 0;
  }

  /** Whether the cell is free or can be shared, and chaining into it would close no combinational loop. */
  isOpen(task: Task, step: number, unit: number): boolean {
    if (!this.table.isFree(unit, step, task.busy) && !this.mayShare(task, step, unit)) return false;
    for (const { from } of task.incoming)
      if (this.step[from] === step && this.reaches(unit, this.unit[from])) return false;
    return true;
  }

  /** Holds the task's cells without placing it. */
  reserve(task: Task, step: number, unit: number): void {
    this.reservedFrom[task.index] = step;
    this.heldCells[task.pool] += this.table.reserve(task.index, unit, step, task.busy);
  }

  place(task: Task, step: number, unit: number, delays: Delays): void {
    const extent = this.blocks[task.block];
    this.reserve(task, step, unit);
    // Wire delays depend on the unit, so that is set first.
    this.unit[task.index] = unit;
    this.chaining.place(task, step, delays);
    extent.steps = Math.max(extent.steps, step + task.reach - 1);
    for (const { from } of task.incoming)
      if (this.step[from] === step) this.chain(this.unit[from], unit);
  }

  /** Tasks may share a cell if they start together, and a condition known by then makes them mutually exclusive. */
  private mayShare(task: Task, step: number, unit: number): boolean {
    const { graph, registersOperands } = this;
    if (task.guard.length === 0) return false;
    const excludes = (other: number): boolean =>
      this.reservedFrom[other] === step &&
      separator(graph, task, graph.tasks[other], this.step, step, registersOperands) !== NONE;
    for (let cycle = 0; cycle < task.busy; cycle++)
      if (!this.table.holders(unit, step + cycle).every(excludes)) return false;
    return true;
  }

  private reaches(from: number, to: number): boolean {
    return (this.feeds[from * this.words + (to >> 5)] & (1 << to)) !== 0;
  }

  private chain(from: number, to: number): void {
    const { feeds, words } = this;
    if (this.reaches(from, to)) return;
    for (let unit = 0; unit < this.units; unit++)
      if (this.reaches(unit, from))
        for (let word = 0; word < words; word++)
          feeds[unit * words + word] |= feeds[to * words + word];
  }
}
