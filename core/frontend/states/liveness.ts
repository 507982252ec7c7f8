import { type Wiring, sourcesOf } from '../../model/behaviour/wiring.ts';
import { memoised } from '../../model/util/collections.ts';
import { END, type StateGraph, demandsOf } from './graph.ts';

export interface Liveness {
  /** By state: the registers that are live on entry. */
  readonly before: readonly ReadonlySet<string>[];
  /** Those that are live after a transition to a state, or to the end. */
  after(to: number): ReadonlySet<string>;
}

export const livenessOf = memoised(
  ({ dag, states, registers, outline, clocking }: StateGraph): Liveness => {
    const read = (wirings: readonly Wiring[]): string[] =>
      [...dag.support(wirings)].filter((source) => registers.has(source));
    const readBy = memoised((value: Wiring) => read([value]));
    const before = states.map((state) => new Set(read(demandsOf(state))));
    const outputs = clocking ? [] : outline.outputs.flatMap(({ value }) => sourcesOf(value));
    const after = (to: number): Set<string> => {
      // Reset, and the next run, lead to the first state from anywhere.
      const lasting = [...before[0]].filter((name) => {
        const { initial, reset } = registers.get(name) ?? {};
        return to === END ? initial !== undefined : clocking?.resetsState && !reset;
      });
      return new Set([...(to === END ? outputs : before[to]), ...lasting]);
    };
    for (let isSettled = false; !isSettled;) {
      isSettled = true;
      for (const [state, { transitions }] of [...states.entries()].reverse()) {
        const { size } = before[state];
        for (const { to, values } of transitions)
          for (const name of after(to)) {
            const value = values.get(name);
            for (const source of value ? readBy(value) : [name]) before[state].add(source);
          }
        isSettled &&= before[state].size === size;
      }
    }
    const afters = new Map([END, ...states.keys()].map((to) => [to, after(to)]));
    return { before, after: (to) => afters.get(to) ?? new Set() };
  },
);
