import type { Behaviour, Port } from '../model/behaviour.ts';
import { range } from '../model/collections.ts';
import { intervalOf, wrap } from '../model/integers.ts';
import type { Random } from '../model/random.ts';
import { interpret } from './interpreter.ts';

/** One run, with what it should give. Runs follow each other from reset. */
export interface Vector {
  readonly inputs: readonly bigint[];
  readonly outputs: readonly bigint[];
}

/** In turn: any bits, small numbers, the types' edge values, and a mixture. */
export function stimuli(ports: readonly Port[], count: number, random: Random): bigint[][] {
  return range(count).map((run) =>
    ports.map(({ type }) => {
      const { min, max } = intervalOf(type);
      const draws = [
        random.bits(type.width),
        BigInt(random.below(19) - 9),
        random.pick([min, min + 1n, -1n, 0n, 1n, max - 1n, max]),
      ];
      return wrap(draws[run % 4] ?? random.pick(draws), type);
    }),
  );
}

export function testVectors(behaviour: Behaviour, count: number, random: Random): Vector[] {
  const run = interpret(behaviour);
  return stimuli(behaviour.inputs, count, random).map((inputs) => ({
    inputs,
    outputs: run(inputs),
  }));
}
