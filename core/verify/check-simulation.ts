import { operationsOf } from '../model/behaviour/behaviour.ts';
import type { Design } from '../model/design/design.ts';
import { sum } from '../model/util/collections.ts';
import { Random } from '../model/util/random.ts';
import { hasKnownRuns, knownVectors } from './simulation/given.ts';
import { tryPrefix } from './simulation/prefix.ts';
import { tryOut } from './simulation/trial.ts';
import { between, runsFor, testVectors } from './simulation/vectors.ts';

const RUNS = 4;
const MOST_WORK = 30_000;

/** How much of a design was simulated, and the first thing that was wrong. */
export interface Simulated {
  /** The runs that finished. If none did, `cycles` counts the beginning of one. */
  readonly runs: number;
  readonly cycles: number;
  readonly fault?: string;
}

/** As much simulation as is quick enough for every change. Where no run is that short, the beginning of one. */
export function simulateBriefly(design: Design): Simulated {
  const { behaviour } = design;
  const random = new Random(1);
  const mostWork = Math.max(MOST_WORK, 2 * operationsOf(behaviour).length);
  const vectors = hasKnownRuns(behaviour)
    ? knownVectors(behaviour, RUNS, mostWork)
    : testVectors(behaviour, runsFor(behaviour, RUNS), random, mostWork);
  const described = (inputs: readonly bigint[], fault: string): string =>
    inputs.length > 0 ? `for the inputs ${inputs.join(', ')}, ${fault}` : fault;
  if (vectors.length === 0) {
    const inputs = behaviour.inputs.map(({ type }) => between(1, 9)(type, random));
    const { cycles, fault } = tryPrefix(design, inputs, mostWork);
    return { runs: 0, cycles, fault: fault && described(inputs, fault) };
  }
  const outcomes = tryOut(design, vectors);
  const failed = outcomes.find(({ faults }) => faults.length > 0);
  return {
    runs: outcomes.length,
    cycles: sum(outcomes, ({ cycles }) => cycles),
    fault: failed && described(failed.vector.inputs, failed.faults[0]),
  };
}

/** The netlist computes what the behaviour does, as far as a brief simulation shows. */
export function* checkSimulation(design: Design): Generator<string> {
  if (design.behaviour.precedenceOnly !== null) return;
  const { fault } = simulateBriefly(design);
  if (fault !== undefined) yield fault;
}
