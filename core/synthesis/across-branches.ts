import type { Analysed } from '../model/analysis.ts';
import { greatest, indexBy, leastBy, range } from '../model/collections.ts';
import { OperatorDelays, shortestClockNs } from '../schedule/delays.ts';
import { checkSpacings } from '../schedule/spacings.ts';
import { limitOf } from '../schedule/states.ts';
import type { TaskGraph } from '../schedule/tasks.ts';
import { expectedDelays } from '../schedule/wire-delays.ts';
import { type Selecting, atClockLimit, uniformChoices } from '../select/choices.ts';
import { scheduleAcrossBranches } from '../states/across-branches.ts';
import { type Allowance, Budget } from '../states/budget.ts';
import { type StateGraph, rootsOf } from '../states/graph.ts';
import type { Relaxation } from './infeasible.ts';
import { attemptOnStates, usualBoundary } from './repartition.ts';
import type { Report, Request } from './request.ts';
import { COUNTS, MOST_TASKS_TRIED, SHARES, STRETCHES, WORTH_SHARING } from './state-tuning.ts';

/** Schedules a run into a state graph under a few allowances, and builds the one that promises most. */
export function attemptAcrossBranches(request: Request, report: Report): Analysed | Relaxation {
  const schedules = schedulesAcrossBranches(request, report);
  const best = leastBy(schedules, (one) => usualBoundary(one, request).rank);
  return attemptOnStates(best, request, report);
}

/** The different state graphs that the allowances give. */
export function schedulesAcrossBranches(problem: Selecting, report?: Report): StateGraph[] {
  const { behaviour, library, constraints } = problem;
  const graphs = uniformChoices({ behaviour, library, constraints: { units: constraints.units } });
  const fastest = graphs.find((one) => one.behaviour === behaviour) ?? graphs[0];
  const graph = atClockLimit(fastest, constraints);
  checkSpacings(graph);
  const allowances = allowancesFor(graph, problem).slice(
    0,
    Math.max(2, MOST_TASKS_TRIED / graph.tasks.length),
  );
  const scheduled = allowances.map((allowance, index) => {
    report?.({ stage: 'Scheduling across branches', done: (0.1 * index) / allowances.length });
    return scheduleAcrossBranches(graph.behaviour, new Budget(graph, allowance));
  });
  const distinct = indexBy(scheduled, ({ dag, states }) =>
    states
      .map((state) =>
        dag
          .cone(rootsOf(state))
          .map(({ id }) => dag.originOf(id))
          .join(),
      )
      .join(';'),
  );
  return [...distinct.values()];
}

function allowancesFor(graph: TaskGraph, { constraints }: Selecting): Allowance[] {
  const { library, pools, tasks } = graph;
  const { clockNs } = constraints;
  const unitsFor = (count: number): number[] =>
    range(pools.length).map((pool) => {
      const { candidates, limited, width } = pools[pool];
      if (limited) return Math.min(candidates.length, limitOf(graph, pool, constraints));
      return candidates[0].figures.areaUm2 < WORTH_SHARING * width * library.mux.areaUm2PerBit
        ? Infinity
        : count;
    });
  const delays = expectedDelays(graph, constraints);
  const aroundNs = greatest(tasks, (task) => delays.launchNs(task) + delays.captureNs(task));
  const slowestNs = shortestClockNs(graph, new OperatorDelays(graph));
  const chains =
    clockNs === undefined
      ? STRETCHES.map((stretch) => stretch * slowestNs)
      : SHARES.map((share) => Math.max(0, share * (clockNs - aroundNs)));
  return chains.flatMap((chainNs) =>
    COUNTS.map((count) => ({
      units: unitsFor(count),
      chainNs,
      decidesFreely: clockNs === undefined,
    })),
  );
}
