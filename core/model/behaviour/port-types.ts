import { greatest, range } from '../util/collections.ts';
import { type IntType, commonType } from '../util/integers.ts';
import type { Operation } from './behaviour.ts';
import { isModular } from './operators.ts';
import { typeOf } from './wiring.ts';

/** The type of each port of a unit that performs all these operations, in the given operand order. */
export function portTypes(
  operations: readonly Pick<Operation, 'kind' | 'type' | 'operands'>[],
): IntType[] {
  const resultWidth = greatest(operations, ({ type }) => type.width);
  return range(greatest(operations, ({ operands }) => operands.length)).map((port) => {
    const users = operations.filter(({ operands }) => port < operands.length);
    const { width, signed } = commonType(users.map(({ operands }) => typeOf(operands[port])));
    const onlyLowBitsMatter = users.every(({ kind }) => isModular(kind, port));
    return { width: onlyLowBitsMatter ? Math.min(width, resultWidth) : width, signed };
  });
}
