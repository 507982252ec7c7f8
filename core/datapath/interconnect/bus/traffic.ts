import type { BusStyle } from '../../../model/design/bus.ts';

/** Sets of bus blocks are bit masks, which limits the row. Every `block` in this file is a bus block. */
export const MOST_BLOCKS = 30;

export function lowestOf(blocks: number): number {
  return 31 - Math.clz32(blocks & -blocks);
}

export function blocksIn(blocks: number): number[] {
  const found: number[] = [];
  for (let left = blocks; left; left &= left - 1) found.push(lowestOf(left));
  return found;
}

/**
 * How many transfers hold each block's segments in each tick. Transfers are intervals of the row, so
 * they fit on the buses whenever no count exceeds the number of buses; which bus is settled later.
 */
export class Traffic {
  /** The segments held, summed over all ticks. */
  total = 0;
  private readonly style: BusStyle;
  private readonly blocks: number;
  private readonly row: number;
  private readonly counts: number[] = [];
  private readonly full: number[] = [];
  /** The pipelines, latest first. In each, ticks that are whole periods apart share a slot. */
  private readonly folds: { first: number; period: number }[] = [];

  constructor(style: BusStyle, blocks: number) {
    this.style = style;
    this.blocks = blocks;
    this.row = 2 ** blocks - 1;
  }

  /** With one phase, registers load only at the end of a step. */
  canLoad(tick: number): boolean {
    return this.style.phases === 2 || (tick & 1) === 1;
  }

  /** Makes ticks repeat after `period`, from `first` until the next call. */
  fold(first: number, period: number): void {
    if (period < Infinity || this.folds.length > 0) this.folds.unshift({ first, period });
  }

  /** The controller's word for a tick, from 0. */
  wordOf(tick: number): number {
    return this.style.phases === 2 ? tick : tick >> 1;
  }

  slotOf(tick: number): number {
    for (const { first, period } of this.folds)
      if (tick >= first) return this.wordOf(first + ((tick - first) % period));
    return this.wordOf(tick);
  }

  span(from: number, to: number): number {
    if (!this.style.segmented) return this.row;
    return from < to ? (2 << to) - (1 << from) : (2 << from) - (1 << to);
  }

  /** The blocks at which no bus is free. */
  fullAt(tick: number): number {
    const slot = this.slotOf(tick);
    return slot < this.full.length ? this.full[slot] : 0;
  }

  /** The blocks that one new transfer could join to any of `blocks`. */
  reach(blocks: number, tick: number): number {
    const free = this.row & ~this.fullAt(tick);
    for (let reached = blocks & free; ;) {
      const wider = (reached | (reached << 1) | (reached >> 1)) & free;
      if (wider === reached) return reached;
      reached = wider;
    }
  }

  add(tick: number, segments: number, change: 1 | -1): void {
    const slot = this.slotOf(tick);
    while (this.full.length <= slot) {
      this.full.push(0);
      for (let block = 0; block < this.blocks; block++) this.counts.push(0);
    }
    for (let left = segments; left; left &= left - 1) {
      const block = lowestOf(left);
      const isFull = (this.counts[slot * this.blocks + block] += change) >= this.style.count;
      this.full[slot] = isFull ? this.full[slot] | (1 << block) : this.full[slot] & ~(1 << block);
      this.total += change;
    }
  }
}
