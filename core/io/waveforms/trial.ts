import { ringsOf, stageOf, whileValid, wordsAt } from '../../datapath/controller/sequencing.ts';
import { type Behaviour, type Port } from '../../model/behaviour/behaviour.ts';
import { turnsOf } from '../../model/behaviour/turns.ts';
import { inputDelayOf, leadsOf, stepOf } from '../../model/design/controller.ts';
import type { Design } from '../../model/design/design.ts';
import { type Cycle, type Stimulus, type Trial, hasGivenRuns } from '../../model/results/trial.ts';
import { InputError } from '../../model/util/errors.ts';
import { Random } from '../../model/util/random.ts';
import { Analyser } from '../../physical/analysis/analyser.ts';
import {
  MOST_WORK,
  givenVectors,
  hasKnownRuns,
  knownVectors,
} from '../../verify/simulation/given.ts';
import type { Sequencer } from '../../verify/simulation/sequencer.ts';
import { tryOut } from '../../verify/simulation/trial.ts';
import { ValueReader } from '../../verify/simulation/values.ts';
import { type Vector, testVectors } from '../../verify/simulation/vectors.ts';
import { ValueDump } from './vcd.ts';

const MOST_CYCLES_SHOWN = 2000;
/** Beyond this a dump would be too large to hold. */
const MOST_VALUES_DUMPED = 3e7;

export interface Watching {
  /** The run whose cycles are given back. */
  readonly shown?: number;
  readonly dumps?: boolean;
  /** The file name for errors in the given runs. */
  readonly name?: string;
}

/** The test vectors for a stimulus, with the outputs that the behaviour gives. */
export function vectorsFor(behaviour: Behaviour, stimulus: Stimulus, name = 'inputs'): Vector[] {
  if (behaviour.precedenceOnly !== null)
    throw new InputError(`the design cannot be run: ${behaviour.precedenceOnly}`);
  const given = givenVectors(behaviour, { name, text: stimulus.given });
  if (given.length > 0) return given;
  if (hasKnownRuns(behaviour)) {
    const known = knownVectors(behaviour, stimulus.runs);
    if (known.length > 0) return known;
    throw new InputError(`${behaviour.name} does not end within ${MOST_WORK} operations`);
  }
  const drawn = testVectors(behaviour, stimulus.runs, new Random(stimulus.seed));
  if (drawn.length > 0) return drawn;
  throw new InputError(
    'no run on random inputs ends soon enough; give the inputs of one that does',
  );
}

/** Runs the behaviour and the design on the same inputs. */
export function trialOf(
  design: Design,
  stimulus: Stimulus,
  { shown = 0, dumps, name }: Watching = {},
  vectors = vectorsFor(design.behaviour, stimulus, name),
): Trial & { readonly vcd?: string } {
  const { behaviour, netlist } = design;
  const { phases } = netlist.controller;
  const run = Math.min(shown, vectors.length - 1);
  const turns = turnsOf(behaviour);
  const dump = dumps ? new ValueDump(design, new Analyser(design).timing().clockNs) : undefined;
  const reader = new ValueReader(design);
  const cycles: Cycle[] = [];
  const stepsAtWork = stepFinder(design);
  let [started, ended, ticks, simulated] = [0, 0, 0, 0];
  const outcomes = tryOut(design, vectors, (simulator, cycle) => {
    const { state = 0, done } = simulator.sequencer;
    [started, ended] = [started + Number(simulator.start), ended + Number(done)];
    if (dump && cycle * netlist.datapath.length > MOST_VALUES_DUMPED)
      throw new InputError('these runs are too long for one dump; ask for fewer, or shorter ones');
    dump?.observe(simulator);
    simulated++;
    if (started <= run || ended > run || cycles.length >= MOST_CYCLES_SHOWN) return;
    if (++ticks % phases !== 0) return;
    // A pipeline holds several runs at once, and only the shown one is followed.
    const steps =
      ticks <= leadsOf(behaviour).steering
        ? []
        : behaviour.interval === undefined
          ? stepsAtWork(state, simulator.sequencer)
          : [turns[run % turns.length].delay + cycles.length + 1 - inputDelayOf(behaviour)];
    const values = steps.flatMap((step) => reader.at(simulator, step));
    cycles.push({ state, steps, values: Object.fromEntries(values) });
  });
  const byPort = (ports: readonly Port[], values: readonly bigint[]): Record<string, string> =>
    Object.fromEntries(ports.map((port, index) => [port.name, String(values[index])]));
  return {
    ...(behaviour.clocking && { isClocked: true }),
    passed: outcomes.every(({ faults }) => faults.length === 0),
    runs: outcomes.map(({ vector, outputs, cycles: taken, faults }) => ({
      inputs: byPort(behaviour.inputs, vector.inputs),
      outputs: byPort(behaviour.outputs, outputs),
      cycles: taken,
      faults,
    })),
    cycles: simulated,
    judge: { name: 'interpreter', runs: outcomes.length, reason: 'that was not asked for' },
    leftOut: hasGivenRuns(stimulus) ? 0 : Math.max(0, stimulus.runs - vectors.length),
    shown: { run, cycles },
    ...(dump && { vcd: dump.text }),
  };
}

function stepFinder(design: Design): (state: number, sequencer: Sequencer) => number[] {
  const { controller } = design.netlist;
  const rings = ringsOf(design, controller.words, controller.phases);
  return (state, sequencer) => {
    const { word } = controller.logic.states[state];
    const ring = rings.find(({ last }) => word <= last) ?? rings[0];
    const isValid = (stage: number): boolean =>
      ring.stages === 1 || sequencer.statusBit(stage) === whileValid(ring, stage);
    return wordsAt(ring, word)
      .filter((own) => isValid(stageOf(ring, own)))
      .map((own) => stepOf(controller, own));
  };
}
