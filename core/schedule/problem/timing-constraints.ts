import type { Behaviour } from '../../model/behaviour/behaviour.ts';
import { describeTimingConstraint } from '../../model/behaviour/timing-constraints.ts';
import { indexBy } from '../../model/util/collections.ts';
import { InfeasibleError, InputError } from '../../model/util/errors.ts';
import type { Recurrence, Task, TaskGraph } from './tasks.ts';

/** The timing constraints within one basic block, as edges. */
export function timingConstraintsAmong(tasks: readonly Task[], behaviour: Behaviour): Recurrence[] {
  const { spacings = [] } = behaviour;
  if (spacings.length === 0 || behaviour.clocking) return [];
  const taskOf = indexBy(tasks, ({ operation }) => operation.id);
  return spacings.flatMap(({ min, max, ...ends }) => {
    const [from, to] = [ends.from, ends.to].map((id) => taskOf.get(id)?.index);
    return from === undefined || to === undefined ? [] : edgesFor(from, to, min, max);
  });
}

/** A maximum is a reversed edge with a negative gap. */
function edgesFor(from: number, to: number, min: number, max: number | null): Recurrence[] {
  const least = { from, to, gap: min, distance: 0 };
  return max === null ? [least] : [least, { from: to, to: from, gap: -max, distance: 0 }];
}

/** Refuses timing constraints that name no operation, or that lie on a cycle of positive length and so cannot hold. */
export function checkTimingConstraints({ behaviour: { spacings = [] }, tasks }: TaskGraph): void {
  const taskOf = indexBy(tasks, ({ operation }) => operation.id);
  const named = (id: string): Task => {
    const task = taskOf.get(id);
    if (task) return task;
    throw new InputError(
      `there is no operation named '${id}'; the schedule has their names, such as ${[...taskOf.keys()].slice(0, 3).join(', ')}`,
    );
  };
  const bounds = spacings.flatMap((constraint) => {
    const [from, to] = [named(constraint.from), named(constraint.to)];
    if (from.block !== to.block)
      throw new InputError(
        `a branch or a loop lies between ${constraint.from} and ${constraint.to}, so the steps between them depend on the path`,
      );
    const cause = describeTimingConstraint(constraint);
    const { min, max } = constraint;
    return edgesFor(from.index, to.index, min, max).map((edge) => ({ ...edge, cause }));
  });
  if (bounds.length === 0) return;
  const dependences = tasks.flatMap(({ incoming, operation }) =>
    incoming.map((own) => ({
      ...own,
      cause: `${operation.id} needs ${tasks[own.from].operation.id}`,
    })),
  );
  const step = tasks.map(() => 0);
  const reasons = new Map<number, { from: number; cause: string }>();
  let last: number | undefined;
  // Bellman-Ford. Dependences are in topological order, so each round follows one more bound.
  for (let round = 0; round <= bounds.length + 1; round++) {
    last = undefined;
    for (const edge of [...dependences, ...bounds]) {
      if (step[edge.to] >= step[edge.from] + edge.gap) continue;
      step[edge.to] = step[edge.from] + edge.gap;
      reasons.set((last = edge.to), edge);
    }
  }
  if (last === undefined) return;
  const walked: number[] = [];
  for (
    let task: number | undefined = last;
    task !== undefined && !walked.includes(task);
    task = reasons.get(task)?.from
  )
    walked.push(task);
  const cycle = walked.slice(
    Math.max(0, walked.indexOf(reasons.get(walked[walked.length - 1])?.from ?? -1)),
  );
  const causes = new Set(cycle.reverse().map((task) => reasons.get(task)?.cause));
  throw new InfeasibleError(`these cannot all hold: ${[...causes].join('; ')}`);
}
