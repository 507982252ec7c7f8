// How many registers and multiplexers a design is likely to have, from the size and shape of its graph alone.
import { greatest, sum } from '../../model/util/collections.ts';
import type { TaskGraph } from '../../schedule/problem/tasks.ts';

export interface OperationCounts {
  readonly operations: number;
  readonly inputs: number;
  readonly outputs: number;
  /** The operations on the longest path. */
  readonly depth: number;
  /** The most values that cross one level of the graph. */
  readonly widestCut: number;
}

export function profileOf({ tasks, behaviour, blocks }: TaskGraph): OperationCounts {
  const level: number[] = [];
  for (const { index, incoming } of tasks)
    level[index] = 1 + greatest(incoming, ({ from }) => level[from]);
  const depth = greatest(level, Number, 1);
  const widestCut = greatest(blocks, ({ tasks: own }) => {
    const changes = new Int32Array(depth + 2);
    for (const { index, outgoing } of own) {
      changes[level[index]]++;
      changes[outgoing.length > 0 ? greatest(outgoing, ({ to }) => level[to]) : depth + 1]--;
    }
    let alive = 0;
    return greatest(changes, (change) => (alive += change));
  });
  const [inputs, outputs] = [behaviour.inputs.length, behaviour.outputs.length];
  return { operations: tasks.length, inputs, outputs, depth, widestCut };
}

/** Mlinar's estimate: between the outputs and the widest cut, and nearer the cut if much of the graph is that wide. */
export function registersFor(
  { operations, outputs, depth, widestCut }: OperationCounts,
  steps: number,
): number {
  if (steps === 1 || widestCut <= outputs) return outputs;
  return Math.ceil(outputs + (widestCut - outputs) * Math.min(1, operations / (depth * widestCut)));
}

/** Jain's estimate: each run in flight holds one cut, whose size is the mean of the inputs and the outputs. */
export function pipelineRegistersFor(
  { operations, inputs, outputs }: OperationCounts,
  steps: number,
  interval: number,
): number {
  return Math.ceil(
    Math.max((Math.ceil(steps / interval) * (inputs + outputs)) / 2, operations / interval),
  );
}

/** The expected number of distinct sources among `draws` random ones. */
export function distinctAmong(draws: number, sources: number): number {
  return sources < 1 ? 0 : sources * (1 - (1 - 1 / sources) ** Math.max(0, draws));
}

export interface Sharing {
  readonly operations: number;
  readonly units: number;
  readonly ports: number;
}

/** Mlinar's estimate of 2:1 multiplexers: at each port of each class, over all its units, and at the registers. */
export function muxesFor(
  { operations, inputs, outputs }: OperationCounts,
  classes: readonly Sharing[],
  steps: number,
  registers: number,
): { readonly perPort: number[]; readonly atRegisters: number } {
  const stored = (Math.max(registers, steps) + Math.min(operations, steps * registers)) / 2;
  const sources = Math.max(1, operations + inputs - outputs - 1);
  const share = Math.min(1, Math.max(0, stored - outputs - 1) / sources);
  const muxesOf = (distinct: number): number => Math.max(0, Math.ceil(distinct - 1e-9) - 1);
  const perPort = classes.map((one) => {
    const draws = one.operations - one.units + 1;
    return muxesOf(
      (1 - share) * distinctAmong(draws, sources) + share * distinctAmong(draws, registers),
    );
  });
  const units = sum(classes, (one) => one.units);
  return { perPort, atRegisters: muxesOf(distinctAmong(stored - outputs - registers + 1, units)) };
}
