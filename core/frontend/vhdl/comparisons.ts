import type { Wiring } from '../../model/behaviour/wiring.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import { FALSE, TRUE } from '../builder/builder.ts';
import { type Context, operatorsAt } from './context.ts';
import { hasMetavalue } from './metavalues.ts';
import { familyOf } from './operators.ts';
import {
  BOOLEAN,
  LOGIC,
  type Scalar,
  type Value,
  asScalar,
  bitsFor,
  describe,
  mismatch,
} from './types.ts';
import { fits } from './values.ts';

/** The relational operators, and the matching ones of VHDL-2008, which give a bit. */
export function compare(
  operator: string,
  left: Value,
  right: Value,
  span: Span,
  context: Context,
): Scalar {
  const isMatching = operator.startsWith('?');
  const [plain, type] = isMatching ? [operator.slice(1), LOGIC] : [operator, BOOLEAN];
  if (plain === '=' || plain === '/=') {
    const same = isMatching
      ? matching(asScalar(left, span), asScalar(right, span), span, context)
      : equal(left, right, span, context);
    return { type, wiring: plain === '=' ? same : context.unit.builder.not(same, span) };
  }
  if (left.type.kind === 'array')
    throw new InputError(
      `${operator} on whole arrays is not supported; compare their elements in a loop`,
      span,
    );
  const [a, b] = [left, right].map((side) =>
    asScalar(context.unit.metavalues.lowered(side, { span }), span),
  );
  return { type, wiring: operatorsAt(span, context).binary(plain, a, b).wiring };
}

function equal(left: Value, right: Value, span: Span, context: Context): Wiring {
  const { elaboration } = context.unit;
  if ('elements' in left || 'elements' in right) {
    if (!('elements' in left && 'elements' in right && fits(right.type, left.type)))
      throw mismatch(describe(left.type), right.type, span);
    if (left.elements.length !== right.elements.length) return FALSE;
    return left.elements
      .map((element, position) => equal(element, right.elements[position], span, context))
      .reduce((all, one) => elaboration.builder.and(all, one, span), TRUE);
  }
  const operators = operatorsAt(span, context);
  const areNumbers = operators.isNumber(left) || operators.isNumber(right);
  const { wiring } = operators.binary('=', left, right);
  // The packages of arithmetic read the weak values as 0 and 1.
  if (areNumbers)
    return /[UXZW-]/.test(`${left.written ?? ''}${right.written ?? ''}`) ? FALSE : wiring;
  const lengths = [left, right].map((side) =>
    familyOf(side) ? bitsFor(side.type, span).width : 1,
  );
  if (lengths[0] !== lengths[1])
    elaboration.warn(
      `vectors of ${lengths.join(' and ')} bits are never equal; give them one length`,
      span,
    );
  if (!hasMetavalue(left) && !hasMetavalue(right)) return wiring;
  const [a, b] = [left, right].map(({ written }) => written?.replace(/[01]/g, '.'));
  return a === b ? wiring : FALSE;
}

function matching(left: Scalar, right: Scalar, span: Span, context: Context): Wiring {
  const operators = operatorsAt(span, context);
  // This also refuses operands of different kinds.
  const { wiring } = operators.binary('=', left, right);
  if (left.type.kind === 'integer' || right.type.kind === 'integer') return wiring;
  const [a, b] = [left, right].map(({ type }) => bitsFor(type, span).width);
  if (a === b) return context.unit.metavalues.match(left, right, span);
  const areNumbers = operators.isNumber(left) || operators.isNumber(right);
  if (areNumbers && !hasMetavalue(left) && !hasMetavalue(right)) return wiring;
  throw mismatch(describe(left.type), right.type, span);
}
