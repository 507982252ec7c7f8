import type { Design } from '../model/design.ts';
import { Random } from '../model/random.ts';
import { tryOut } from '../simulate/trial.ts';
import { runsFor, testVectors } from '../simulate/vectors.ts';

const RUNS = 4;
const MOST_WORK = 30_000;

/** The netlist computes what the behaviour does, on runs that are short enough to try at every change. */
export function* checkSimulation(design: Design): Generator<string> {
  if (design.behaviour.precedenceOnly !== null) return;
  const outcomes = tryOut(
    design,
    testVectors(design.behaviour, runsFor(design.behaviour, RUNS), new Random(1), MOST_WORK),
  );
  const failed = outcomes.find(({ faults }) => faults.length > 0);
  if (failed) yield `for the inputs ${failed.vector.inputs.join(', ')}, ${failed.faults[0]}`;
}
