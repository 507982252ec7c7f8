import type { OperationKind } from '../../model/behaviour/operators.ts';
import { type Wiring, cast, constant } from '../../model/behaviour/wiring.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import { bitsToChoose } from '../../model/util/integers.ts';
import { type Builder, RELATIONS, type Relation } from '../builder/builder.ts';
import type { Integer } from './context.ts';
import { INT, type IntegerType, balanced, promoted } from './types.ts';

const ARITHMETIC: Readonly<Record<string, OperationKind>> = {
  '+': 'add',
  '-': 'sub',
  '*': 'mul',
  '/': 'div',
  '%': 'rem',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
};

export function integer(type: IntegerType, wiring: Wiring): Integer {
  return { kind: 'integer', type, wiring };
}

export function unary(builder: Builder, operator: string, operand: Integer, span: Span): Integer {
  const { wiring } = operand;
  const type = promoted(operand.type);
  if (operator === '-') return integer(type, builder.apply('neg', [wiring], type, span));
  if (operator === '~')
    return integer(type, builder.apply('xor', [wiring, constant(-1n)], type, span));
  return integer(type, wiring);
}

export function binary(
  builder: Builder,
  operator: string,
  [left, right]: readonly [Integer, Integer],
  span: Span,
): Integer {
  if (operator === '<<' || operator === '>>') {
    const type = promoted(left.type);
    // C leaves longer shifts undefined; x86-64 ignores the count's upper bits.
    const count = cast(right.wiring, { width: bitsToChoose(type.width), signed: false });
    const kind = operator === '<<' ? 'shl' : 'shr';
    return integer(type, builder.apply(kind, [left.wiring, count], type, span));
  }
  const type = balanced(left.type, right.type);
  const [a, b] = [cast(left.wiring, type), cast(right.wiring, type)];
  if (isRelation(operator)) return integer(INT, builder.compare(a, operator, b, span));
  if (!(operator in ARITHMETIC))
    throw new InputError(`the operator ${operator} is not supported`, span);
  return integer(type, builder.apply(ARITHMETIC[operator], [a, b], type, span));
}

export function isRelation(operator: string): operator is Relation {
  return operator in RELATIONS;
}
