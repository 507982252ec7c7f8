import type { OperationKind } from '../../model/behaviour/operators.ts';
import { type Wiring, cast, constant } from '../../model/behaviour/wiring.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import { BIT, bitsToChoose } from '../../model/util/integers.ts';
import type { Builder } from '../builder/builder.ts';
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

const COMPARISONS: Readonly<Record<string, OperationKind>> = {
  '==': 'eq',
  '!=': 'ne',
  '<': 'lt',
  '<=': 'le',
  '>': 'lt',
  '>=': 'le',
};

export function integer(type: IntegerType, wiring: Wiring): Integer {
  return { kind: 'integer', type, wiring };
}

export function convert(
  builder: Builder,
  { wiring }: Integer,
  type: IntegerType,
  span: Span,
): Integer {
  return integer(type, type.isTruth ? builder.truth(wiring, span) : cast(wiring, type));
}

export function unary(builder: Builder, operator: string, operand: Integer, span: Span): Integer {
  const { wiring } = operand;
  const type = promoted(operand.type);
  if (operator === '-') return integer(type, builder.apply('neg', [wiring], type, span));
  return integer(
    type,
    operator === '~' ? builder.apply('xor', [wiring, constant(-1n)], type, span) : wiring,
  );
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
    return integer(
      type,
      builder.apply(operator === '<<' ? 'shl' : 'shr', [left.wiring, count], type, span),
    );
  }
  const type = balanced(left.type, right.type);
  const operands = [cast(left.wiring, type), cast(right.wiring, type)];
  if (operator in ARITHMETIC)
    return integer(type, builder.apply(ARITHMETIC[operator], operands, type, span));
  if (!isComparison(operator))
    throw new InputError(`the operator ${operator} is not supported`, span);
  if (operator.startsWith('>')) operands.reverse();
  return integer(INT, builder.apply(COMPARISONS[operator], operands, BIT, span));
}

export function isComparison(operator: string): boolean {
  return operator in COMPARISONS;
}
