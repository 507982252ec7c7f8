import { type StateGraph, rootsOf } from '../../frontend/states/graph.ts';
import type { Analysed } from '../../model/results/analysis.ts';
import { greatest, indexBy, leastBy, range } from '../../model/util/collections.ts';
import type { TaskGraph } from '../../schedule/problem/tasks.ts';
import { checkTimingConstraints } from '../../schedule/problem/timing-constraints.ts';
import { type Selecting, atClockLimit, uniformChoices } from '../../schedule/selection/choices.ts';
import { scheduleAcrossBranches } from '../../schedule/states/across-branches.ts';
import { limitOf } from '../../schedule/states/binding.ts';
import { type Allowance, Budget } from '../../schedule/states/budget.ts';
import { OperatorDelays, shortestClockNs } from '../../schedule/timing/delays.ts';
import { expectedDelays } from '../../schedule/timing/wire-delays.ts';
import type { Relaxation } from './infeasible.ts';
import type { ProgressCallback, SynthesisProblem } from './problem.ts';
import { attemptOnStates, usualBoundary } from './repartition.ts';
import { COUNTS, MOST_TASKS_TRIED, SHARES, STRETCHES, WORTH_SHARING } from './state-tuning.ts';

/** Schedules across branches under several budgets of units and chaining, and builds the best state graph. */
export function attemptAcrossBranches(
  problem: SynthesisProblem,
  report: ProgressCallback,
): Analysed | Relaxation {
  const schedules = schedulesAcrossBranches(problem, report);
  const best = leastBy(schedules, (one) => usualBoundary(one, problem).rank);
  return attemptOnStates(best, problem, report);
}

/** The distinct state graphs that those budgets give. */
export function schedulesAcrossBranches(
  problem: Selecting,
  report?: ProgressCallback,
): StateGraph[] {
  const { behaviour, library, constraints } = problem;
  const graphs = uniformChoices({ behaviour, library, constraints: { units: constraints.units } });
  const fastest = graphs.find((one) => one.behaviour === behaviour) ?? graphs[0];
  const graph = atClockLimit(fastest, constraints);
  checkTimingConstraints(graph);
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
      const { options, limited, width } = pools[pool];
      if (limited) return Math.min(options.length, limitOf(graph, pool, constraints));
      return options[0].figures.areaUm2 < WORTH_SHARING * width * library.mux.areaUm2PerBit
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
