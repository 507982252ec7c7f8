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
import { type Standing, rankOf, standingOf, trialBuild } from './trial-build.ts';

const USUAL = { unfolded: [], moved: new Set<string>() };

/** Builds a state graph. Its controller has the usual boundary, or else the one that repartitioning finds if that does better. */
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
  const reference = standingOf(usual.design);
  return leastBy([usual, moved], ({ design }) => weighed(standingOf(design), reference, weights));
}

/** Whether registers' multiplexers wait for units is tried both ways. */
export function usualBoundary(
  graph: StateGraph,
  problem: SynthesisProblem,
): { boundary: Boundary; rank: number } {
  const [early, late] = [false, true].map((waitsForUnits) => {
    const boundary = { ...USUAL, waitsForUnits };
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

/** 1 for the reference itself. Slack counts as the time that a run takes. */
export function weighed(standing: Standing, reference: Standing, weights: BoundaryWeights): number {
  const figures = ({ areaUm2, cutBits, clockNs, cycles, powerW }: Standing): BoundaryWeights => ({
    area: areaUm2,
    cut: cutBits + 1,
    slack: clockNs * cycles,
    // At one clock for all, or a slower design would seem the cooler.
    power: powerW * clockNs,
  });
  const [own, first] = [figures(standing), figures(reference)];
  const terms = Object.entries(weights) as [keyof BoundaryWeights, number][];
  return (
    sum(terms, ([name, weight]) => (weight * own[name]) / first[name]) /
    (sum(terms, ([, weight]) => weight) || 1)
  );
}

/** Tries each counter, comparator, gate and select on the other side, and goes back to the best state that it came to. */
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
    // The flood's margin is spent on one move at a time, so that it cannot hide a better one.
    for (const from of unique([present, best])) {
      const boundary = move(from.boundary);
      const behaviour = behaviourAt(graph, boundary);
      const standing = behaviour && trialBuild(behaviour, problem);
      const cost = standing ? weighed(standing, reference, weights) : Infinity;
      if (cost === from.cost || cost > (1 + DELUGE) * best.cost) continue;
      if (from === present || cost < present.cost) present = { boundary, cost };
      if (cost < best.cost) best = present = { boundary, cost };
    }
  }
  return best.boundary;
}
