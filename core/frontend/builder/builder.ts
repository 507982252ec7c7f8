import {
  type Behaviour,
  MOST_OPERATIONS,
  type Memory,
  type Odds,
  type Operation,
  type Output,
  type Port,
  type StateVariable,
  addressBitsOf,
} from '../../model/behaviour/behaviour.ts';
import {
  type Condition,
  type Guard,
  areExclusive,
  implies,
  testedWiring,
} from '../../model/behaviour/guards.ts';
import { OPERATORS, type OperationKind, compute } from '../../model/behaviour/operators.ts';
import {
  type Bit,
  type Wiring,
  bitsOf,
  cast,
  constant,
  constantValue,
  evaluateWiring,
  fromBits,
  isSameWiring,
  mayAlias,
  shifted,
  sourcesOf,
  typeOf,
  whole,
  wiringKey,
} from '../../model/behaviour/wiring.ts';
import { lookup, pushAll, remembered } from '../../model/util/collections.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import {
  BIT,
  type IntType,
  type Interval,
  contains,
  exactLog2,
  intervalOf,
  typeHolding,
  wrap,
} from '../../model/util/integers.ts';
import { type Assignment, type Header, type Item } from '../listing.ts';
import { finish } from './finish.ts';
import { asWiring } from './identities.ts';
import { intervalOfBits, resultInterval } from './intervals.ts';

export const FALSE = constant(0n);
export const TRUE = constant(1n);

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

/**
 * Builds a behaviour value by value. Constants are folded, common subexpressions shared and
 * results sized to their range as they are made, which is what lets a front end unroll a loop.
 */
export class Builder {
  /** The process or kept call that owns the operations made from now on. */
  owner: string | undefined;
  /** By state variable: the process that assigns it. */
  readonly drivers = new Map<string, string>();
  protected mostOperations = MOST_OPERATIONS;
  private readonly inputs: Port[] = [];
  private readonly outputs: Output[] = [];
  private readonly state: StateVariable[] = [];
  private readonly items: Item[] = [];
  private readonly memories = new Map<string, Memory>();
  private readonly odds: Odds[] = [];
  private knownWords: KnownWord[] = [];
  private made = 0;
  private readonly byExpression = new Map<string, Wiring>();
  /** The value range of each operation's result, by `wiringKey`. */
  private readonly intervals = new Map<string, Interval>();
  private readonly operations = new Map<string, Operation>();
  private readonly wishedNames = new Map<string, string>();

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
      this.state.push({
        name: id,
        type,
        initial: String(first),
        next: cast(next, type),
        ...traits,
        ...(this.drivers.has(id) && { process: this.drivers.get(id) }),
      });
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

  /** The position of the next item, for `since`, `rollBack` and `enclose`. */
  get mark(): number {
    return this.items.length;
  }

  since(mark: number): readonly Item[] {
    return this.items.slice(mark);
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
  enclose(
    mark: number,
    header: Header,
    before: readonly Assignment[] = [],
    last: readonly Assignment[] = [],
  ): void {
    this.forget(mark);
    const body = this.items.splice(mark);
    pushAll(this.items, [
      ...before,
      { kind: 'open', header },
      ...body,
      ...last,
      { kind: 'close', header },
    ]);
  }

  expect(odds: Odds): void {
    this.odds.push(odds);
  }

  operationOf(id: string): Operation | undefined {
    return this.operations.get(id);
  }

  /** Whether an operation's result never wraps. */
  isExact({ kind, type, operands }: Operation): boolean {
    return contains(intervalOf(type), this.rangeOf(kind, operands));
  }

  /** The fan-in cone of some values, in topological order. */
  cone(roots: Iterable<Wiring>, isLeaf: (id: string) => boolean = () => false): Operation[] {
    const found = new Map<string, Operation>();
    const open = [...roots].flatMap(sourcesOf);
    for (let id = open.pop(); id !== undefined; id = open.pop()) {
      const operation = this.operationOf(id);
      if (!operation || found.has(id) || isLeaf(id)) continue;
      found.set(id, operation);
      pushAll(open, operation.operands.flatMap(sourcesOf));
    }
    return [...found.values()].sort((a, b) => Number(a.id.slice(1)) - Number(b.id.slice(1)));
  }

  /** The registers and inputs that some values come from. */
  support(roots: readonly Wiring[]): Set<string> {
    const read = [...roots, ...this.cone(roots).flatMap(({ operands }) => operands)];
    return new Set(read.flatMap(sourcesOf).filter((source) => !this.operationOf(source)));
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

  /** Turns a non-constant bit into a condition. Inverters are folded into its polarity. */
  conditionOf(value: Wiring): Condition {
    for (let [tested, holds] = [value, true]; ; holds = !holds) {
      const [bit] = bitsOf(tested);
      if (typeof bit === 'number') throw new Error('a constant is not a condition');
      const made = this.operations.get(bit.source);
      const inverts =
        made?.kind === 'eq' &&
        typeOf(made.operands[0]).width === 1 &&
        constantValue(made.operands[1]) === 0n;
      if (!inverts) return { ...bit, holds };
      tested = made.operands[0];
    }
  }

  /** One bit: whether the guard is met. */
  met(guard: Guard, span: Span): Wiring {
    return guard.reduce((all, condition) => {
      const bit = testedWiring(condition);
      return this.apply('and', [all, condition.holds ? bit : this.not(bit, span)], BIT, span);
    }, TRUE);
  }

  /** The exact sum or product, however wide. */
  exactly(kind: 'add' | 'sub' | 'mul', a: Wiring, b: Wiring, span: Span): Wiring {
    const type = typeHolding(this.rangeOf(kind, [a, b]));
    return this.apply(kind, [a, b], type, span);
  }

  /** The exact result of the operator, wrapped into `type`. */
  apply(kind: OperationKind, operands: readonly Wiring[], type: IntType, span: Span): Wiring {
    const known = operands.map(constantValue);
    if (known.every((value) => value !== undefined))
      return constant(wrap(compute(kind, known), type));
    const free = asWiring(kind, operands);
    if (free) return cast(free, type);
    const exact = this.rangeOf(kind, operands);
    if (exact.min === exact.max) return constant(wrap(exact.min, type));
    const exponent = exactLog2(known[1]);
    if (kind === 'div' && exponent !== undefined)
      return this.halve(operands[0], exponent, type, span);
    const interval = contains(intervalOf(type), exact) ? exact : intervalOf(type);
    return this.define(kind, operands, interval, span);
  }

  /** One bit: whether the value is not zero. */
  truth(value: Wiring, span: Span): Wiring {
    return this.apply('ne', [value, FALSE], BIT, span);
  }

  /** Negates a one-bit condition. A comparison is replaced by its opposite, which needs no inverter. */
  not(condition: Wiring, span: Span): Wiring {
    const made = this.operations.get(sourcesOf(condition)[0]);
    if (made?.kind === 'eq' || made?.kind === 'ne')
      return this.apply(made.kind === 'eq' ? 'ne' : 'eq', made.operands, BIT, made.span);
    if (made?.kind === 'lt' || made?.kind === 'le') {
      const swapped = made.operands.toReversed();
      return this.apply(made.kind === 'lt' ? 'le' : 'lt', swapped, BIT, made.span);
    }
    return this.apply('eq', [condition, FALSE], BIT, span);
  }

  select(condition: Wiring, ifTrue: Wiring, ifFalse: Wiring, span: Span): Wiring {
    const either = this.rangeOf('select', [ifTrue, ifFalse]);
    return this.apply('select', [ifTrue, ifFalse, condition], typeHolding(either), span);
  }

  /** Names an operation after the first variable that receives its result. */
  suggestName(value: Wiring, name: string): void {
    const [source, ...others] = sourcesOf(value);
    if (others.length === 0 && source?.startsWith('%') && !this.wishedNames.has(source)) {
      this.wishedNames.set(source, name);
    }
  }

  finish(name: string): Behaviour {
    const { inputs, outputs, state, items, memories, odds, wishedNames } = this;
    return finish(name, { inputs, outputs, state, items, memories, odds }, wishedNames);
  }

  private address(memory: string, index: Wiring): Wiring {
    return cast(index, { width: addressBitsOf(lookup(this.memories, memory)), signed: false });
  }

  /** Stops the values made since `mark` from being reused as common subexpressions. */
  private forget(mark: number): void {
    this.knownWords = [];
    for (const item of this.since(mark))
      if (item.kind === 'operation') this.byExpression.delete(expressionOf(item.operation));
  }

  /** Signed division by a power of two: a shift, once a negative value is biased toward zero. */
  private halve(value: Wiring, times: number, type: IntType, span: Span): Wiring {
    const bits = bitsOf(value);
    const bias = fromBits(Array<Bit>(times).fill(bits[bits.length - 1]), false);
    const roomy = { width: Math.max(bits.length, times + 1), signed: true };
    return cast(shifted(this.apply('add', [value, bias], roomy, span), -times), type);
  }

  /** The range of an operator's exact result. */
  private rangeOf(kind: OperationKind, operands: readonly Wiring[]): Interval {
    const ranges = operands.map((one) => this.intervals.get(wiringKey(one)) ?? intervalOfBits(one));
    return resultInterval(kind, ranges);
  }

  private define(
    kind: OperationKind,
    operands: readonly Wiring[],
    interval: Interval,
    span: Span,
  ): Wiring {
    const type = typeHolding(interval);
    return remembered(this.byExpression, expressionOf({ kind, type, operands }), () =>
      this.append({ kind, type, operands, span }, interval),
    );
  }

  protected append(
    made: Omit<Operation, 'id' | 'after'>,
    interval = intervalOf(made.type),
  ): Wiring {
    if (this.items.length >= this.mostOperations) {
      throw new InputError(
        `the behaviour grows past ${this.mostOperations} operations here; unroll or inline less around it`,
        made.span,
      );
    }
    const operation = {
      id: `%${this.made++}`,
      after: [],
      ...made,
      ...(this.owner !== undefined && { owner: this.owner }),
    };
    const result = whole(operation.id, operation.type);
    this.items.push({ kind: 'operation', operation });
    this.operations.set(operation.id, operation);
    this.intervals.set(wiringKey(result), interval);
    return result;
  }
}

function expressionOf({
  kind,
  type,
  operands,
}: Pick<Operation, 'kind' | 'type' | 'operands'>): string {
  const keys = operands.map(wiringKey);
  if (OPERATORS[kind].commutative) keys.sort();
  return `${kind} ${type.width} ${type.signed} ${keys.join()}`;
}
