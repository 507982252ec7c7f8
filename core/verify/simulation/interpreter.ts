import {
  type Assignment,
  type Behaviour,
  type Block,
  type Memory,
  type Operation,
  type Region,
  isStateGraph,
} from '../../model/behaviour/behaviour.ts';
import type { Guard } from '../../model/behaviour/guards.ts';
import { compute } from '../../model/behaviour/operators.ts';
import { turnsOf } from '../../model/behaviour/turns.ts';
import { type Wiring, evaluateWiring } from '../../model/behaviour/wiring.ts';
import { indexBy, lookup } from '../../model/util/collections.ts';
import { wrap } from '../../model/util/integers.ts';
import { LivelockDetector } from './livelock.ts';
import { Contents, type OnStore, type Outside, store } from './memories.ts';

/** A run has exceeded its limits, or would never end. The interpreter's state is rolled back. */
export class Overrun extends Error {}

export interface RunOptions {
  readonly onStore?: OnStore;
  readonly outside?: Outside;
  /** Counted in operations and blocks. */
  readonly mostWork?: number;
  readonly onBlock?: (block: Block) => void;
}

/** Runs a behaviour, starting from reset. State carries over from run to run. */
export class Interpreter {
  /** The operations and blocks that the last run executed. */
  work = 0;
  private readonly behaviour: Behaviour;
  private readonly memories: Map<string, Memory>;
  private readonly buffers: ReadonlySet<string>;
  private values: Map<string, bigint>;
  private contents = new Contents();
  private options: RunOptions = {};
  /** The FSM state of a clocked design. */
  private state: number;
  private turn = 0;
  private livelock = new LivelockDetector();

  constructor(behaviour: Behaviour) {
    this.behaviour = behaviour;
    this.memories = indexBy(behaviour.memories, ({ name }) => name);
    this.values = new Map(
      [...behaviour.state, ...behaviour.variables].map(({ name, initial }) => [
        name,
        BigInt(initial ?? 0),
      ]),
    );
    this.buffers = new Set(behaviour.variables.flatMap(({ name, passes }) => (passes ? name : [])));
    this.state = behaviour.clocking?.powerUp ?? 0;
  }

  /** Inputs in the order of their ports give outputs in the order of theirs. */
  run(inputs: readonly bigint[], options: RunOptions = {}): bigint[] {
    const { behaviour, values, contents } = this;
    this.values = new Map(values);
    this.contents = contents.copy();
    this.options = options;
    this.work = 0;
    this.livelock = new LivelockDetector();
    const turns = turnsOf(behaviour);
    turns[this.turn].inputs.forEach((name, index) => this.values.set(name, inputs[index]));
    try {
      if (!isStateGraph(behaviour)) this.execute(behaviour.body, []);
      else if (behaviour.clocking) return this.cycle();
      else for (let state = 0; state < behaviour.body.length;) state = this.visit(state).leave();
    } catch (error) {
      [this.values, this.contents] = [values, contents];
      throw error;
    }
    const outputs = this.outputs();
    this.turn = (this.turn + 1) % turns.length;
    if (this.turn === 0)
      this.assign(behaviour.state.map(({ name, next }) => ({ variable: name, value: next })));
    return outputs;
  }

  private outputs(): bigint[] {
    const { outputs } = turnsOf(this.behaviour)[this.turn];
    return this.behaviour.outputs.map(({ type }, port) => wrap(this.valueOf(outputs[port]), type));
  }

  /** Gives the outputs as they are before the edge. */
  private cycle(): bigint[] {
    this.reset(true);
    const { leave } = this.visit(this.state);
    const outputs = this.outputs();
    this.state = leave();
    this.reset(false);
    return outputs;
  }

  private reset(atOnce: boolean): void {
    const { variables, clocking: { reset, resetsState } = {} } = this.behaviour;
    if (!reset || !this.meets([reset])) return;
    for (const { name, reset: own } of variables)
      if (own && (own.isAsynchronous || !atOnce)) this.values.set(name, BigInt(own.value));
    if (resetsState === 'asynchronously' || (resetsState && !atOnce)) this.state = 0;
  }

  /** Executes a state. `leave` is the clock edge: it loads the registers and returns the next state. */
  private visit(state: number): { leave: () => number } {
    const block = this.behaviour.body[state] as Block;
    this.compute(block);
    const { passing = [], kept = [] } = Object.groupBy(
      block.assignments.filter(({ when }) => when?.some((guard) => this.meets(guard)) ?? true),
      ({ variable }) => (this.buffers.has(variable) ? 'passing' : 'kept'),
    );
    const { to = Infinity } = block.state?.exits.find(({ when }) => this.meets(when)) ?? {};
    this.assign(passing);
    return { leave: () => (this.assign(kept), to) };
  }

  private compute(block: Block): void {
    this.work += block.operations.length + 1;
    if (this.work > (this.options.mostWork ?? Infinity)) throw new Overrun();
    if (this.livelock.repeats(block, this.values)) throw new Overrun();
    this.options.onBlock?.(block);
    for (const operation of block.operations)
      if ((operation.turn ?? 0) === this.turn)
        this.values.set(operation.id, wrap(this.result(operation), operation.type));
  }

  /** Returns whether `again` is met at the end. */
  private execute(body: readonly Region[], again: Guard): boolean {
    let isMet = true;
    body.forEach((region, position) => {
      if (region.kind !== 'block') {
        for (let repeats = isMet; repeats;)
          repeats =
            this.execute(region.body, region.kind === 'loop' ? region.again : []) &&
            region.kind === 'loop';
        return;
      }
      const following = body.at(position + 1);
      this.compute(region);
      isMet = this.meets(following && following.kind !== 'block' ? following.enter : again);
      this.assign(region.assignments);
    });
    return isMet;
  }

  private result({ kind, operands, memory: name, guard = [] }: Operation): bigint {
    const given = operands.map((operand) => this.valueOf(operand));
    if (name === undefined) return compute(kind, given);
    if (!this.meets(guard)) return 0n;
    const memory = lookup(this.memories, name);
    const holder = (memory.kind === 'port' && this.options.outside) || this.contents;
    if (kind === 'load') return holder.read(memory, Number(given[0]));
    this.livelock.forget();
    store(holder, memory, given, this.options.onStore);
    return 0n;
  }

  private assign(assignments: readonly Assignment[]): void {
    assignments
      .map(({ value }) => this.valueOf(value))
      .forEach((value, index) => this.values.set(assignments[index].variable, value));
  }

  private meets(guard: Guard): boolean {
    return guard.every(
      ({ source, index, holds }) =>
        (((this.values.get(source) ?? 0n) >> BigInt(index)) & 1n) === BigInt(holds),
    );
  }

  /** Values from a skipped branch or loop are don't-cares, and read as 0. */
  private valueOf(wiring: Wiring): bigint {
    return evaluateWiring(wiring, (source) => this.values.get(source) ?? 0n);
  }
}

export function interpret(behaviour: Behaviour): (inputs: readonly bigint[]) => bigint[] {
  const interpreter = new Interpreter(behaviour);
  return (inputs) => interpreter.run(inputs);
}
