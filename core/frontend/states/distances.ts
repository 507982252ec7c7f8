import type { TimingConstraint } from '../../model/behaviour/behaviour.ts';
import type { Bounds } from '../../model/behaviour/bounds.ts';
import { bitsOf } from '../../model/behaviour/wiring.ts';
import { greatest } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { postOrder } from '../../model/util/recursion.ts';
import { EAGER, absorbing } from './boundary.ts';
import { casesOf } from './decider.ts';
import type { StateGraph } from './graph.ts';
import { tidied } from './tidy.ts';
import { unfolded } from './unfold.ts';

const MOST_CASES = 200_000;
/** Counters are unfolded into states within these limits, since a counter in a register hides its trip count. */
export const COUNTING = { width: 10, states: 600 };

/** A transition, and whether a timed span begins on it, ends on it, or does both within its cycle. */
export interface Edge {
  readonly to: number;
  readonly began: boolean;
  readonly ended: boolean;
  readonly instant: boolean;
}

/** The graph of a clocked behaviour, without the outputs that only mark its timing constraints. */
export function withoutMarkers(graph: StateGraph): StateGraph {
  const { outline, states } = graph;
  const ports = outline.outputs.length - (outline.spacings?.length ?? 0);
  return tidied({
    ...graph,
    outline: { ...outline, outputs: outline.outputs.slice(0, ports) },
    states: states.map((state) => ({ ...state, shown: state.shown.slice(0, ports) })),
  });
}

/** For each timing constraint: the fewest and most cycles between its two statements, over all paths without reset. */
export function distancesIn(given: StateGraph): (TimingConstraint & { found: Bounds })[] {
  const { spacings = [], outputs } = given.outline;
  return spacings.map((timingConstraint, index) => {
    const port = outputs.length - spacings.length + index;
    const alone = tidied({
      ...given,
      states: given.states.map((state) => ({ ...state, shown: [state.shown[port]], effects: [] })),
    });
    const graph = [...alone.registers.values()]
      .filter(({ type, isPlace }) => isPlace ?? type.width <= COUNTING.width)
      .sort((a, b) => Number(b.isPlace ?? 0) - Number(a.isPlace ?? 0))
      .reduce((made, { name }) => unfolded(made, name, COUNTING) ?? made, alone);
    const outcomes = outcomesOf(graph, 0, 3, MOST_CASES);
    if (!outcomes)
      throw new InputError('a timing constraint depends on too many conditions to be checked');
    const edges = outcomes.map((own) =>
      own.map(({ to, bits: [began, ended, instant] }) => ({ to, began, ended, instant })),
    );
    const found = boundsOver(edges);
    if (found) return { ...timingConstraint, found };
    throw new InputError(
      `${timingConstraint.to} never follows ${timingConstraint.from}, so there is no time between them`,
    );
  });
}

export interface Outcome {
  readonly to: number;
  readonly bits: readonly boolean[];
}

/** By state: where it may lead, each time with the lowest bits of an output. Undefined if there are too many cases in all. */
export function outcomesOf(
  { dag, states }: StateGraph,
  port: number,
  width: number,
  mostCases: number,
): Outcome[][] | undefined {
  const all: Outcome[][] = [];
  let left = mostCases;
  for (const state of states) {
    const cases = casesOf(dag, absorbing(dag, EAGER), left, (decider) => ({
      to: decider.transitionOf(state).to,
      bits: bitsOf(state.shown[port], width).map((bit) => decider.truth(bit)),
    }));
    if (!cases) return undefined;
    all.push(cases.map(({ result }) => result));
    left -= cases.length;
  }
  return all;
}

/** The fewest and most cycles from an edge that begins something to one that ends it, if any does. */
export function boundsOver(edges: readonly Edge[][]): Bounds | undefined {
  const starts = new Set(edges.flat().flatMap((edge) => (edge.began ? edge.to : [])));
  const isInstant = edges.flat().some(({ instant }) => instant);
  const isOver = ({ ended, instant }: Edge): boolean => ended || instant;
  let min = isInstant ? 0 : Infinity;
  const cyclesTo = new Map([...starts].map((state) => [state, 1]));
  for (const [state, cycles] of cyclesTo)
    for (const edge of edges[state])
      if (isOver(edge)) min = Math.min(min, cycles);
      else if (!cyclesTo.has(edge.to)) cyclesTo.set(edge.to, cycles + 1);
  if (min === Infinity) return undefined;
  const longest = new Map<number, number>();
  // In post-order, only a state on a cycle comes before one of its successors.
  const longestFrom = (state: number): number => longest.get(state) ?? Infinity;
  const onward = (state: number): number[] =>
    edges[state].flatMap((edge) => (isOver(edge) ? [] : edge.to));
  for (const state of postOrder(starts, onward))
    longest.set(state, 1 + greatest(onward(state), longestFrom));
  const max = greatest(starts, longestFrom);
  return { min, max: max === Infinity ? null : max };
}
