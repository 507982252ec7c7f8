import type { Operation } from '../../model/behaviour/behaviour.ts';
import { type Condition, type Guard, bitName } from '../../model/behaviour/guards.ts';
import { compute } from '../../model/behaviour/operators.ts';
import { type Bit, type Wiring, bitsOf, fromBits, typeOf } from '../../model/behaviour/wiring.ts';
import { maxOf, remembered } from '../../model/util/collections.ts';
import { explore } from '../../model/util/cubes.ts';
import { wrap } from '../../model/util/integers.ts';
import { Memo } from '../../model/util/recursion.ts';
import type { Dag } from './dag.ts';
import type { State, Transition } from './graph.ts';

/** Which operations the controller does itself. */
export interface Absorbing {
  /** Whether the controller computes the operation as part of a condition. */
  readonly decides: (operation: Operation) => boolean;
  /** Whether it implements a select by driving a multiplexer. `depth` counts the selects already passed through. */
  readonly chooses: (select: Operation, depth: number) => boolean;
}

export interface Case<Result> {
  readonly when: Guard;
  readonly result: Result;
}

/** The decision tree of `decide`: its result on each path of condition bits. Undefined beyond `most` paths. */
export function casesOf<Result>(
  dag: Dag,
  absorbing: Absorbing,
  most: number,
  decide: (decider: Decider) => Result,
): Case<Result>[] | undefined {
  const variables = new Map<string, number>();
  const cases: Case<Result>[] = [];
  const run = (ask: (variable: number) => boolean): Case<Result> => {
    const decider = new Decider(dag, absorbing, (name) =>
      ask(remembered(variables, name, () => variables.size)),
    );
    return { result: decide(decider), when: decider.asked };
  };
  for (const { result } of explore(run)) if (cases.push(result) > most) return undefined;
  return cases;
}

/** Evaluates the controller's logic along one path of a decision tree, testing only the bits that it needs. */
export class Decider {
  readonly asked: Condition[] = [];
  private readonly dag: Dag;
  private readonly absorbing: Absorbing;
  private readonly ask: (name: string) => boolean;
  private readonly truths = new Memo((bit: Exclude<Bit, number>) => this.decide(bit), bitName);

  constructor(dag: Dag, absorbing: Absorbing, ask: Decider['ask']) {
    this.dag = dag;
    this.absorbing = absorbing;
    this.ask = ask;
  }

  meets(guard: Guard): boolean {
    return guard.every(({ source, index, holds }) => this.truth({ source, index }) === holds);
  }

  transitionOf({ transitions }: State): Transition {
    return (
      transitions.slice(0, -1).find(({ when }) => this.meets(when)) ??
      transitions[transitions.length - 1]
    );
  }

  truth(bit: Bit): boolean {
    return typeof bit === 'number' ? bit === 1 : this.truths.get(bit);
  }

  /** The value behind the selects that the controller makes. */
  chosen(wiring: Wiring, width: number): Wiring {
    const operands = new Map<string, Bit[] | undefined>();
    const follow = (start: Bit): Bit => {
      let bit = start;
      for (let depth = 0; typeof bit !== 'number'; depth++) {
        if (!operands.has(bit.source)) {
          const made = this.dag.operationOf(bit.source);
          const isChosen = made?.kind === 'select' && this.absorbing.chooses(made, depth);
          const chosen = isChosen ? bitsOf(this.operandOf(made), made.type.width) : undefined;
          operands.set(bit.source, chosen);
        }
        const bits = operands.get(bit.source);
        if (!bits) break;
        bit = bits[bit.index];
      }
      return bit;
    };
    return fromBits(bitsOf(wiring, width).map(follow));
  }

  private decide(bit: Exclude<Bit, number>): boolean {
    const operation = this.dag.operationOf(bit.source);
    if (operation && this.absorbing.decides(operation)) return this.result(operation, bit.index);
    const holds = this.ask(bitName(bit));
    this.asked.push({ ...bit, holds });
    return holds;
  }

  private operandOf({ operands }: Operation): Wiring {
    return operands[bitsOf(operands[2]).some((bit) => this.truth(bit)) ? 0 : 1];
  }

  private result(operation: Operation, index: number): boolean {
    const { kind, operands } = operation;
    const at = (operand: Wiring): boolean => this.truth(bitsOf(operand, index + 1)[index]);
    if (kind === 'select') return at(this.operandOf(operation));
    if (kind === 'and') return operands.every(at);
    if (kind === 'or') return operands.some(at);
    if (kind === 'xor') return at(operands[0]) !== at(operands[1]);
    if (kind === 'eq' || kind === 'ne' || kind === 'lt' || kind === 'le') {
      const width = 1 + maxOf(operands.map((operand) => typeOf(operand).width));
      const [a, b] = operands.map((operand) => bitsOf(operand, width));
      const differing = a.findLastIndex((bit, place) => this.truth(bit) !== this.truth(b[place]));
      // The highest bit is the sign.
      const order =
        differing < 0 ? 0n : this.truth(a[differing]) === (differing === width - 1) ? -1n : 1n;
      return index === 0 && compute(kind, [order, 0n]) === 1n;
    }
    const decided = (bit: Bit): Bit => (this.truth(bit) ? 1 : 0);
    const values = operands.map((operand) => {
      const bits = bitsOf(operand).reverse().map(decided);
      return wrap(BigInt(`0b${bits.join('')}`), typeOf(operand));
    });
    return ((compute(kind, values) >> BigInt(index)) & 1n) === 1n;
  }
}
