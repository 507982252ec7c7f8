import type { Operation } from '../../model/behaviour/behaviour.ts';
import { type Wiring, bitsOf, constantValue, whole } from '../../model/behaviour/wiring.ts';
import type { Builder } from '../builder/builder.ts';

/** A sum's operands, each with its factor. Undefined for any other operation. */
function termsOf({ kind, operands }: Operation): [Wiring, bigint][] | undefined {
  const [a, b] = operands;
  if (kind === 'neg') return [[a, -1n]];
  if (kind === 'add' || kind === 'sub')
    return [
      [a, 1n],
      [b, kind === 'add' ? 1n : -1n],
    ];
  if (kind !== 'mul') return undefined;
  const [x, y] = operands.map(constantValue);
  return x !== undefined ? [[b, x]] : y !== undefined ? [[a, y]] : undefined;
}

function weightsOf(wiring: Wiring): bigint[] {
  return bitsOf(wiring).map(
    (_, index, { length }) => (wiring.signed && index === length - 1 ? -1n : 1n) << BigInt(index),
  );
}

/**
 * `high - low` modulo 2 ** `bits`, if that is the same for all data, as it is for `8 * n + 7` and `8 * n`.
 * The difference is kept as a weighted sum of bits, and sums are replaced by their operands until the bits cancel.
 */
export function constantDistance(
  builder: Builder,
  [high, low]: readonly Wiring[],
  bits: number,
): bigint | undefined {
  const reduced = (value: bigint): bigint => BigInt.asUintN(bits, value);
  const weights = new Map<string, bigint[]>();
  let rest = 0n;
  const add = (wiring: Wiring, factor: bigint): void => {
    const own = weightsOf(wiring);
    bitsOf(wiring).forEach((bit, position) => {
      if (typeof bit === 'number') return void (rest += BigInt(bit) * own[position] * factor);
      const row = weights.get(bit.source) ?? [];
      row[bit.index] = reduced((row[bit.index] ?? 0n) + own[position] * factor);
      weights.set(bit.source, row);
    });
  };
  add(high, 1n);
  add(low, -1n);
  for (const operation of builder.cone([high, low]).reverse()) {
    const row = weights.get(operation.id) ?? [];
    const [factor = 0n] = row;
    const terms = termsOf(operation);
    const isWhole = weightsOf(whole(operation.id, operation.type)).every(
      (weight, index) => reduced(weight * factor) === (row[index] ?? 0n),
    );
    const hidesWrapping = reduced(factor << BigInt(operation.type.width)) === 0n;
    if (!terms || factor === 0n || !isWhole || !(hidesWrapping || builder.isExact(operation)))
      continue;
    weights.delete(operation.id);
    for (const [operand, own] of terms) add(operand, own * factor);
  }
  return [...weights.values()].flat().every((weight) => weight === 0n) ? reduced(rest) : undefined;
}
