import { type Figures, rippleOverlapNs } from '../../model/library/figures.ts';
import { memoised, unique } from '../../model/util/collections.ts';
import { NONE, type Recurrence, TEST, type Task, type TaskGraph } from '../problem/tasks.ts';

/** An operand's value, as one task reads it. */
export interface Read {
  readonly value: number;
  /** The task that makes the value, or else its anchor: the task whose island it is kept in. */
  readonly from: number;
  /** For a result of the same basic block: the steps from that task's start until it is in a register. Else 0. */
  readonly cycles: number;
  /** For any other value: the first step in which it can set out. A transfer that is hoisted has set out long before. */
  readonly setsOut: number;
  readonly mayChain: boolean;
  /** What the two units' carries overlap, if they are chained. */
  readonly overlapNs: number;
  /** One over the number of the value's readers, which share its registers. */
  readonly share: number;
}

/** That a task starts at least `gap` steps after another, `distance` iterations earlier. */
export interface Precedence extends Omit<Recurrence, 'to'> {
  /** Whether a value passes between the two, which takes longer between islands. */
  readonly carriesValue: boolean;
}

export const LONG_BEFORE = -1000;

/**
 * By value: the task whose island has it, or `NONE` if no task touches it. A state register is where its most
 * frequent new value is made, and an input where it is first read.
 */
export const anchorsOf = memoised(({ tasks, values, blocks }: TaskGraph): Int32Array => {
  const anchors = new Int32Array(values.length).fill(NONE);
  const ownerOf = (value: number): number =>
    values[value].home === 'register' ? tasks.length + values[value].index : value;
  const hottestLast = blocks.toSorted((a, b) => a.runs - b.runs);
  for (const block of hottestLast)
    for (const { index, operands } of block.tasks.toReversed())
      for (const value of operands.flatMap((operand) => operand.values))
        anchors[ownerOf(value)] = index;
  for (const { old, next } of hottestLast.flatMap(({ loads }) => loads))
    anchors[ownerOf(old)] =
      next.values.find((value) => value < tasks.length) ?? anchors[ownerOf(old)];
  return anchors.map((_, value) => (value < tasks.length ? value : anchors[ownerOf(value)]));
});

/** The basic block in which a value is sent to a reader. One that a loop does not change is sent before the loop. */
export function sendingBlock({ values, blocks }: TaskGraph, value: number, reader: number): number {
  const { home, block } = values[value];
  const own = home === 'register' ? reader : Math.max(0, block);
  return blocks[own].runs < blocks[reader].runs ? own : reader;
}

/** By task: what it reads, and what else it has to wait for. */
export const readsOf = memoised(
  (graph: TaskGraph): { reads: Read[][]; precedences: Precedence[][] } => {
    const { tasks, values, blocks, pools } = graph;
    const anchors = anchorsOf(graph);
    const valuesOf = ({ operands }: Task): number[] =>
      unique(operands.flatMap((operand) => operand.values));
    const readers = new Int32Array(values.length);
    for (const value of tasks.flatMap(valuesOf)) readers[value]++;
    const figuresOf = (task: number): Figures => pools[tasks[task].pool].options[0].figures;
    const reads = tasks.map((task) =>
      valuesOf(task).map((value): Read => {
        const edges = task.incoming.filter(({ from }) => from === value);
        const isHoisted = sendingBlock(graph, value, task.block) !== task.block;
        return {
          value,
          from: anchors[value],
          cycles: edges.length > 0 ? tasks[value].cycles : 0,
          setsOut: isHoisted ? LONG_BEFORE : 1 + (values[value].delay ?? 0),
          mayChain: edges.every(({ gap }) => gap === 0),
          overlapNs:
            edges.length > 0 && edges.every(({ keepsBitOrder }) => keepsBitOrder)
              ? rippleOverlapNs(figuresOf(value), figuresOf(task.index))
              : 0,
          share: 1 / readers[value],
        };
      }),
    );
    const precedences = tasks.map(({ incoming, index }) =>
      incoming
        .filter(
          ({ from, gap }) =>
            !reads[index].some(({ value, cycles }) => value === from && cycles >= gap),
        )
        .map(({ from, gap }): Precedence => ({ from, gap, distance: 0, carriesValue: false })),
    );
    for (const { to, ...recurrence } of blocks.flatMap(({ carried }) => carried))
      if (to !== TEST)
        precedences[to].push({ ...recurrence, carriesValue: recurrence.distance > 0 });
    return { reads, precedences };
  },
);
