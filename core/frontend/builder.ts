import type { Behaviour, Operation, Output, Port, StateVariable } from '../model/behaviour.ts';
import { InputError, type Span } from '../model/errors.ts';
import {
  BIT,
  type IntType,
  type Interval,
  contains,
  exactLog2,
  intervalOf,
  typeHolding,
  wrap,
} from '../model/integers.ts';
import { Names } from '../model/names.ts';
import { OPERATORS, type OperationKind, compute } from '../model/operators.ts';
import {
  type Bit,
  type Wiring,
  bitsOf,
  cast,
  constant,
  constantValue,
  fromBits,
  mapSources,
  shifted,
  sourcesOf,
  whole,
  wiringKey,
} from '../model/wiring.ts';
import { asWiring } from './identities.ts';
import { intervalOfBits, resultInterval } from './intervals.ts';
import { narrow } from './narrow.ts';

const MOST_OPERATIONS = 50_000;

export const FALSE = constant(0n);
export const TRUE = constant(1n);

/** A state variable under construction. */
export interface Carried {
  readonly value: Wiring;
  /** Says what the variable holds when the run ends. */
  readonly close: (next: Wiring) => void;
}

/**
 * Builds a behaviour value by value. Constants are folded, common subexpressions shared and
 * results sized to their range as they are made, which is what lets a front end unroll a loop.
 */
export class Builder {
  private readonly inputs: Port[] = [];
  private readonly outputs: Output[] = [];
  private readonly state: StateVariable[] = [];
  private readonly operations: Operation[] = [];
  private readonly byExpression = new Map<string, Wiring>();
  /** Keyed by the wiring that is an operation's whole result. */
  private readonly definitions = new Map<string, { operation: Operation; interval: Interval }>();
  private readonly wishedNames = new Map<string, string>();

  input(name: string, type: IntType): Wiring {
    this.inputs.push({ name, type });
    return whole(name, type);
  }

  output(name: string, type: IntType, value: Wiring): void {
    this.outputs.push({ name, type, value: cast(value, type) });
  }

  carry(name: string, type: IntType, initial: bigint): Carried {
    const id = `$${this.wishedNames.size}`;
    this.wishedNames.set(id, name);
    const close = (next: Wiring): void => {
      this.state.push({ name: id, type, initial: String(initial), next: cast(next, type) });
    };
    return { value: whole(id, type), close };
  }

  /** The exact result of the operator, wrapped into `type`. */
  apply(kind: OperationKind, operands: readonly Wiring[], type: IntType, span: Span): Wiring {
    const known = operands.map(constantValue);
    if (known.every((value) => value !== undefined))
      return constant(wrap(compute(kind, known), type));
    const free = asWiring(kind, operands);
    if (free) return cast(free, type);
    const exact = resultInterval(
      kind,
      operands.map((operand) => this.intervalOf(operand)),
    );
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

  /** The opposite of a one-bit condition. A comparison is turned round, at no extra cost. */
  not(condition: Wiring, span: Span): Wiring {
    const made = this.definitions.get(wiringKey(condition))?.operation;
    if (made?.kind === 'eq' || made?.kind === 'ne') {
      return this.apply(made.kind === 'eq' ? 'ne' : 'eq', made.operands, BIT, made.span);
    }
    if (made?.kind === 'lt' || made?.kind === 'le') {
      return this.apply(
        made.kind === 'lt' ? 'le' : 'lt',
        made.operands.toReversed(),
        BIT,
        made.span,
      );
    }
    return this.apply('eq', [condition, FALSE], BIT, span);
  }

  select(condition: Wiring, ifTrue: Wiring, ifFalse: Wiring, span: Span): Wiring {
    const either = resultInterval('select', [this.intervalOf(ifTrue), this.intervalOf(ifFalse)]);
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
    const { inputs, outputs, state, operations } = narrow({
      inputs: this.inputs,
      outputs: this.outputs,
      state: this.state,
      operations: this.operations,
    });
    const names = new Names(inputs.map((input) => input.name));
    const ids = [...state.map((variable) => variable.name), ...operations.map(({ id }) => id)];
    const chosen = new Map<string, string>();
    for (const id of ids) {
      const wish = this.wishedNames.get(id);
      if (wish !== undefined) chosen.set(id, names.claim(wish));
    }
    for (const id of ids) if (!chosen.has(id)) chosen.set(id, names.claimNumbered('t', 1));
    const rename = (id: string): string => chosen.get(id) ?? id;
    const rewire = (wiring: Wiring): Wiring => mapSources(wiring, rename);
    return {
      name,
      inputs,
      outputs: outputs.map((output) => ({ ...output, value: rewire(output.value) })),
      state: state.map((held) => ({ ...held, name: rename(held.name), next: rewire(held.next) })),
      body: {
        kind: 'block',
        operations: operations.map((operation) => ({
          ...operation,
          id: rename(operation.id),
          operands: operation.operands.map(rewire),
        })),
      },
      precedenceOnly: null,
    };
  }

  /** Signed division by a power of two: a shift, once a negative value is biased toward zero. */
  private halve(value: Wiring, times: number, type: IntType, span: Span): Wiring {
    const bits = bitsOf(value);
    const bias = fromBits(Array<Bit>(times).fill(bits[bits.length - 1]), false);
    const roomy = { width: Math.max(bits.length, times + 1), signed: true };
    return cast(shifted(this.apply('add', [value, bias], roomy, span), -times), type);
  }

  private intervalOf(wiring: Wiring): Interval {
    return this.definitions.get(wiringKey(wiring))?.interval ?? intervalOfBits(wiring);
  }

  private define(
    kind: OperationKind,
    operands: readonly Wiring[],
    interval: Interval,
    span: Span,
  ): Wiring {
    const type = typeHolding(interval);
    const keys = operands.map(wiringKey);
    if (OPERATORS[kind].commutative) keys.sort();
    const expression = `${kind} ${type.width} ${type.signed} ${keys.join()}`;
    const shared = this.byExpression.get(expression);
    if (shared) return shared;
    if (this.operations.length >= MOST_OPERATIONS) {
      throw new InputError(
        `the behaviour grows past ${MOST_OPERATIONS} operations here; shorten the loops around it`,
        span,
      );
    }
    const operation = { id: `%${this.operations.length}`, kind, type, operands, after: [], span };
    const result = whole(operation.id, type);
    this.operations.push(operation);
    this.byExpression.set(expression, result);
    this.definitions.set(wiringKey(result), { operation, interval });
    return result;
  }
}
