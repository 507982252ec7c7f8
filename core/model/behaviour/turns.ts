import { memoised } from '../util/collections.ts';
import type { Behaviour, Port, Turn } from './behaviour.ts';

/** All runs of a latency cycle take equally long, so they end as far apart as they start. */
export interface TimedTurn extends Turn {
  /** The steps by which it starts after the first run, and before the last. */
  readonly delay: number;
  readonly lead: number;
}

/** The runs of a latency cycle, spread evenly over the initiation interval. Most behaviours have just one. */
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

/** An input value of one run, which is at its port in step `delay + 1`. */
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
