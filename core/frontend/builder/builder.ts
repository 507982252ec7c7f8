import { MOST_OPERATIONS, type Operation } from '../../model/behaviour/behaviour.ts';
import { type Condition, type Guard, testedWiring } from '../../model/behaviour/guards.ts';
import { OPERATORS, type OperationKind, compute } from '../../model/behaviour/operators.ts';
import {
  type Bit,
  type Wiring,
  bitsOf,
  cast,
  constant,
  constantValue,
  fromBits,
  shifted,
  sourcesOf,
  typeOf,
  whole,
  wiringKey,
} from '../../model/behaviour/wiring.ts';
import { pushAll, remembered } from '../../model/util/collections.ts';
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
import type { Item } from '../listing.ts';
import { asWiring } from './identities.ts';
import { intervalOfBits, resultInterval } from './intervals.ts';

export const FALSE = constant(0n);
export const TRUE = constant(1n);

/** As C writes them. */
export const RELATIONS = {
  '==': 'eq',
  '!=': 'ne',
  '<': 'lt',
  '<=': 'le',
  '>': 'lt',
  '>=': 'le',
} as const;

export type Relation = keyof typeof RELATIONS;

/**
 * Makes operations value by value. Constants are folded, common subexpressions shared and
 * results sized to their range as they are made, which is what lets a front end unroll a loop.
 */
export class Builder {
  /** The process or kept call that owns the operations made from now on. */
  owner: string | undefined;
  protected mostOperations = MOST_OPERATIONS;
  protected readonly items: Item[] = [];
  protected made = 0;
  protected readonly wishedNames = new Map<string, string>();
  private readonly byExpression = new Map<string, Wiring>();
  /** The value range of each operation's result, by `wiringKey`. */
  private readonly intervals = new Map<string, Interval>();
  private readonly operations = new Map<string, Operation>();

  /** The position of the next item. */
  get mark(): number {
    return this.items.length;
  }

  since(mark: number): readonly Item[] {
    return this.items.slice(mark);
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

  readsMemory(value: Wiring): boolean {
    return this.cone([value]).some(({ memory }) => memory !== undefined);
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
      return this.and(all, condition.holds ? bit : this.not(bit, span), span);
    }, TRUE);
  }

  and(a: Wiring, b: Wiring, span: Span): Wiring {
    return this.apply('and', [a, b], BIT, span);
  }

  or(a: Wiring, b: Wiring, span: Span): Wiring {
    return this.apply('or', [a, b], BIT, span);
  }

  compare(a: Wiring, relation: Relation, b: Wiring, span: Span): Wiring {
    return this.apply(RELATIONS[relation], relation.startsWith('>') ? [b, a] : [a, b], BIT, span);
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
    return this.compare(value, '!=', FALSE, span);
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
    return this.compare(condition, '==', FALSE, span);
  }

  select(condition: Wiring, ifTrue: Wiring, ifFalse: Wiring, span: Span): Wiring {
    const either = this.rangeOf('select', [ifTrue, ifFalse]);
    return this.apply('select', [ifTrue, ifFalse, condition], typeHolding(either), span);
  }

  /** Names an operation after the first variable that receives its result. */
  suggestName(value: Wiring, name: string): void {
    const [source, ...others] = sourcesOf(value);
    if (others.length === 0 && source?.startsWith('%') && !this.wishedNames.has(source))
      this.wishedNames.set(source, name);
  }

  /** Stops the values made since `mark` from being reused as common subexpressions. */
  protected forget(mark: number): void {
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
    const made = { kind, type, operands, span };
    return remembered(this.byExpression, expressionOf(made), () => this.append(made, interval));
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

function expressionOf({ kind, type, operands }: Omit<Operation, 'id' | 'after'>): string {
  const keys = operands.map(wiringKey);
  if (OPERATORS[kind].commutative) keys.sort();
  return `${kind} ${type.width} ${type.signed} ${keys.join()}`;
}
