import type { Design } from '../model/design.ts';
import { Random } from '../model/random.ts';
import { simulate } from '../simulate/simulator.ts';
import { testVectors } from '../simulate/vectors.ts';

const RUNS = 4;

/** The netlist computes what the behaviour does, where the behaviour defines that. */
export function* checkSimulation(design: Design): Generator<string> {
  if (design.behaviour.precedenceOnly !== null) return;
  const run = simulate(design);
  for (const { inputs, outputs } of testVectors(design.behaviour, RUNS, new Random(1))) {
    const found = run(inputs).join(', ');
    if (found !== outputs.join(', '))
      return yield `inputs ${inputs.join(', ')} give ${found} in place of ${outputs.join(', ')}`;
  }
}
