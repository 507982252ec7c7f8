import type { Partition, StageQuery } from '../../model/behaviour/clocking.ts';
import { effectiveInterval } from '../../model/design/cycles.ts';
import { greatest, leastBy, range, sum } from '../../model/util/collections.ts';
import { InfeasibleError, InputError } from '../../model/util/errors.ts';
import { Allocation } from '../problem/allocation.ts';
import { ElasticGraph } from '../problem/elastic-graph.ts';
import type { Task, TaskGraph } from '../problem/tasks.ts';
import { WireDelays } from '../timing/wire-delays.ts';
import { type Staging, shortestClocks, stagingAt } from './stages.ts';

/** Delays with a unit for every task. A task that reads only pins has no clock-to-output delay. */
class Unshared extends WireDelays {
  override launchNs(task: Task): number {
    const { values, library } = this.graph;
    const readsPins = task.operands.every((operand) =>
      operand.values.every((value) => values[value].home === 'pin'),
    );
    return super.launchNs(task) - (readsPins ? library.register.clockToOutputNs : 0);
  }
}

/** The best clock period for some phases. A longer one can win, since a stall then loses fewer cycles. */
export function periodFor(
  phasesNs: readonly number[],
  stallRate: number,
): Pick<Partition, 'totalNs' | 'periodNs' | 'penalty' | 'perRunNs'> {
  const [totalNs, longestNs] = [sum(phasesNs, Number), greatest(phasesNs, Number, 0.001)];
  const periods = range(Math.max(1, Math.ceil(totalNs / longestNs - 1e-9))).map((penalty) => {
    const periodNs = Math.max(longestNs, totalNs / (penalty + 1));
    return {
      totalNs,
      periodNs,
      penalty,
      perRunNs: effectiveInterval(penalty + 1, 1, stallRate) * periodNs,
    };
  });
  return leastBy(periods.reverse(), ({ perRunNs }) => perRunNs);
}

/** For each number of stages, the partition whose longest stage is shortest; or the one that is asked for. */
export function partitions(
  graph: TaskGraph,
  { stallRate = 0, limitNs, cuts }: StageQuery,
): Partition[] {
  const { tasks, blocks, library } = graph;
  if (blocks.length > 1)
    throw new InputError('stages need a behaviour without loops or skipped steps; unroll it');
  const elastic = new ElasticGraph(graph);
  const delays = new Unshared(Allocation.full(graph), 1, tasks.length);
  const indexOf = (id: string): number => {
    const task = tasks.find(({ operation }) => operation.id === id);
    if (!task) throw new InputError(`there is no operation named ${id}`);
    return task.index;
  };
  const asked = (): Staging => {
    const staging = stagingAt(
      elastic,
      delays,
      limitNs ?? Infinity,
      false,
      new Set(cuts?.map(indexOf)),
    );
    if (staging.clockNs <= (limitNs ?? Infinity)) return staging;
    throw new InfeasibleError(
      `the slowest operation needs more than ${limitNs} ns; --limit ${Math.ceil(staging.clockNs * 1000) / 1000} works`,
    );
  };
  return ((limitNs ?? cuts) === undefined ? shortestClocks(elastic, delays, false) : [asked()]).map(
    ({ needsNs, step }) => ({
      phasesNs: needsNs,
      stages: needsNs.map((_, stage) =>
        tasks.filter(({ index }) => step[index] === stage + 1).map(({ operation }) => operation.id),
      ),
      ...periodFor([...needsNs, library.register.clockToOutputNs], stallRate),
    }),
  );
}
