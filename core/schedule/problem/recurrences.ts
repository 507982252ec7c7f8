import type { BasicBlock } from '../../model/behaviour/basic-blocks.ts';
import { runsApart } from '../../model/behaviour/strides.ts';
import { leadsOf } from '../../model/design/controller.ts';
import type { Extent } from '../../model/design/design.ts';
import { indexBy } from '../../model/util/collections.ts';
import { type Recurrence, TEST, type TaskBlock, type TaskGraph } from './tasks.ts';

/** A pipeline's loop-carried dependences: through state registers, and between accesses to one memory. */
export function recurrencesOf(
  basic: BasicBlock,
  { tasks: own, loads, tests }: Pick<TaskBlock, 'tasks' | 'loads' | 'tests'>,
  { behaviour, tasks, watched }: Pick<TaskGraph, 'behaviour' | 'tasks' | 'watched'>,
): Recurrence[] {
  const { driving, steering } = leadsOf(behaviour);
  const loadOf = indexBy(loads, ({ old }) => old);
  const isOwn = new Set(own.map(({ index }) => index));
  /** Edges from the tasks that compute a value, through a chain of at least `nearest` state registers. */
  const leadingTo = (value: number, to: number, nearest: number, lead = 0): Recurrence[] => {
    const distances = new Map([[value, 0]]);
    for (const [known, distance] of distances)
      for (const source of loadOf.get(known)?.next.values ?? [])
        if (!distances.has(source)) distances.set(source, distance + 1);
    return [...distances]
      .filter(([from, distance]) => isOwn.has(from) && distance >= nearest)
      .map(([from, distance]) => ({ from, to, gap: tasks[from].cycles + lead, distance }));
  };
  const byValue = own.flatMap(({ index, operands, gates }) => [
    ...operands.flatMap(({ values }) => values).flatMap((value) => leadingTo(value, index, 1)),
    ...gates.flatMap((literal) => leadingTo(watched[literal >> 1].value, index, 1, driving)),
  ]);
  const accesses = own.filter(({ operation }) => operation.memory !== undefined);
  const byMemory = accesses.flatMap((later) =>
    accesses
      .filter(
        ({ operation }) =>
          operation !== later.operation &&
          operation.memory === later.operation.memory &&
          [operation, later.operation].some(({ kind }) => kind === 'store'),
      )
      .map((earlier) => ({
        from: earlier.index,
        to: later.index,
        gap: earlier.busy,
        distance: runsApart(basic, earlier.operation, later.operation),
      })),
  );
  return [
    ...byValue,
    ...byMemory,
    ...tests.flatMap((test) => leadingTo(watched[test].value, TEST, 0, steering)),
  ];
}

export function isKept(
  { from, to, gap, distance }: Recurrence,
  step: ArrayLike<number>,
  interval: number,
): boolean {
  return (to === TEST ? interval : step[to]) + distance * interval >= step[from] + gap;
}

/** A task that has started too soon. */
export interface EarlyStart {
  /** `TEST` if only a longer initiation interval can help. On buses it may be a value that is read too soon. */
  readonly task: number;
  readonly leastStep: number;
  /** Whether it breaks a timing constraint, rather than a dependence on an earlier iteration. */
  readonly isConstraint: boolean;
}

/** The recurrences and timing constraints that a block's steps break. */
export function earlyStartsIn(
  { carried }: TaskBlock,
  { step, extent }: { readonly step: ArrayLike<number>; readonly extent: Extent },
): EarlyStart[] {
  const interval = extent.interval ?? 0;
  return carried
    .filter((recurrence) => !isKept(recurrence, step, interval))
    .map(({ from, to, gap, distance }) => ({
      task: to,
      leastStep: step[from] + gap - distance * interval,
      isConstraint: to !== TEST && distance === 0,
    }));
}
