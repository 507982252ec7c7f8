import { type Boundary, mayBeAbsorbed } from '../../frontend/states/boundary.ts';
import { type StateGraph, rootsOf } from '../../frontend/states/graph.ts';
import { lowered } from '../../frontend/states/lower.ts';
import { unfolded } from '../../frontend/states/unfold.ts';
import { basicBlocksOf } from '../../model/behaviour/basic-blocks.ts';
import type { Analysed } from '../../model/results/analysis.ts';
import type { BoundaryWeights } from '../../model/settings/settings.ts';
import { leastBy, sameData, sum, unique } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { attempt } from './attempt.ts';
import type { Relaxation } from './infeasible.ts';
import type { ProgressCallback, SynthesisProblem } from './problem.ts';
import { DELUGE, TRIALS, UNFOLDING } from './state-tuning.ts';
import { type TrialMetrics, rankOf, trialMetricsOf, trialBuild } from './trial-build.ts';

/** Builds a state graph. With `repartition`, it also tries moving logic between the controller and the datapath. */
export function attemptOnStates(
  graph: StateGraph,
  problem: SynthesisProblem,
  report: ProgressCallback,
): Analysed | Relaxation {
  const { repartition: weights } = problem.constraints;
  const start = usualBoundary(graph, problem).boundary;
  const build = (boundary: Boundary): Analysed | Relaxation =>
    attempt({ ...problem, behaviour: behaviourAt(graph, boundary) ?? problem.behaviour }, report);
  const usual = build(start);
  if (!weights) return usual;
  const found = movedBoundary(graph, start, weights, problem, report);
  const moved = found === start ? usual : build(found);
  if (!('design' in usual)) return moved;
  if (!('design' in moved)) return usual;
  const reference = trialMetricsOf(usual.design);
  return leastBy([usual, moved], ({ design }) =>
    weighed(trialMetricsOf(design), reference, weights),
  );
}

/** The default split between controller and datapath, with the better setting of `waitsForUnits`. */
export function usualBoundary(
  graph: StateGraph,
  problem: SynthesisProblem,
): { boundary: Boundary; rank: number } {
  const [early, late] = [false, true].map((waitsForUnits) => {
    const boundary = { unfolded: [], moved: new Set<string>(), waitsForUnits };
    return { boundary, behaviour: lowered(graph, boundary).behaviour };
  });
  return leastBy(
    (sameData(early.behaviour.body, late.behaviour.body) ? [early] : [early, late]).map(
      ({ boundary, behaviour }) => ({
        boundary,
        rank: rankOf(trialBuild(behaviour, problem), problem),
      }),
    ),
    ({ rank }) => rank,
  );
}

function behaviourAt(
  graph: StateGraph,
  boundary: Boundary,
): SynthesisProblem['behaviour'] | undefined {
  const operations = graph.dag.cone(graph.states.flatMap(rootsOf)).length;
  const most = Math.max(
    2 * graph.states.length,
    Math.min(UNFOLDING.states, UNFOLDING.operations / operations),
  );
  const made = boundary.unfolded.reduce<StateGraph | undefined>(
    (own, name) => own && unfolded(own, name, { states: most }),
    graph,
  );
  const moves = [...boundary.unfolded, ...boundary.moved];
  return (
    made && {
      ...lowered(made, boundary).behaviour,
      ...(moves.length > 0 && { repartitioned: moves }),
    }
  );
}

/** The weighted mean of the metrics, each relative to the reference's. Slack is measured by the latency. */
export function weighed(
  metrics: TrialMetrics,
  reference: TrialMetrics,
  weights: BoundaryWeights,
): number {
  const figures = ({
    areaUm2,
    cutBits,
    clockNs,
    cycles,
    powerW,
  }: TrialMetrics): BoundaryWeights => ({
    area: areaUm2,
    cut: cutBits + 1,
    slack: clockNs * cycles,
    // Energy per cycle, or a slower design would seem to use less.
    power: powerW * clockNs,
  });
  const [own, first] = [figures(metrics), figures(reference)];
  const terms = Object.entries(weights) as [keyof BoundaryWeights, number][];
  return (
    sum(terms, ([name, weight]) => (weight * own[name]) / first[name]) /
    (sum(terms, ([, weight]) => weight) || 1)
  );
}

/** A great-deluge search, which tries each counter, comparator, gate and select on the other side of the boundary. */
function movedBoundary(
  graph: StateGraph,
  start: Boundary,
  weights: BoundaryWeights,
  problem: SynthesisProblem,
  report: ProgressCallback,
): Boundary {
  const { dag, registers, states } = graph;
  const first = lowered(graph, start).behaviour;
  const reference = trialBuild(first, problem);
  if (!reference) return start;
  const random = new Random(problem.method.seed);
  const cells = unique(
    dag
      .cone(states.flatMap(rootsOf))
      .flatMap((operation) => (mayBeAbsorbed(operation) && dag.originOf(operation.id)) || []),
  );
  const moves: ((boundary: Boundary) => Boundary)[] = [
    ...[...registers.values()]
      .filter(({ type }) => type.width <= UNFOLDING.width)
      .map(({ name }) => (boundary: Boundary) => ({
        ...boundary,
        unfolded: [...boundary.unfolded, name],
      })),
    (boundary) => ({ ...boundary, waitsForUnits: !boundary.waitsForUnits }),
    ...cells
      .map((name) => ({ name, order: random.next() }))
      .sort((a, b) => a.order - b.order)
      .map(({ name }) => (boundary: Boundary) => ({
        ...boundary,
        moved: new Set([...boundary.moved, name]),
      })),
  ];
  const work = sum(
    basicBlocksOf(first),
    ({ operations, exits, loads }) =>
      operations.length + exits.length + sum(loads, ({ when }) => when?.length ?? 1),
  );
  const trials = Math.max(
    TRIALS.least,
    problem.method.effort * Math.min(TRIALS.most, TRIALS.work / work),
  );
  let best = { boundary: start, cost: 1 };
  let present = best;
  for (const [index, move] of moves.slice(0, trials).entries()) {
    report({
      stage: "Moving the controller's boundary",
      done: index / Math.min(trials, moves.length),
    });
    // Each move is also tried from the best boundary, so that an accepted uphill move cannot hide a gain.
    for (const from of unique([present, best])) {
      const boundary = move(from.boundary);
      const behaviour = behaviourAt(graph, boundary);
      const metrics = behaviour && trialBuild(behaviour, problem);
      const cost = metrics ? weighed(metrics, reference, weights) : Infinity;
      if (cost === from.cost || cost > (1 + DELUGE) * best.cost) continue;
      if (from === present || cost < present.cost) present = { boundary, cost };
      if (cost < best.cost) best = present = { boundary, cost };
    }
  }
  return best.boundary;
}
