import { basicBlocksOf } from '../../model/behaviour/basic-blocks.ts';
import {
  type Behaviour,
  type Memory,
  type Port,
  isStateGraph,
} from '../../model/behaviour/behaviour.ts';
import { turnsOf } from '../../model/behaviour/turns.ts';
import { leadsOf } from '../../model/design/controller.ts';
import { periodOf } from '../../model/design/cycles.ts';
import { type Design, intervalOfRuns } from '../../model/design/design.ts';
import { pushAll, range, sum } from '../../model/util/collections.ts';
import { type IntType, intervalOf, wrap } from '../../model/util/integers.ts';
import type { Random } from '../../model/util/random.ts';
import { Interpreter, Overrun } from './interpreter.ts';
import { Contents, type Outside, type Word } from './memories.ts';

/** The addresses that a testbench has room for, in a memory of no stated length. */
const MOST_TESTED_WORDS = 2 ** 20;
/** A run on random data may take this much work, or a multiple of its expected work if that is more. */
const USUAL_WORK = 20_000;

/** One run, with what it should give. Runs follow each other from reset. */
export interface Vector {
  readonly inputs: readonly bigint[];
  readonly outputs: readonly bigint[];
  /** Of the memories beyond the ports: the words that have to be there beforehand, and those that are afterwards. */
  readonly before?: readonly Word[];
  readonly after?: readonly Word[];
}

export type Draw = (type: IntType, random: Random) => bigint;

export const anyBits: Draw = (type, random) => wrap(random.bits(type.width), type);
export const between =
  (least: number, most: number): Draw =>
  (type, random) =>
    wrap(BigInt(least + random.below(most - least + 1)), type);
const small = between(-9, 9);
const edge: Draw = (type, random) => {
  const { min, max } = intervalOf(type);
  return wrap(random.pick([min, min + 1n, -1n, 0n, 1n, max - 1n, max]), type);
};
const either =
  (...draws: Draw[]): Draw =>
  (type, random) =>
    random.pick(draws)(type, random);
const IN_TURN = [anyBits, small, edge, either(anyBits, small, edge)];
/** Ever smaller values, for data that bounds a loop or indexes an array. */
const TAMER = [
  either(anyBits, between(0, 9)),
  either(anyBits, between(0, 9)),
  small,
  between(0, 9),
  between(1, 3),
  between(0, 1),
];

/** In turn: any bits, small numbers, the types' edge values, and a mixture. */
export function stimuli(ports: readonly Port[], count: number, random: Random): bigint[][] {
  return range(count).map((run) =>
    ports.map(({ type }) => IN_TURN[run % IN_TURN.length](type, random)),
  );
}

const CYCLES_FOR_A_RUN = 32;
const RESET = { cycles: 2, chance: 0.004 };
/**
 * In each stretch of cycles an input changes with one of these chances, so that handshakes are both
 * fast and slow.
 */
const STRETCH = { cycles: 24, chances: [1, 0.5, 0.2, 0.05] };

/** A clocked design's run is a single cycle, so it takes many to see as much of it. */
export function runsFor({ clocking }: Behaviour, runs: number): number {
  return clocking ? runs * CYCLES_FOR_A_RUN : runs;
}

/** The inputs of a clocked design, cycle by cycle. Its reset is held at first, and seldom after. */
export function waveforms(
  { inputs, clocking: { reset } = { port: '', edge: 'rising' } }: Behaviour,
  cycles: number,
  random: Random,
  draws = IN_TURN,
): bigint[][] {
  let values = inputs.map(() => 0n);
  let chances: number[] = [];
  return range(cycles).map((cycle) => {
    if (cycle % STRETCH.cycles === 0) chances = inputs.map(() => random.pick(STRETCH.chances));
    const draw = draws[Math.floor(cycle / STRETCH.cycles) % draws.length];
    const isReset = cycle < RESET.cycles || random.chance(RESET.chance);
    values = inputs.map(({ name, type }, port) => {
      if (name === reset?.source) return BigInt(isReset === reset.holds);
      if (!random.chance(chances[port])) return values[port];
      return (type.width === 1 ? anyBits : draw)(type, random);
    });
    return values;
  });
}

/** Runs a behaviour, and notes which words of the memories outside each run needs and leaves. */
export class VectorMaker {
  private readonly interpreter: Interpreter;
  /** A pipeline's runs overlap, so nothing can change its memories between them. */
  private lasting: Contents | undefined;

  constructor(behaviour: Behaviour) {
    this.interpreter = new Interpreter(behaviour);
    this.lasting = behaviour.interval === undefined ? undefined : new Contents();
  }

  get work(): number {
    return this.interpreter.work;
  }

  /** Undefined, with no effect on the state, if the run takes more than `mostWork` or goes outside an array. */
  run(
    inputs: readonly bigint[],
    wordAt: (memory: Memory, address: number) => bigint,
    mostWork: number,
  ): Vector | undefined {
    const contents = this.lasting?.copy() ?? new Contents();
    const before: Word[] = [];
    const check = ({ words }: Memory, address: number): void => {
      if (address >= Math.min(words, MOST_TESTED_WORDS)) throw new Overrun();
    };
    const outside: Outside = {
      read: (memory, address) => {
        check(memory, address);
        if (contents.get(memory.name, address) === undefined) {
          before.push({ memory: memory.name, address, value: wordAt(memory, address) });
          contents.set(before[before.length - 1]);
        }
        return contents.read(memory, address);
      },
      write: (memory, address, value) => {
        check(memory, address);
        contents.write(memory, address, value);
      },
    };
    try {
      const outputs = this.interpreter.run(inputs, { outside, mostWork });
      this.lasting &&= contents;
      const after = contents.words;
      return after.length > 0 ? { inputs, outputs, before, after } : { inputs, outputs };
    } catch (error) {
      if (error instanceof Overrun) return undefined;
      throw error;
    }
  }
}

/**
 * Seeded runs, as many of `count` as end within `mostWork` in all. A run that does not is retried
 * on smaller data.
 */
export function testVectors(
  behaviour: Behaviour,
  count: number,
  random: Random,
  mostWork = 4e6,
  draws = IN_TURN,
): Vector[] {
  if (behaviour.clocking) {
    const interpreter = new Interpreter(behaviour);
    return waveforms(behaviour, count, random, draws).map((inputs) => ({
      inputs,
      outputs: interpreter.run(inputs),
    }));
  }
  const maker = new VectorMaker(behaviour);
  const expected = sum(
    basicBlocksOf(behaviour),
    ({ runs, operations }) => runs * (operations.length + 1),
  );
  const vectors: Vector[] = [];
  let allowance = Math.max(USUAL_WORK, 8 * expected);
  const { length: turns } = turnsOf(behaviour);
  for (let run = 0, left = mostWork; run < turns * Math.ceil(count / turns) && left > 0; run++) {
    for (const draw of [draws[run % draws.length], ...TAMER]) {
      const inputs = behaviour.inputs.map(({ type }) => draw(type, random));
      const vector = maker.run(inputs, ({ type }) => draw(type, random), Math.min(left, allowance));
      left -= vector ? maker.work : maker.work / TAMER.length;
      if (!vector) continue;
      vectors.push(vector);
      break;
    }
    // What is expected rests on assumed trip counts, which may be far too low.
    if (vectors.length === 0) allowance *= 8;
  }
  return inWholeCycles(behaviour, vectors);
}

/** A latency cycle, once begun, takes all of its runs. */
export function inWholeCycles<Run>(behaviour: Behaviour, runs: readonly Run[]): Run[] {
  return runs.slice(0, runs.length - (runs.length % turnsOf(behaviour).length));
}

/** By run: the cycles of `clk` from `start` to `done`, as the schedule and the behaviour's own path have them. */
export function cyclesOf(
  { behaviour, schedule, netlist }: Pick<Design, 'behaviour' | 'schedule' | 'netlist'>,
  vectors: readonly Vector[],
): number[] {
  const { phases } = netlist.controller;
  const { steering } = leadsOf(behaviour);
  if (behaviour.body.length === 1 && !isStateGraph(behaviour))
    return vectors.map(() => steering + (schedule.steps - turnsOf(behaviour)[0].lead) * phases);
  const extents = new Map(
    basicBlocksOf(behaviour).map(({ block }, index) => [block, schedule.blocks[index]]),
  );
  const interpreter = new Interpreter(behaviour);
  return vectors.map(({ inputs, before }) => {
    let [steps, last] = [0, {}];
    interpreter.run(inputs, {
      outside: new Contents(before),
      onBlock: (block) => {
        const extent = extents.get(block);
        if (extent) steps += block === last ? periodOf(extent) : extent.steps;
        last = block;
      },
    });
    return steering + steps * phases;
  });
}

/** The runs that share their memories' contents: all of a pipeline's, and otherwise each by itself. */
export function batchesOf(
  { interval }: Behaviour,
  vectors: readonly Vector[],
): { first: number; runs: Vector[]; before: Word[]; after: Word[] }[] {
  const batches = interval === undefined ? vectors.map((vector) => [vector]) : [[...vectors]];
  return batches.map((runs, first) => ({
    first,
    runs,
    before: runs.flatMap(({ before = [] }) => before),
    after: new Contents(runs.flatMap(({ after = [] }) => after)).words,
  }));
}

/** The cycles in which a test starts its runs. Now and then a pipeline is left a bubble, or to run empty. */
export function startsOf(
  design: Pick<Design, 'behaviour' | 'schedule' | 'netlist'>,
  runs: number,
): number[] {
  const { phases } = design.netlist.controller;
  const interval = (intervalOfRuns(design) ?? 0) * phases;
  const length = design.schedule.steps * phases;
  const gapAfter = (round: number): number => {
    if (round % 16 === 15) return Math.max(interval, length) + ((round >> 4) % 3);
    return round % 16 === 7 ? 2 * interval : interval;
  };
  const starts: number[] = [];
  for (let round = 0, start = 0; starts.length < runs; start += gapAfter(round++))
    pushAll(
      starts,
      turnsOf(design.behaviour).map(({ delay }) => start + delay * phases),
    );
  return starts.slice(0, runs);
}
