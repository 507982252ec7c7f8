import type { BusStyle } from '../../../model/design/bus.ts';

/** A stretch of the row, with both ends included. Every `block` in this file is a bus block. */
export interface Span {
  readonly first: number;
  readonly last: number;
}

export const NO_SPAN: Span = { first: 2 ** 29, last: -1 };

export function joined(a: Span, b: Span): Span {
  return { first: Math.min(a.first, b.first), last: Math.max(a.last, b.last) };
}

export function covers({ first, last }: Span, block: number): boolean {
  return first <= block && block <= last;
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
  private readonly row: Span;
  /** By slot and block. */
  private readonly counts: number[] = [];
  /** The pipelines, latest first. In each, ticks that are whole periods apart share a slot. */
  private readonly folds: { first: number; period: number }[] = [];

  constructor(style: BusStyle, blocks: number) {
    this.style = style;
    this.blocks = blocks;
    this.row = { first: 0, last: blocks - 1 };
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

  span(from: number, to: number): Span {
    return this.style.segmented
      ? { first: Math.min(from, to), last: Math.max(from, to) }
      : this.row;
  }

  /** Whether no bus is free at a block. */
  isFull(tick: number, block: number): boolean {
    const start = this.startOf(tick);
    return this.counts[start + block] >= this.style.count;
  }

  /** The segments that a transfer needs beside those that are `held` for it, or infinity if one is not to be had. */
  wanted(tick: number, from: number, to: number, held: Span): number {
    const start = this.startOf(tick);
    const { first, last } = this.span(from, to);
    let wanted = 0;
    for (let block = first; block <= last; block++) {
      if (covers(held, block)) continue;
      if (this.counts[start + block] >= this.style.count) return Infinity;
      wanted++;
    }
    return wanted;
  }

  /** Some blocks, and those that one new transfer could join to any of them. */
  reach({ first, last }: Span, tick: number): Span {
    const isJoined = (left: number): boolean =>
      !this.isFull(tick, left) && !this.isFull(tick, left + 1);
    let [west, east] = [first, last];
    while (west > 0 && isJoined(west - 1)) west--;
    while (east < this.row.last && isJoined(east)) east++;
    return { first: west, last: east };
  }

  /** Gives up one span's segments, and takes another's. */
  replace(tick: number, before: Span, after: Span): void {
    const start = this.startOf(tick);
    for (let block = before.first; block <= before.last; block++, this.total--)
      this.counts[start + block]--;
    for (let block = after.first; block <= after.last; block++, this.total++)
      this.counts[start + block]++;
  }

  private startOf(tick: number): number {
    const start = this.slotOf(tick) * this.blocks;
    while (this.counts.length < start + this.blocks) this.counts.push(0);
    return start;
  }
}
