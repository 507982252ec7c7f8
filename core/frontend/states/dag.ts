import type { Operation } from '../../model/behaviour/behaviour.ts';
import {
  type Condition,
  type Guard,
  areExclusive,
  both,
  negated,
  testedWiring,
} from '../../model/behaviour/guards.ts';
import { type Wiring, constantValue, rewired, wiringKey } from '../../model/behaviour/wiring.ts';
import { remembered } from '../../model/util/collections.ts';
import type { Span } from '../../model/util/errors.ts';
import { Builder } from '../builder/builder.ts';

export type Rewire = (wiring: Wiring) => Wiring;

/** The expressions of all states, over registers and inputs. Common subexpressions are shared, and constants fold. */
export class Dag extends Builder {
  protected override mostOperations = 2e6;
  /** The source position given to gates that combine conditions, which have none of their own. */
  readonly span: Span;
  /** By operation: the one of the behaviour that it is a copy of. */
  private readonly origins = new Map<string, string>();
  private readonly accesses = new Map<string, Wiring>();

  constructor(span: Span) {
    super();
    this.span = span;
  }

  originOf(id: string): string | undefined {
    return this.origins.get(id);
  }

  /** An operation of the behaviour, or of this graph, on other operands. */
  copy(operation: Operation, operands: readonly Wiring[]): Wiring {
    const { id, kind, type, span, memory, port, cycles } = operation;
    const { mark } = this;
    let result: Wiring;
    if (memory === undefined) result = this.apply(kind, operands, type, span);
    else {
      const key = [kind, memory, port, cycles, type.width, ...operands.map(wiringKey)].join();
      const allocated = port === undefined ? {} : { port, ...(cycles && { cycles }) };
      result = remembered(this.accesses, key, () =>
        this.append({ kind, type, span, memory, operands, ...allocated }),
      );
    }
    const origin = this.operationOf(id) ? this.origins.get(id) : id;
    for (const item of this.since(mark))
      if (origin !== undefined && item.kind === 'operation')
        this.origins.set(item.operation.id, origin);
    return result;
  }

  /** A function that rewrites any expression, with some registers, inputs or operations replaced. */
  substitution(replacements: ReadonlyMap<string, Wiring>): Rewire {
    const known = new Map<string, Wiring | undefined>(replacements);
    const direct: Rewire = (wiring) => rewired(wiring, (source) => known.get(source));
    return (wiring) => {
      for (const operation of this.cone([wiring], (id) => known.has(id))) {
        const operands = operation.operands.map(direct);
        const isSame = operands.every((operand, port) => operand === operation.operands[port]);
        known.set(operation.id, isSame ? undefined : this.copy(operation, operands));
      }
      return direct(wiring);
    };
  }

  replacing(source: string, value: Wiring): Rewire {
    return this.substitution(new Map([[source, value]]));
  }

  /** The guard after a substitution. Undefined if it has become false. */
  guardAfter(guard: Guard, rewire: Rewire): Guard | undefined {
    let all: Guard = [];
    for (const condition of guard) {
      const own = this.guardOn(rewire(testedWiring(condition)), condition.holds);
      if (!own || areExclusive(all, own)) return undefined;
      all = both(all, own);
    }
    return all;
  }

  /** The guard that a bit equals `holds`. Undefined if it never does. */
  guardOn(bit: Wiring, holds = true): Guard | undefined {
    const known = constantValue(bit);
    if (known !== undefined) return (known !== 0n) === holds ? [] : undefined;
    const condition: Condition = this.conditionOf(bit);
    return [holds ? condition : negated(condition)];
  }

  /** The negation of a guard. */
  unless(guard: Guard): Guard | undefined {
    return guard.length === 1
      ? [negated(guard[0])]
      : this.guardOn(this.met(guard, this.span), false);
  }

  /** The value of the first choice whose guard is met, or else of the last. */
  firstOf(choices: readonly { readonly when: Guard; readonly value: Wiring }[]): Wiring {
    return choices.slice(0, -1).reduceRight(
      (otherwise, { when, value }) =>
        when.reduceRight((inner, condition) => {
          const [a, b] = condition.holds ? [inner, otherwise] : [otherwise, inner];
          return this.select(testedWiring(condition), a, b, this.span);
        }, value),
      choices[choices.length - 1].value,
    );
  }
}
