import { basicBlocksOf } from '../../model/behaviour/basic-blocks.ts';
import { type Block, type Memory, isStateGraph } from '../../model/behaviour/behaviour.ts';
import { leadsOf, stepOf } from '../../model/design/controller.ts';
import { periodOf } from '../../model/design/cycles.ts';
import { placedBlocks } from '../../model/design/design.ts';
import { Interpreter, Overrun } from './interpreter.ts';
import { Contents, type OnStore } from './memories.ts';
import { Simulator } from './simulator.ts';
import type { ScheduledCircuit } from './trial.ts';

/** Memories beyond the ports that start with zeros and ones. */
class Patterned extends Contents {
  override read({ name }: Memory, address: number): bigint {
    return this.get(name, address) ?? BigInt(address % 3 === 0);
  }
}

/** By word: the values that it is given, in order. Repeats are left out, since a store may last several cycles. */
class StoreLog {
  readonly stores = new Map<string, bigint[]>();

  readonly onStore: OnStore = ({ name, words }, address, value) => {
    const key = `${name}[${address}]`;
    const values = this.stores.get(key) ?? [];
    if (values.at(-1) !== value) values.push(value);
    if (address < words) this.stores.set(key, values);
  };
}

/**
 * Simulates as much of a run as `mostWork` allows. It has no outputs yet, so what is compared is the
 * path through the basic blocks, every store into a memory, and that `done` stays low.
 */
export function tryPrefix(
  design: ScheduledCircuit,
  inputs: readonly bigint[],
  mostWork: number,
): { cycles: number; fault?: string } {
  const { behaviour, schedule, netlist } = design;
  const { controller } = netlist;
  const placed = placedBlocks(schedule);
  const extents = new Map(
    basicBlocksOf(behaviour).map(({ block }, index) => [block, placed[index]]),
  );
  /** By the number of steps elapsed: the first step of the basic block that is entered then. */
  const entries = new Map<number, number>();
  const [expected, found] = [new StoreLog(), new StoreLog()];
  let [steps, last]: [number, Block?] = [0];
  const onBlock = (block: Block): void => {
    const extent = extents.get(block);
    if (extent && block !== last) entries.set(steps, extent.first);
    if (extent) steps += block === last ? periodOf(extent) : extent.steps;
    last = block;
  };
  try {
    new Interpreter(behaviour).run(inputs, {
      outside: new Patterned(),
      onStore: expected.onStore,
      mostWork,
      onBlock,
    });
  } catch (error) {
    if (!(error instanceof Overrun)) throw error;
  }
  const { steering } = leadsOf(behaviour);
  const cycles = steering + steps * controller.phases;
  const simulator = new Simulator(design);
  [simulator.outside, simulator.onStore] = [new Patterned(), found.onStore];
  const hasPath = behaviour.body.length > 1 || isStateGraph(behaviour);
  for (let cycle = 0; cycle < cycles; cycle++) {
    simulator.begin(cycle === 0 ? inputs : undefined);
    const { state = 0, done } = simulator.sequencer;
    if (done && hasPath) return { cycles, fault: `done comes too soon, after ${cycle} cycles` };
    const entered = entries.get((cycle - steering) / controller.phases);
    const step = stepOf(controller, controller.logic.states[state].word);
    if (hasPath && entered !== undefined && step !== entered)
      return { cycles, fault: `cycle ${cycle} is in step ${step}, not ${entered}` };
    simulator.end();
  }
  for (const [word, values] of expected.stores) {
    // A pipelined loop may not have made its last stores yet.
    const own = found.stores.get(word) ?? [];
    const wrong = own.findIndex((value, index) => value !== (values.at(index) ?? value));
    if (wrong >= 0)
      return { cycles, fault: `${word} is given ${own[wrong]}, not ${values[wrong]}` };
  }
  return { cycles };
}
