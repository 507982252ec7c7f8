import { memoised } from '../util/collections.ts';
import type { Behaviour, Port, Turn } from './behaviour.ts';

/** All turns take equally long, so each ends as much before the last as it starts. */
export interface TimedTurn extends Turn {
  /** The steps after the first one's start, and before the last one's. */
  readonly delay: number;
  readonly lead: number;
}

/** They are spread as evenly over the interval as whole steps allow. Most behaviours have just one. */
export const turnsOf = memoised(
  ({ turns, inputs, outputs, interval = 0 }: Behaviour): readonly TimedTurn[] => {
    const all = turns ?? [
      { inputs: inputs.map(({ name }) => name), outputs: outputs.map(({ value }) => value) },
    ];
    const delayOf = (turn: number): number => Math.floor((turn * interval) / all.length);
    return all.map((own, turn) => ({
      ...own,
      delay: delayOf(turn),
      lead: delayOf(all.length - 1) - delayOf(turn),
    }));
  },
);

/** What a turn reads at a port, in the step after `delay`. */
export interface Arrival extends Port {
  readonly port: number;
  readonly delay: number;
}

export function arrivalsOf(behaviour: Behaviour): Arrival[] {
  return turnsOf(behaviour).flatMap(({ inputs, delay }) =>
    inputs.map((name, port) => ({ name, type: behaviour.inputs[port].type, port, delay })),
  );
}

/** The latency cycle: the steps from each start to the next. */
export function gapsOf(behaviour: Behaviour, interval: number): number[] {
  return turnsOf(behaviour).map(
    ({ delay }, turn, all) => (all.at(turn + 1)?.delay ?? interval) - delay,
  );
}
