import { InputError, type Span } from '../../model/errors.ts';
import { BIT, type IntType, bitsToChoose } from '../../model/integers.ts';
import type { OperationKind } from '../../model/operators.ts';
import { type Wiring, cast, constant } from '../../model/wiring.ts';
import type { Builder } from '../builder.ts';
import { INT, balanced, promoted } from './types.ts';

/** A C value. The wiring may be narrower than the type, never wider. */
export interface Value {
  readonly type: IntType;
  readonly wiring: Wiring;
}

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

export function convert(builder: Builder, value: Value, type: IntType, span: Span): Value {
  return {
    type,
    wiring: type.width === 1 ? builder.truth(value.wiring, span) : cast(value.wiring, type),
  };
}

export function unary(builder: Builder, operator: string, operand: Value, span: Span): Value {
  const { wiring } = operand;
  const type = promoted(operand.type);
  if (operator === '!')
    return { type: INT, wiring: builder.not(builder.truth(wiring, span), span) };
  if (operator === '-') return { type, wiring: builder.apply('neg', [wiring], type, span) };
  if (operator === '~')
    return { type, wiring: builder.apply('xor', [wiring, constant(-1n)], type, span) };
  return { type, wiring };
}

export function binary(
  builder: Builder,
  operator: string,
  [left, right]: readonly [Value, Value],
  span: Span,
): Value {
  if (operator === '<<' || operator === '>>') {
    const type = promoted(left.type);
    // C leaves longer shifts undefined; x86-64 ignores the count's upper bits.
    const count = cast(right.wiring, { width: bitsToChoose(type.width), signed: false });
    return {
      type,
      wiring: builder.apply(operator === '<<' ? 'shl' : 'shr', [left.wiring, count], type, span),
    };
  }
  const type = balanced(left.type, right.type);
  const operands = [cast(left.wiring, type), cast(right.wiring, type)];
  if (operator in ARITHMETIC)
    return { type, wiring: builder.apply(ARITHMETIC[operator], operands, type, span) };
  if (!(operator in COMPARISONS))
    throw new InputError(`the operator ${operator} is not supported`, span);
  if (operator.startsWith('>')) operands.reverse();
  return { type: INT, wiring: builder.apply(COMPARISONS[operator], operands, BIT, span) };
}
