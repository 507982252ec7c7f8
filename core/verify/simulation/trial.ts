import { inputDelayOf } from '../../model/design/controller.ts';
import { type Design } from '../../model/design/design.ts';
import { Contents } from './memories.ts';
import { type SimulatedCircuit, Simulator } from './simulator.ts';
import { type Vector, batchesOf, cyclesOf, startsOf } from './vectors.ts';

export type ScheduledCircuit = SimulatedCircuit & Pick<Design, 'schedule'>;

/** What the design made of one vector. */
export interface Outcome {
  readonly vector: Vector;
  /** Counted from reset. */
  readonly startCycle: number;
  readonly cycles: number;
  readonly outputs: readonly bigint[];
  /** Where it differs from the behaviour, in words. */
  readonly faults: readonly string[];
}

function faultsIn(
  { behaviour }: ScheduledCircuit,
  found: readonly bigint[],
  { outputs }: Vector,
): string[] {
  return behaviour.outputs.flatMap(({ name }, port) =>
    found[port] === outputs[port] ? [] : [`${name} is ${found[port]}, not ${outputs[port]}`],
  );
}

/** Gives the vectors to the design as its protocol has it. `observe` sees every cycle. */
export function tryOut(
  design: ScheduledCircuit,
  vectors: readonly Vector[],
  observe?: (simulator: Simulator, cycle: number) => void,
): Outcome[] {
  const { behaviour } = design;
  const simulator = new Simulator(design);
  if (behaviour.clocking)
    return vectors.map((vector, cycle) => {
      simulator.begin(vector.inputs);
      observe?.(simulator, cycle);
      const { outputs } = simulator;
      simulator.end();
      return {
        vector,
        startCycle: cycle,
        cycles: 1,
        outputs,
        faults: faultsIn(design, outputs, vector),
      };
    });
  const latencies = cyclesOf(design, vectors);
  const inputDelay = inputDelayOf(behaviour);
  const outcomes: (Outcome & { faults: string[] })[] = [];
  let cycle = 0;
  for (const { first, runs, before, after } of batchesOf(behaviour, vectors)) {
    const contents = (simulator.outside = new Contents(before));
    const starts = startsOf(design, runs.length).map((start) => cycle + start);
    const ends = starts.map((start, run) => start + latencies[first + run]);
    let stray: number | undefined;
    for (let [started, fed, ended] = [0, 0, 0]; ended < runs.length; cycle++) {
      const isStart = starts[started] === cycle;
      started += Number(isStart);
      simulator.begin(starts[fed] + inputDelay === cycle ? runs[fed++].inputs : undefined, isStart);
      observe?.(simulator, cycle);
      if (simulator.sequencer.done !== (ends[ended] === cycle)) stray ??= cycle - starts[ended];
      if (ends[ended] === cycle) {
        const { outputs } = simulator;
        const faults = faultsIn(design, outputs, runs[ended]);
        const cycles = latencies[first + ended];
        if (stray !== undefined)
          faults.push(`done is wrong ${stray} cycles after start, and should come after ${cycles}`);
        outcomes.push({
          vector: runs[ended],
          startCycle: starts[ended++],
          cycles,
          outputs,
          faults,
        });
        stray = undefined;
      }
      simulator.end();
    }
    const wrong = after.find(
      ({ memory, address, value }) => contents.get(memory, address) !== value,
    );
    const found = wrong && contents.get(wrong.memory, wrong.address);
    if (wrong)
      outcomes
        .at(-1)
        ?.faults.push(
          `${wrong.memory}[${wrong.address}] is ${found ?? 'not written'}, not ${wrong.value}`,
        );
  }
  return outcomes;
}
