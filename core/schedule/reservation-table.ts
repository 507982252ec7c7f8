import { range } from '../model/util/collections.ts';
import { NONE } from './problem/tasks.ts';

const FIRST_SLOTS = 16;

/** A step's column in a reservation table, from 0. In a pipeline, steps a whole initiation interval apart share one. */
export function slotOf(step: number, interval: number | null): number {
  return interval === null ? step - 1 : (step - 1) % interval;
}

/** The columns of the `busy` steps from `step` on. */
export function slotsOf(step: number, busy: number, interval: number | null): number[] {
  return range(busy).map((cycle) => slotOf(step + cycle, interval));
}

/**
 * Which task holds each unit in each step of one basic block. With an initiation interval it is a
 * modulo reservation table. Tasks that exclude each other may hold the same cell.
 */
export class ReservationTable {
  private readonly units: number;
  private interval: number | null = null;
  /** By slot and unit: the cell's latest reservation, or `NONE`. */
  private cells: Int32Array;
  /** By unit: the step after its last reservation. */
  private readonly ends: Int32Array;
  /** By reservation. `earlier` is the one before it in the same cell. */
  private readonly cellOf: number[] = [];
  private readonly taskOf: number[] = [];
  private readonly earlier: number[] = [];
  private count = 0;

  constructor(units: number) {
    this.units = units;
    this.cells = new Int32Array(FIRST_SLOTS * units).fill(NONE);
    this.ends = new Int32Array(units).fill(1);
  }

  /** Empties the table, in time proportional to its reservations rather than its size. */
  clear(interval: number | null): void {
    for (; this.count > 0; this.count--) {
      const cell = this.cellOf[this.count - 1];
      this.cells[cell] = NONE;
      this.ends[cell % this.units] = 1;
    }
    this.interval = interval;
  }

  /** Whether no task holds the unit in the `busy` steps from `step` on. */
  isFree(unit: number, step: number, busy = 1): boolean {
    for (let cycle = 0; cycle < busy; cycle++)
      if (this.latestIn(this.cellAt(unit, step + cycle)) !== NONE) return false;
    return true;
  }

  holders(unit: number, step: number): number[] {
    const tasks: number[] = [];
    for (let at = this.latestIn(this.cellAt(unit, step)); at !== NONE; at = this.earlier[at])
      tasks.push(this.taskOf[at]);
    return tasks.reverse();
  }

  /** The first step after all of the unit's reservations. */
  idleFrom(unit: number): number {
    return this.ends[unit];
  }

  /** Returns how many of the cells were free. */
  reserve(task: number, unit: number, step: number, busy: number): number {
    let taken = 0;
    for (let cycle = 0; cycle < busy; cycle++) {
      const cell = this.cellAt(unit, step + cycle);
      if (cell >= this.cells.length) this.growTo(2 * (cell + 1));
      if (this.cells[cell] === NONE) taken++;
      this.cellOf[this.count] = cell;
      this.taskOf[this.count] = task;
      this.earlier[this.count] = this.cells[cell];
      this.cells[cell] = this.count++;
    }
    this.ends[unit] = Math.max(this.ends[unit], step + busy);
    return taken;
  }

  private cellAt(unit: number, step: number): number {
    return slotOf(step, this.interval) * this.units + unit;
  }

  private latestIn(cell: number): number {
    return cell < this.cells.length ? this.cells[cell] : NONE;
  }

  private growTo(length: number): void {
    const grown = new Int32Array(length).fill(NONE);
    grown.set(this.cells);
    this.cells = grown;
  }
}
