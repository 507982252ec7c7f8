import type { Extent } from '../../model/design/design.ts';
import { NONE, type Task, type TaskGraph } from '../../schedule/problem/tasks.ts';
import type { Lifetimes } from './lifetimes.ts';

/** By value: the multi-cycle tasks of its own basic block that read it. */
function slowReaders({ tasks, values }: TaskGraph): Task[][] {
  const readers = values.map((): Task[] => []);
  for (const task of tasks.filter(({ busy }) => busy > 1))
    for (const value of task.operands.flatMap((operand) => operand.values))
      if (values[value].block === task.block) readers[value].push(task);
  return readers;
}

/** Numbers the live ranges that each value may need: two, or in a pipeline one for each initiation interval. */
export function firstLiveRanges(graph: TaskGraph, horizons: readonly Extent[]): Int32Array {
  const readers = slowReaders(graph);
  const first = new Int32Array(graph.values.length + 1);
  graph.values.forEach(({ block }, value) => {
    const { steps = 0, interval = 1 } = block === NONE ? {} : horizons[block];
    first[value + 1] =
      first[value] + (interval === null ? 2 : Math.ceil(steps / interval) + readers[value].length);
  });
  return first;
}

/** The live ranges. Each is a span of steps for which a value is in one register. */
export class LiveRanges {
  /** By value. */
  readonly first: Int32Array;
  readonly count: Int32Array;
  /** By live range. The register is loaded at the end of the step before `from`. */
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly value: Int32Array;
  /** By basic block: the values that may need a register. */
  readonly held: readonly (readonly number[])[];
  private readonly lifetimes: Lifetimes;
  private readonly readers: readonly (readonly Task[])[];

  constructor(graph: TaskGraph, lifetimes: Lifetimes, first: Int32Array) {
    const { values, blocks } = graph;
    const held = blocks.map((): number[] => []);
    this.first = first;
    this.lifetimes = lifetimes;
    this.readers = slowReaders(graph);
    this.count = new Int32Array(values.length);
    this.from = new Int32Array(first[values.length]);
    this.to = new Int32Array(first[values.length]);
    this.value = new Int32Array(first[values.length]);
    values.forEach(({ block }, value) => {
      this.value.fill(value, first[value], first[value + 1]);
      if (block !== NONE) held[block].push(value);
    });
    this.held = held;
  }

  update(hops: Int32Array): void {
    const { from, to, first, count } = this;
    const { birth, death, extents } = this.lifetimes;
    this.held.forEach((values, block) => {
      const { interval } = extents[block];
      for (const value of values) {
        count[value] = 0;
        if (death[value] <= birth[value]) continue;
        if (interval !== null) {
          this.relay(value, interval);
          continue;
        }
        const last = first[value] + hops[value];
        count[value] = 1 + hops[value];
        from[first[value]] = to[first[value]] = birth[value] + 1;
        from[last] = birth[value] + 1 + hops[value];
        to[last] = death[value];
      }
    });
  }

  /** The live range that holds a value in a step, or `NONE` while it is still at its source. */
  at(value: number, step: number): number {
    const first = this.first[value];
    for (let range = first + this.count[value] - 1; range >= first; range--)
      if (this.from[range] <= step) return range;
    return NONE;
  }

  /** Splits a pipeline's value into live ranges of at most one II. A multi-cycle reader finds it in a single one. */
  private relay(value: number, interval: number): void {
    const { birth, death, start } = this.lifetimes;
    for (let end = birth[value]; end < death[value];) {
      const liveRange = this.first[value] + this.count[value]++;
      let from = end + 1;
      for (const { index, busy } of this.readers[value])
        if (start[index] + busy - 1 > end) from = Math.min(from, start[index]);
      this.from[liveRange] = from;
      this.to[liveRange] = end = Math.min(death[value], from + interval - 1);
    }
  }
}
