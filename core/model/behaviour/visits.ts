import { sum } from '../util/collections.ts';

/** A design that never stops is taken to restart after this many cycles, so that transient states count too. */
const CYCLES_BETWEEN_STARTS = 1000;

type Transitions = readonly { readonly to: number; readonly chance: number }[];

/** The expected visits to each state of a Markov chain that starts in the first, by Gaussian elimination. */
export function expectedVisits(
  states: readonly Transitions[],
  per: 'in a run' | 'in a cycle',
): number[] {
  const survival = per === 'in a run' ? 1 : 1 - 1 / CYCLES_BETWEEN_STARTS;
  const onward = states.map(() => new Map<number, number>());
  const sources = states.map(() => new Set<number>());
  const add = (from: number, to: number, chance: number): void => {
    onward[from].set(to, (onward[from].get(to) ?? 0) + chance);
    sources[to].add(from);
  };
  states.forEach((transitions, from) => {
    for (const { to, chance } of transitions)
      if (to < states.length) add(from, to, survival * chance);
  });
  const dwell = (state: number): number => 1 / Math.max(1e-12, 1 - (onward[state].get(state) ?? 0));
  for (let state = states.length - 1; state > 0; state--)
    for (const from of [...sources[state]].filter((one) => one < state))
      for (const [to, chance] of onward[state])
        if (to < state) add(from, to, (onward[from].get(state) ?? 0) * dwell(state) * chance);
  const visits: number[] = [];
  for (const [state, own] of sources.entries()) {
    const arrivals = sum(own, (from) => (visits[from] ?? 0) * (onward[from].get(state) ?? 0));
    visits.push((state === 0 ? 1 : arrivals) * dwell(state));
  }
  const total = per === 'in a run' ? 1 : sum(visits, Number);
  return visits.map((count) => count / total);
}
