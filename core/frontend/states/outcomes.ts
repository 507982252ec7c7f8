import {
  type Wiring,
  bitsOf,
  constantValue,
  fromBits,
  rewired,
  sameBit,
  typeOf,
  wiringKey,
} from '../../model/behaviour/wiring.ts';
import { Memo } from '../../model/util/recursion.ts';
import { FALSE, TRUE } from '../builder/builder.ts';
import type { Dag } from './dag.ts';

/** The most next values of a register that are enumerated in one state. */
export const MOST_OUTCOMES = 64;

export class TooMany extends Error {}

export function unlessTooMany<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof TooMany) return undefined;
    throw error;
  }
}

/** The constants that an expression can evaluate to, each with the condition under which it does. */
export class Outcomes {
  private readonly dag: Dag;
  private readonly known = new Memo((value: Wiring) => this.split(value), wiringKey);

  constructor(dag: Dag) {
    this.dag = dag;
  }

  of(value: Wiring): Map<bigint, Wiring> {
    return this.known.get(value);
  }

  private split(value: Wiring): Map<bigint, Wiring> {
    const { dag } = this;
    const bits = bitsOf(value);
    const bit = bits.find((one) => typeof one !== 'number');
    if (!bit) return new Map([[constantValue(value) ?? 0n, TRUE]]);
    const made = dag.operationOf(bit.source);
    const isSelect = made?.kind === 'select' && typeOf(made.operands[2]).width === 1;
    if (
      !isSelect &&
      new Set(bits.filter((one) => typeof one !== 'number')).size > Math.log2(MOST_OUTCOMES) + 2
    )
      throw new TooMany();
    const test = isSelect ? made.operands[2] : fromBits([bit]);
    const [yes, no] = ([1, 0] as const).map((truth) =>
      this.of(
        isSelect
          ? rewired(value, (source) => (source === made.id ? made.operands[1 - truth] : undefined))
          : fromBits(
              bits.map((one) => (sameBit(one, bit) ? truth : one)),
              value.signed,
            ),
      ),
    );
    const all = new Set([...yes.keys(), ...no.keys()]);
    if (all.size > MOST_OUTCOMES) throw new TooMany();
    return new Map(
      [...all].map((outcome) => [
        outcome,
        dag.select(test, yes.get(outcome) ?? FALSE, no.get(outcome) ?? FALSE, dag.span),
      ]),
    );
  }
}
