import { type Wiring, constant, constantValue } from '../../model/behaviour/wiring.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import { FALSE, TRUE } from '../builder/builder.ts';
import { aggregate, hasOthers, unconstrained } from './aggregates.ts';
import type { Expression, ExpressionOf } from './ast.ts';
import { compare } from './comparisons.ts';
import { type Call, type Context, operatorsAt } from './context.ts';
import { LOGIC_VALUES } from './metavalues.ts';
import { isRange, refer, scalar, typeOfName } from './names.ts';
import { familyOf, isComparison, isLogical, isShift } from './operators.ts';
import { CHARACTER, STRING } from './standard.ts';
import {
  BITS,
  BOOLEAN,
  LOGIC,
  type Scalar,
  type Type,
  type Value,
  asScalar,
  baseOf,
  bitsFor,
  countingFromOne,
  describe,
  impliedBounds,
  isIndexed,
} from './types.ts';
import { conform, elementType, elementsOf, fits, fromElements } from './values.ts';

/** `expected` is the type that the context asks for, which aggregates and overloaded literals need. */
export function evaluate(node: Expression, context: Context, expected?: Type): Value {
  const { span } = node;
  switch (node.kind) {
    case 'integer':
      return operatorsAt(span, context).whole(node.value);
    case 'real':
      throw new InputError(
        `${Number.isInteger(node.value) ? node.value.toFixed(1) : node.value} is not an integer; floating point is not supported, so use scaled integers`,
        span,
      );
    case 'physical':
      return physical(node, context);
    case 'character':
      return character(node.character, span, context, expected);
    case 'string': {
      const characters = [...node.characters];
      const isText = expected?.kind === 'array' && expected.element.kind === 'enumeration';
      const areBits = characters.every((one) => LOGIC_VALUES.includes(one));
      const type = isText ? expected : areBits || expected?.kind === 'vector' ? BITS : STRING;
      const elements = characters.map((one) =>
        character(one, span, context, elementType(type, span)),
      );
      return fromElements(type, impliedBounds(type, elements.length), elements, span);
    }
    case 'name':
    case 'field':
    case 'apply':
    case 'attribute': {
      const { read, extent } = refer(node, context, 'read', expected);
      context.unit.signals.read(extent, span);
      return read();
    }
    case 'aggregate':
      return aggregate(node, context, expected);
    case 'qualified': {
      const type = typeOfName(node.target, context);
      return conform(evaluate(node.value, context, type), type, span);
    }
    case 'unary': {
      const operand = evaluate(node.operand, context, expected);
      return overloaded(node, [operand], context, expected) ?? operate(node, [operand], context);
    }
    case 'binary':
      return isRange(node) ? misplaced(node) : evaluateBinary(node, context, expected);
    case 'refused':
      throw new InputError(node.reason, span);
    case 'others':
    case 'open':
      return misplaced(node);
  }
}

export function condition(node: Expression, context: Context): Wiring {
  context.unit.clock.testing++;
  const value = evaluate(node, context);
  const isTruth = value.type.kind === 'boolean';
  const converted = isTruth
    ? value
    : (overloaded({ ...node, operator: '??' }, [value], context) ?? value);
  const { type, wiring } = asScalar(converted, node.span);
  context.unit.clock.testing--;
  if (type.kind === 'boolean' || type.kind === 'logic') return wiring;
  throw new InputError(
    `expected a condition, found ${describe(type)}; compare it with a value`,
    node.span,
  );
}

function misplaced({ span }: Expression): never {
  throw new InputError('a range or choice cannot stand here; write one value', span);
}

function physical({ amount, unit, span }: ExpressionOf<'physical'>, context: Context): Scalar {
  const isDeclared = context.scope.find(unit.key) !== undefined;
  const found = isDeclared ? scalar({ kind: 'name', name: unit, span }, context) : undefined;
  const size = found?.type.kind === 'physical' ? constantValue(found.wiring) : undefined;
  if (!found || size === undefined)
    throw new InputError(
      `'${unit.text}' is no unit, as ns is; write an operator or ';' before it`,
      unit.span,
    );
  const exact = typeof amount === 'bigint' ? amount * size : Math.round(amount * Number(size));
  if (exact >= 2 ** 63) throw new InputError('this needs more than 64 bits; write less', span);
  return { type: found.type, wiring: constant(exact) };
}

function character(text: string, span: Span, { scope }: Context, expected?: Type): Scalar {
  const key = `'${text}'`;
  const wanted = expected?.kind === 'array' ? expected.element : expected;
  const within = (type: Type | undefined): Scalar | undefined =>
    type?.kind === 'enumeration' && type.literals.includes(key)
      ? { type, wiring: constant(type.literals.indexOf(key)) }
      : undefined;
  const literal = within(wanted);
  if (literal) return literal;
  if (LOGIC_VALUES.includes(text))
    return { type: LOGIC, wiring: '1H'.includes(text) ? TRUE : FALSE, written: text };
  const declared = scope.find(key);
  const other = (declared?.kind === 'overloads' && declared.literals.at(-1)) || within(CHARACTER);
  if (other && wanted?.kind !== 'logic') return other;
  throw new InputError(`${key} is not a logic value; write '0' or '1'`, span);
}

/** The result of an operator that the source itself defines for these operands, if there is one. */
function overloaded(
  { operator, span }: { operator: string; span: Span },
  values: readonly Value[],
  context: Context,
  expected?: Type,
): Value | undefined {
  const entity = context.scope.find(`"${operator}"`);
  if (entity?.kind !== 'overloads') return undefined;
  const items = values.map(() => ({ choices: [], value: { kind: 'others', span } as const }));
  const call: Call = { kind: 'function', items, values, span, expected };
  return context.unit.call(entity.closures, call, context)?.result;
}

/** Whether its type has to come from the operand beside it. */
export function needsContext(node: Expression, { scope }: Context): boolean {
  if (node.kind !== 'name') return ['aggregate', 'string', 'character'].includes(node.kind);
  const entity = scope.find(node.name.key);
  return entity?.kind === 'overloads' && entity.literals.length > 1;
}

function evaluateBinary(node: ExpressionOf<'binary'>, context: Context, expected?: Type): Value {
  const { operator, span } = node;
  const isRelation = isComparison(operator.replace('?', ''));
  const isSwapped = needsContext(node.left, context) && !needsContext(node.right, context);
  const [leading, trailing] = isSwapped ? [node.right, node.left] : [node.left, node.right];
  const hintFor = (side: Expression, type: Type | undefined): Type | undefined => {
    if (!type || !hasOthers(side)) return type && unconstrained(type);
    return operator === '&' && type.kind === 'array' ? type.element : type;
  };
  const first = evaluate(leading, context, isRelation ? undefined : hintFor(leading, expected));
  if ('wiring' in first && first.type.kind === 'boolean' && /^n?(and|or)$/.test(operator)) {
    // These stop early, which a guard such as `i > 0 and a(i - 1) = x` relies on.
    const kind = operator.endsWith('and') ? 'and' : 'or';
    const right = (): Value => evaluate(trailing, context, BOOLEAN);
    const unneeded = { type: BOOLEAN, wiring: constant(kind === 'or') };
    const both = [
      first,
      context.unit.flow.shortCircuit(kind, first.wiring, span, right) ?? unneeded,
    ];
    return overloaded(node, both, context, expected) ?? operate(node, both, context);
  }
  const beside = operator === '&' && isIndexed(expected) ? expected : first.type;
  const second = evaluate(trailing, context, hintFor(trailing, beside));
  const [left, right] = isSwapped ? [second, first] : [first, second];
  const own = overloaded(node, [left, right], context, expected);
  if (own) return own;
  if (operator === '&') return concatenation([left, right], span, expected);
  return isRelation
    ? compare(operator, left, right, span, context)
    : operate(node, [left, right], context);
}

/** A predefined operator that is no comparison. */
function operate(node: ExpressionOf<'unary' | 'binary'>, values: Value[], context: Context): Value {
  const { operator, span } = node;
  const [{ type }] = values;
  if (type.kind === 'array' && (isLogical(operator) || operator === 'not'))
    throw new InputError(
      `${operator} on a whole array is not supported; apply it to each element in a loop`,
      span,
    );
  const [a, b] = values.map((value) =>
    asScalar(context.unit.metavalues.lowered(value, node), span),
  );
  const operators = operatorsAt(span, context);
  const result = b ? operators.binary(operator, a, b) : operators.unary(operator, a);
  const model = [a, ...(b && operator !== '**' ? [b] : [])].find(
    (one) =>
      one.type.kind === result.type.kind && familyOf(one) === familyOf(result) && baseOf(one.type),
  );
  if (!model || !('base' in model.type)) return result;
  const { base } = model.type;
  const keepsBits = isLogical(operator) || isShift(operator) || operator === 'not';
  if (result.type.kind !== 'vector' || model.type.kind !== 'vector' || !keepsBits)
    return { ...result, type: { ...result.type, base } as Type };
  // The functions of std_logic_1164 number their results from 1, and the predefined ones as their operands.
  const fromOne = countingFromOne(bitsFor(result.type, span).width);
  const bounds = base === 'std_ulogic_vector' ? fromOne : model.type.bounds;
  return { ...result, type: { ...result.type, base, bounds } };
}

function concatenation(sides: readonly Value[], span: Span, expected: Type | undefined): Value {
  const types = sides.map(({ type }) => type);
  const isPartOf = (type: Type, whole: Type): boolean =>
    fits(type, whole) || fits(type, elementType(whole, span));
  const candidates = [
    ...(expected?.kind === 'array' ? [expected] : []),
    ...types.filter((type) => type.kind === 'array'),
    ...types.filter((type) => type.kind === 'vector' && type.family !== 'literal'),
    BITS,
    { kind: 'array', element: types[0] } as const,
  ];
  const whole = candidates.find((one) => types.every((type) => isPartOf(type, one)));
  if (!whole)
    throw new InputError(
      `a ${describe(types[0])} and a ${describe(types[1])} cannot be joined; convert one of them`,
      span,
    );
  const elements = sides.flatMap((side) =>
    fits(side.type, whole)
      ? elementsOf(side, span)
      : [conform(side, elementType(whole, span), span)],
  );
  return fromElements(whole, impliedBounds(whole, elements.length), elements, span);
}
