import { inTurns } from '../../frontend/passes/latency-cycle.ts';
import type { Behaviour } from '../../model/behaviour/behaviour.ts';
import { MEMORY_CLASS } from '../../model/library/memories.ts';
import { type Recipe, undominated } from '../../model/results/exploration.ts';
import type { Constraints, Inputs } from '../../model/settings/settings.ts';
import { leastBy, minOf, pushAll, range, sum } from '../../model/util/collections.ts';
import { listSchedule } from '../../schedule/list/list-schedule.ts';
import { Allocation } from '../../schedule/problem/allocation.ts';
import { cyclesTaken } from '../../schedule/problem/assignment.ts';
import { buildTaskGraph } from '../../schedule/problem/task-graph.ts';
import type { TaskGraph } from '../../schedule/problem/tasks.ts';
import { uniformChoices } from '../../schedule/selection/choices.ts';
import { clockFor } from '../../schedule/timing/delays.ts';
import { WireDelays } from '../../schedule/timing/wire-delays.ts';
import { Cost, WEIGHTS } from '../annealer/cost.ts';
import { type Styled, allocationsOf } from '../predict/predict.ts';
import { stateCandidatesOf } from '../predict/state-graphs.ts';
import { type Candidate, estimate, surveyCandidates } from '../synthesis/candidates.ts';

/** A sweep's designs get this share of a single synthesis's moves. */
const EFFORT = 0.3;
const PIPELINE_STRETCHES = [1, 1.8];
/** A pipeline's clock is limited to this multiple of its estimate, or the search would trade throughput for latency. */
const CLOCK_ROOM = 1.25;
const AIMS = ['areaUm2', 'latencyNs', 'intervalNs'] as const;

interface SweepPoint extends Record<(typeof AIMS)[number], number> {
  readonly constraints: Constraints;
  readonly isWithin: boolean;
}

/** The designs of a sweep. The list depends only on the inputs, and any prefix of it spans the Pareto front. */
export function recipesFor(styled: Styled, inputs: Inputs, count: number): Recipe[] {
  const { constraints, method } = inputs.settings;
  const plain = styled['non-pipelined'];
  const estimates = plain?.clocking ? clockedPoints(plain, inputs) : pointsOf(styled, inputs);
  const within = estimates.filter(({ isWithin }) => isWithin);
  // For testability each is built twice: with few self-loops, and without regard to them.
  const ordered = spread(within.length > 0 ? within : estimates, count).flatMap((one) =>
    constraints.selfLoops === 'fewest'
      ? [one.constraints, { ...one.constraints, selfLoops: undefined }]
      : one.constraints,
  );
  return range(count).map((index) => ({
    number: index + 1,
    constraints: ordered[index % ordered.length],
    seed: (method.seed + Math.floor(index / ordered.length)) % 2 ** 32,
    effort: EFFORT * method.effort,
  }));
}

/** A clocked design has no steps to choose, so its designs differ in the limits that move its work across waits. */
function clockedPoints(
  behaviour: Behaviour,
  { library, settings: { constraints } }: Inputs,
): SweepPoint[] {
  return stateCandidatesOf({ behaviour, library, constraints }).map(({ candidate, limits }) => ({
    ...pointOf(candidate, constraints),
    constraints: {
      ...constraints,
      ...(limits.units && { units: { ...constraints.units, ...limits.units } }),
      ...(limits.clockNs && { clockNs: Math.min(limits.clockNs, constraints.clockNs ?? Infinity) }),
    },
  }));
}

function pointsOf(
  styled: Styled,
  { library, settings: { constraints, method } }: Inputs,
): SweepPoint[] {
  const graphsOf = (behaviour: Behaviour | undefined): TaskGraph[] =>
    behaviour ? uniformChoices({ behaviour, library, constraints }) : [];
  const cost = new Cost({}, library, WEIGHTS.latency);
  const candidates = [
    ...graphsOf(styled['non-pipelined']).flatMap((graph) =>
      surveyCandidates(graph, {}, method, cost),
    ),
    ...latencyCyclesOf(styled.pipelined, constraints)
      .flatMap(graphsOf)
      .flatMap((graph) => pipelineCandidates(graph, constraints.ii)),
  ];
  const overlapping = candidates.filter(
    ({ problem, assignment: { steps, blocks } }) =>
      !styled['non-pipelined'] ||
      problem.allocation.graph.behaviour.interval === undefined ||
      (blocks[0].interval ?? 0) < steps,
  );
  const alike = Map.groupBy(
    overlapping.map((candidate) => pointOf(candidate, constraints)),
    (one) => JSON.stringify([one.constraints.units, one.constraints.ii, one.constraints.samples]),
  );
  return [...alike.values()].map((same) =>
    leastBy(
      same,
      ({ latencyNs, intervalNs, isWithin }) => latencyNs * intervalNs * (isWithin ? 1 : 1e6),
    ),
  );
}

/** A sweep for testability also tries two samples in each initiation interval, for a mean II such as 3.5. */
function latencyCyclesOf(
  pipeline: Behaviour | undefined,
  { samples, selfLoops, ii }: Constraints,
): Behaviour[] {
  const sizes =
    samples === undefined && ii === undefined && selfLoops !== undefined ? [1, 2] : [samples ?? 1];
  return pipeline ? sizes.map((size) => (size > 1 ? inTurns(pipeline, size) : pipeline)) : [];
}

function pipelineCandidates(graph: TaskGraph, only: number | undefined): Candidate[] {
  const { behaviour, library, pools } = graph;
  const { turns } = behaviour;
  const allocations =
    only === undefined
      ? allocationsOf(graph).filter(
          ({ period }) => !turns || (period > turns.length && period % turns.length > 0),
        )
      : allocationsOf(graph, only).slice(0, 1);
  return allocations.flatMap(({ period, counts }) => {
    const allocation = Allocation.of(
      buildTaskGraph({ ...behaviour, interval: period }, library, pools),
      counts,
    );
    const delays = new WireDelays(allocation, period, 2 * allocation.units.length);
    return PIPELINE_STRETCHES.map((stretch) => {
      const goal = { stretch, limitNs: Infinity };
      const problem = { allocation, delays, clockNs: clockFor(allocation.graph, delays, goal) };
      return estimate(problem, goal, listSchedule(problem));
    });
  });
}

function pointOf(
  { problem: { allocation }, assignment, clockNs, areaUm2 }: Candidate,
  limits: Constraints,
): SweepPoint {
  const { graph, units } = allocation;
  const { turns } = graph.behaviour;
  const byModule = Map.groupBy(
    units.filter(({ spec }) => spec.class !== MEMORY_CLASS),
    ({ spec }) => spec.name,
  );
  const ii =
    graph.behaviour.interval === undefined
      ? undefined
      : (assignment.blocks[0].interval ?? undefined);
  const latencyNs = clockNs * cyclesTaken(graph, assignment.blocks);
  const { steps = Infinity, clockNs: longestNs = Infinity, maxAreaUm2 = Infinity } = limits;
  return {
    areaUm2,
    latencyNs,
    intervalNs: ii === undefined ? latencyNs : (ii * clockNs) / (turns?.length ?? 1),
    isWithin:
      assignment.steps <= steps &&
      units.length >= (limits.islands ?? 0) &&
      clockNs <= longestNs &&
      areaUm2 <= maxAreaUm2 &&
      (ii ?? 0) <= (limits.ii ?? Infinity),
    constraints: {
      ...limits,
      units: Object.fromEntries([...byModule].map(([name, { length }]) => [name, length])),
      ...(ii !== undefined && {
        ii,
        ...(turns && { samples: turns.length }),
        clockNs: Math.min(longestNs, Number((CLOCK_ROOM * clockNs).toPrecision(3))),
      }),
    },
  };
}

/** Takes Pareto fronts in turn, and from each always the point that is farthest from those already chosen. */
function spread(estimates: readonly SweepPoint[], count: number): SweepPoint[] {
  const distance = (a: SweepPoint, b: SweepPoint): number =>
    sum(AIMS, (aim) => Math.log(a[aim] / b[aim]) ** 2);
  const chosen: SweepPoint[] = [];
  for (
    let rest = estimates;
    rest.length > 0 && chosen.length < count;
    rest = rest.filter((one) => !chosen.includes(one))
  ) {
    const front = undominated(rest, AIMS);
    while (front.length > 0 && chosen.length < count) {
      const next = leastBy(front, (one) =>
        chosen.length === 0
          ? one.areaUm2 * one.latencyNs
          : -minOf(chosen.map((other) => distance(one, other))),
      );
      pushAll(chosen, front.splice(front.indexOf(next), 1));
    }
  }
  return chosen;
}
