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
import { unique } from '../../model/util/collections.ts';
import { catching } from '../../model/util/errors.ts';
import { Memo } from '../../model/util/recursion.ts';
import { FALSE, TRUE } from '../builder/builder.ts';
import type { Dag } from './dag.ts';

/** The most next values of a register that are enumerated in one state. */
export const MOST_OUTCOMES = 64;

export class TooMany extends Error {}

export function unlessTooMany<T>(attempt: () => T): T | undefined {
  return catching(TooMany, attempt, () => undefined);
}

/** The constants that an expression can evaluate to, each with the condition under which it does. */
export function outcomesIn(dag: Dag): Memo<Wiring, Map<bigint, Wiring>> {
  const outcomes = new Memo(split, wiringKey);
  return outcomes;

  function split(value: Wiring): Map<bigint, Wiring> {
    const bits = bitsOf(value);
    const open = bits.filter((one) => typeof one !== 'number');
    const bit = open.at(0);
    if (!bit) return new Map([[constantValue(value) ?? 0n, TRUE]]);
    const made = dag.operationOf(bit.source);
    const isSelect = made?.kind === 'select' && typeOf(made.operands[2]).width === 1;
    if (!isSelect && open.length > Math.log2(MOST_OUTCOMES) + 2) throw new TooMany();
    const test = isSelect ? made.operands[2] : fromBits([bit]);
    const given = (truth: 0 | 1): Wiring => {
      if (isSelect)
        return rewired(value, (id) => (id === made.id ? made.operands[1 - truth] : undefined));
      const decided = bits.map((one) => (sameBit(one, bit) ? truth : one));
      return fromBits(decided, value.signed);
    };
    const [yes, no] = [outcomes.get(given(1)), outcomes.get(given(0))];
    const all = unique([...yes.keys(), ...no.keys()]);
    if (all.length > MOST_OUTCOMES) throw new TooMany();
    const when = (outcome: bigint): Wiring =>
      dag.select(test, yes.get(outcome) ?? FALSE, no.get(outcome) ?? FALSE, dag.span);
    return new Map(all.map((outcome) => [outcome, when(outcome)]));
  }
}
