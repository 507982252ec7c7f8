import {
  type Behaviour,
  type Memory,
  type Odds,
  type Output,
  type Port,
  type StateVariable,
  addressBitsOf,
} from '../../model/behaviour/behaviour.ts';
import { type Guard, areExclusive, implies } from '../../model/behaviour/guards.ts';
import { compute } from '../../model/behaviour/operators.ts';
import {
  type Wiring,
  cast,
  evaluateWiring,
  isSameWiring,
  mayAlias,
  whole,
} from '../../model/behaviour/wiring.ts';
import { lookup, pushAll, remembered } from '../../model/util/collections.ts';
import type { Span } from '../../model/util/errors.ts';
import { BIT, type IntType } from '../../model/util/integers.ts';
import type { Header, Item } from '../listing.ts';
import { Builder } from './builder.ts';
import { finish } from './finish.ts';

export type Traits = Pick<StateVariable, 'literals' | 'isPlace' | 'process' | 'elastic'>;

/** A state variable under construction. */
export interface Carried {
  readonly value: Wiring;
  readonly initial: bigint;
  /** Gives the variable its value for the next run, and its initial value. */
  readonly close: (next: Wiring, initial: bigint) => void;
}

/** A word of a memory that need not be loaded again while `guard` is met. */
interface KnownWord {
  readonly memory: string;
  readonly address: Wiring;
  readonly guard: Guard;
  readonly value: Wiring;
}

/** Builds a behaviour: its ports, variables, memories, branches and loops, around its expressions. */
export class BehaviourBuilder extends Builder {
  /** By state variable: the process that assigns it. */
  readonly drivers = new Map<string, string>();
  private readonly inputs: Port[] = [];
  private readonly outputs: Output[] = [];
  private readonly state: StateVariable[] = [];
  private readonly memories = new Map<string, Memory>();
  private readonly odds: Odds[] = [];
  private knownWords: KnownWord[] = [];

  input(name: string, type: IntType): Wiring {
    this.inputs.push({ name, type });
    return whole(name, type);
  }

  output(name: string, type: IntType, value: Wiring): void {
    this.outputs.push({ name, type, value: cast(value, type) });
  }

  carry(name: string, type: IntType, initial: bigint, traits?: Traits): Carried {
    const id = this.variable(name);
    const close = (next: Wiring, first: bigint): void => {
      const process = this.drivers.get(id);
      const held = { name: id, type, initial: String(first), next: cast(next, type) };
      this.state.push({ ...held, ...traits, ...(process !== undefined && { process }) });
    };
    return { value: whole(id, type), initial, close };
  }

  /** The id of a new variable. */
  variable(name: string): string {
    const id = `$${this.made++}`;
    this.wishedNames.set(id, name);
    return id;
  }

  /** Declares a memory, unless there is one with this id already. */
  memory(id: string, create: () => Memory): string {
    remembered(this.memories, id, create);
    return id;
  }

  /** For a RAM whose lanes and contents are known only after its loads have been made. */
  redeclare(id: string, memory: Memory): void {
    this.memories.set(id, memory);
  }

  load(memory: string, index: Wiring, guard: Guard, span: Span): Wiring {
    const { type, kind } = lookup(this.memories, memory);
    const address = this.address(memory, index);
    const when = kind === 'rom' ? [] : guard;
    const known = this.knownWords.find(
      (word) =>
        word.memory === memory && isSameWiring(word.address, address) && implies(when, word.guard),
    );
    if (known) return known.value;
    const operands = [address];
    const value = this.append({ kind: 'load', type, operands, span, memory, guard: when });
    this.knownWords.push({ memory, address, guard: when, value });
    return value;
  }

  store(memory: string, index: Wiring, data: Wiring, guard: Guard, span: Span): void {
    const address = this.address(memory, index);
    const value = cast(data, lookup(this.memories, memory).type);
    this.append({ kind: 'store', type: BIT, operands: [address, value], span, memory, guard });
    this.knownWords = this.knownWords.filter(
      (word) =>
        word.memory !== memory ||
        !mayAlias(word.address, address) ||
        areExclusive(word.guard, guard),
    );
    this.knownWords.push({ memory, address, guard, value });
  }

  /** A word of a clocked design's RAM, as it is when the cycle begins. */
  loadBeforeEdge(memory: string, address: Wiring, span: Span): Wiring {
    const { type } = lookup(this.memories, memory);
    return this.append({ kind: 'load', type, operands: [address], span, memory });
  }

  /** The operands are the address, the data and the lanes' write enables. */
  storeAtEdge(memory: string, operands: readonly Wiring[], span: Span): void {
    this.append({ kind: 'store', type: BIT, operands, span, memory });
  }

  rollBack(mark: number): void {
    this.forget(mark);
    this.items.length = mark;
  }

  /** An earlier iteration may have stored to any word, so no loaded value can be reused. */
  beginLoop(): void {
    this.knownWords = [];
  }

  /** Wraps the items since `mark` in a branch or loop, with assignments before it and at its end. */
  enclose(mark: number, header: Header, before: Item[] = [], last: Item[] = []): void {
    this.forget(mark);
    const body = [...this.items.splice(mark), ...last];
    pushAll(this.items, [...before, { kind: 'open', header }, ...body, { kind: 'close', header }]);
  }

  expect(odds: Odds): void {
    this.odds.push(odds);
  }

  /** Evaluates a wiring. `known` gives the inputs and variables, and caches the operations' results. */
  evaluate(wiring: Wiring, known: Map<string, bigint>): bigint {
    const valueOf = (one: Wiring): bigint => evaluateWiring(one, (id) => known.get(id) ?? 0n);
    for (const made of this.cone([wiring], (id) => known.has(id))) {
      const operands = made.operands.map(valueOf);
      const word = (memory: string): bigint =>
        BigInt(lookup(this.memories, memory).contents.at(Number(operands[0])) ?? 0);
      known.set(made.id, made.memory ? word(made.memory) : compute(made.kind, operands));
    }
    return valueOf(wiring);
  }

  finish(name: string): Behaviour {
    const { inputs, outputs, state, items, memories, odds, wishedNames } = this;
    return finish(name, { inputs, outputs, state, items, memories, odds }, wishedNames);
  }

  private address(memory: string, index: Wiring): Wiring {
    return cast(index, { width: addressBitsOf(lookup(this.memories, memory)), signed: false });
  }

  protected override forget(mark: number): void {
    this.knownWords = [];
    super.forget(mark);
  }
}
