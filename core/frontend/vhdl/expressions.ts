import { range } from '../../model/collections.ts';
import { InputError, type Span } from '../../model/errors.ts';
import { BIT } from '../../model/integers.ts';
import { type Bit, type Wiring, constant, fromBits } from '../../model/wiring.ts';
import { FALSE, TRUE } from '../builder.ts';
import type { Expression, ExpressionOf } from './ast.ts';
import { type Context, operatorsAt } from './context.ts';
import { constantOf, givesRange, isRange, rangeOf, refer, scalar, typeOfName } from './names.ts';
import { isComparison } from './operators.ts';
import {
  BOOLEAN,
  type Bounds,
  LOGIC,
  type RecordType,
  type Type,
  type Value,
  asScalar,
  counting,
  describe,
  extremes,
  lengthOf,
  positionOf,
} from './types.ts';
import { conform, elementType, fits, fromElements, scalarsOf } from './values.ts';

/** `expected` is the type that the context asks for, which aggregates and overloaded literals need. */
export function evaluate(node: Expression, context: Context, expected?: Type): Value {
  const operators = operatorsAt(node.span, context);
  switch (node.kind) {
    case 'integer':
      return operators.integer(constant(node.value));
    case 'real':
      throw new InputError(
        `${node.value} is not an integer; floating point is not supported, so use scaled integers`,
        node.span,
      );
    case 'character': {
      const position =
        expected?.kind === 'enumeration'
          ? expected.literals.indexOf(`'${node.character.toLowerCase()}'`)
          : -1;
      if (expected && position >= 0) return { type: expected, wiring: constant(BigInt(position)) };
      return { type: LOGIC, wiring: fromBits([bitFor(node.character, node.span)], false) };
    }
    case 'string': {
      const bits = [...node.characters].reverse().map((character) => bitFor(character, node.span));
      if (bits.length === 0)
        throw new InputError('this string is empty; write at least one bit', node.span);
      const { wiring } = operators.vector('literal', bits.length, fromBits(bits, false));
      return { type: { kind: 'vector', family: 'literal', bounds: counting(bits.length) }, wiring };
    }
    case 'name':
    case 'field':
    case 'apply':
    case 'attribute':
      return refer(node, context, 'read', expected).read();
    case 'aggregate':
      if (!expected)
        throw new InputError(
          "this aggregate's type is unknown; qualify it, as in word'(…)",
          node.span,
        );
      return expected.kind === 'record'
        ? recordAggregate(node, expected, context)
        : arrayAggregate(node, expected, context);
    case 'qualified': {
      const type = typeOfName(node.target, context);
      return conform(evaluate(node.value, context, type), type, node.span);
    }
    case 'unary': {
      const operand = evaluate(node.operand, context, expected);
      return (
        overloaded(node, [operand], context) ??
        operators.unary(node.operator, asScalar(operand, node.span))
      );
    }
    case 'binary':
      return isRange(node) ? misplaced(node) : evaluateBinary(node, context, expected);
    case 'others':
      return misplaced(node);
  }
}

export function condition(node: Expression, context: Context): Wiring {
  context.unit.clock.testing++;
  const { type, wiring } = scalar(node, context);
  context.unit.clock.testing--;
  if (type.kind === 'boolean' || type.kind === 'logic') return wiring;
  throw new InputError(
    `expected a condition, found ${describe(type)}; compare it with a value`,
    node.span,
  );
}

/** A literal with an unknown in it equals no value that hardware can have. */
export function hasUnknown(node: Expression): boolean {
  return /[^01]/.test(
    node.kind === 'string' ? node.characters : node.kind === 'character' ? node.character : '',
  );
}

function misplaced({ span }: Expression): never {
  throw new InputError('a range or choice cannot stand here; write one value', span);
}

/** An unknown leaves the choice to synthesis. */
function bitFor(character: string, span: Span): Bit {
  if ('01LHXUW-'.includes(character)) return '1H'.includes(character) ? 1 : 0;
  throw new InputError(`'${character}' cannot be synthesised; write '0' or '1'`, span);
}

/** The result of an operator that the source itself defines for these operands, if there is one. */
function overloaded(
  { operator, span }: ExpressionOf<'unary' | 'binary'>,
  values: readonly Value[],
  context: Context,
): Value | undefined {
  const entity = context.scope.find(`"${operator}"`);
  if (entity?.kind !== 'overloads') return undefined;
  const items = values.map(() => ({ choices: [], value: { kind: 'others', span } as const }));
  return context.unit.call(entity.closures, { kind: 'function', items, values, span }, context)
    ?.result;
}

function evaluateBinary(node: ExpressionOf<'binary'>, context: Context, expected?: Type): Value {
  const { operator, span } = node;
  if (operator === '&') return concatenation(node, context, expected);
  const { flow, builder } = context.unit.elaboration;
  const left = evaluate(node.left, context, isComparison(operator) ? undefined : expected);
  const evaluateRight = (): Value => evaluate(node.right, context, left.type);
  if (
    'wiring' in left &&
    left.type.kind === 'boolean' &&
    (operator === 'and' || operator === 'or')
  ) {
    // On booleans these stop early, which a guard such as `i > 0 and a(i - 1) = x` relies on.
    let right: Value = { type: BOOLEAN, wiring: operator === 'and' ? FALSE : TRUE };
    const arms = [(): void => void (right = evaluateRight()), (): void => undefined];
    flow.branch(
      left.wiring,
      span,
      ...((operator === 'and' ? arms : arms.reverse()) as [() => void, () => void]),
    );
    return operatorsAt(span, context).binary(operator, left, asScalar(right, span));
  }
  const right = evaluateRight();
  const own = overloaded(node, [left, right], context);
  if (own) return own;
  if (operator !== '=' && operator !== '/=')
    return operatorsAt(span, context).binary(operator, asScalar(left, span), asScalar(right, span));
  if (left.type.kind !== 'enumeration' && [node.left, node.right].some(hasUnknown))
    return { type: BOOLEAN, wiring: operator === '=' ? FALSE : TRUE };
  if ('wiring' in left)
    return operatorsAt(span, context).binary(operator, left, asScalar(right, span));
  const others = scalarsOf(conform(right, left.type, span));
  const equal = scalarsOf(left)
    .map(({ wiring }, index) => builder.apply('eq', [wiring, others[index].wiring], BIT, span))
    .reduce((all, one) => builder.apply('and', [all, one], BIT, span), TRUE);
  return { type: BOOLEAN, wiring: operator === '=' ? equal : builder.not(equal, span) };
}

function concatenation(node: ExpressionOf<'binary'>, context: Context, expected?: Type): Value {
  const { span } = node;
  const open =
    expected?.kind === 'array' || expected?.kind === 'vector'
      ? { ...expected, bounds: undefined }
      : undefined;
  const isPart = (side: Expression): boolean =>
    side.kind === 'aggregate' || (side.kind === 'binary' && side.operator === '&');
  const [left, right] = [node.left, node.right].map((side) =>
    evaluate(side, context, isPart(side) ? open : undefined),
  );
  const array = [left.type, right.type].find(({ kind }) => kind === 'array') ?? open;
  if (array?.kind !== 'array')
    return operatorsAt(span, context).binary('&', asScalar(left, span), asScalar(right, span));
  const elements = [left, right].flatMap((side) =>
    'elements' in side && fits(side.type, array) ? side.elements : [side],
  );
  return fromElements(array, counting(elements.length), elements, span);
}

function recordAggregate(
  { items, span }: ExpressionOf<'aggregate'>,
  type: RecordType,
  context: Context,
): Value {
  const elements = type.fields.map((field, position) => {
    const names = (choice: Expression): boolean =>
      choice.kind === 'others' || (choice.kind === 'name' && choice.name.key === field.key);
    const item = items.find(({ choices }, index) =>
      choices.length === 0 ? index === position : choices.some(names),
    );
    if (!item)
      throw new InputError(
        `this aggregate leaves out the field ${field.text}; give it a value`,
        span,
      );
    return conform(evaluate(item.value, context, field.type), field.type, item.value.span);
  });
  return { type, elements };
}

function arrayAggregate(
  { items, span }: ExpressionOf<'aggregate'>,
  expected: Type,
  context: Context,
): Value {
  const element = elementType(expected, span);
  const rangeFor = (choice: Expression): Bounds => {
    if (givesRange(choice, context)) return rangeOf(choice, context);
    const index = constantOf(choice, context, 'write a constant index');
    return { left: index, right: index, descending: false };
  };
  const named = items.flatMap(({ choices }) => choices);
  const isClosed = named.length > 0 && named.every(({ kind }) => kind !== 'others');
  const stated = 'bounds' in expected ? expected.bounds : undefined;
  // Without `others`, the choices give the bounds.
  const bounds = isClosed
    ? spanning(named.map(rangeFor), stated?.descending)
    : (stated ?? counting(items.length));
  const elements = Array<Value | undefined>(lengthOf(bounds)).fill(undefined);
  const positionsOf = (choice: Expression): number[] => {
    if (choice.kind === 'others')
      return range(elements.length).filter((position) => !elements[position]);
    const chosen = rangeFor(choice);
    return range(lengthOf(chosen)).map((offset) =>
      positionOf(extremes(chosen).min + BigInt(offset), bounds, choice.span),
    );
  };
  items.forEach(({ choices, value }, index) => {
    const given = conform(evaluate(value, context, element), element, value.span);
    for (const position of choices.length > 0 ? choices.flatMap(positionsOf) : [index])
      elements[position] = given;
  });
  if (elements.length !== lengthOf(bounds) || !elements.every((one) => one !== undefined))
    throw new InputError(
      `write exactly ${lengthOf(bounds)} elements, or end with others => …`,
      span,
    );
  return fromElements(expected, bounds, elements, span);
}

function spanning(ranges: readonly Bounds[], descending = false): Bounds {
  const min = ranges.map((one) => extremes(one).min).reduce((a, b) => (b < a ? b : a));
  const max = ranges.map((one) => extremes(one).max).reduce((a, b) => (b > a ? b : a));
  return descending ? { left: max, right: min, descending } : { left: min, right: max, descending };
}
