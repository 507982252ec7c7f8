import { range } from '../../model/collections.ts';
import { InputError, type Span } from '../../model/errors.ts';
import { type Bit, type Wiring, constant, constantValue, fromBits } from '../../model/wiring.ts';
import type { Expression, ExpressionOf } from './ast.ts';
import { callBuiltin, isBuiltin } from './builtins.ts';
import { ADVICE, type Context, entityOf, operatorsAt } from './context.ts';
import {
  type Bounds,
  LOGIC,
  type Scalar,
  type Type,
  type Value,
  asScalar,
  boundsOf,
  describe,
  extremes,
  lengthOf,
  mismatch,
  positionOf,
} from './types.ts';
import { conform, elementType, elementsOf, fromElements, load, reinterpret } from './values.ts';

/** The part of a vector or an array that an index or a slice names. */
export interface Selection {
  readonly position: number;
  /** A slice's bounds; absent for a single element. */
  readonly bounds?: Bounds;
}

/** `expected` is the type that the context asks for, which only aggregates need. */
export function evaluate(node: Expression, context: Context, expected?: Type): Value {
  const operators = operatorsAt(node.span, context);
  switch (node.kind) {
    case 'integer':
      return operators.integer(constant(node.value));
    case 'character':
      return { type: LOGIC, wiring: fromBits([bitFor(node.character, node.span)], false) };
    case 'string': {
      const bits = [...node.characters].reverse().map((character) => bitFor(character, node.span));
      if (bits.length === 0)
        throw new InputError('this string is empty; write at least one bit', node.span);
      return operators.vector('literal', bits.length, fromBits(bits, false));
    }
    case 'name': {
      const entity = entityOf(node.name, context);
      if (entity.kind === 'value') return entity.value;
      if (entity.kind === 'variable') return load(entity.place, context, node.span);
      const advice =
        entity.kind === 'type'
          ? 'is a type; write a value'
          : 'is an output; keep its value in a variable';
      throw new InputError(`'${node.name.text}' ${advice}`, node.span);
    }
    case 'aggregate':
      return evaluateAggregate(node, context, expected);
    case 'apply':
      return evaluateApplication(node, context);
    case 'attribute':
      return operators.integer(constant(attributeValue(node, context)));
    case 'qualified': {
      const type = typeOfName(node.target, context);
      return conform(evaluate(node.value, context, type), type, node.span);
    }
    case 'unary':
      return operators.unary(node.operator, scalar(node.operand, context));
    case 'binary':
      return isRange(node) ? misplaced(node) : evaluateBinary(node, context, expected);
    case 'others':
      return misplaced(node);
  }
}

export function scalar(node: Expression, context: Context, expected?: Type): Scalar {
  return asScalar(evaluate(node, context, expected), node.span);
}

export function condition(node: Expression, context: Context): Wiring {
  const { type, wiring } = scalar(node, context);
  if (type.kind === 'boolean' || type.kind === 'logic') return wiring;
  throw new InputError(
    `expected a condition, found ${describe(type)}; compare it with a value`,
    node.span,
  );
}

export function constantOf(node: Expression, context: Context, advice: string): bigint {
  const { type, wiring } = scalar(node, context);
  if (type.kind !== 'integer') throw mismatch('an integer', type, node.span);
  const value = constantValue(wiring);
  if (value === undefined) throw new InputError(`this value depends on data; ${advice}`, node.span);
  return value;
}

export function isRange(node: Expression): boolean {
  if (node.kind === 'attribute') return node.name.key.endsWith('range');
  return node.kind === 'binary' && (node.operator === 'to' || node.operator === 'downto');
}

export function rangeOf(
  node: Expression,
  context: Context,
  advice = 'write constant bounds',
): Bounds {
  if (node.kind === 'binary' && isRange(node)) {
    const [left, right] = [node.left, node.right].map((bound) =>
      constantOf(bound, context, advice),
    );
    return { left, right, descending: node.operator === 'downto' };
  }
  if (node.kind !== 'attribute') return boundsOf(typeOfName(node, context), node.span);
  const { left, right, descending } = boundsOf(typeOfName(node.target, context), node.span);
  return node.name.key === 'range'
    ? { left, right, descending }
    : { left: right, right: left, descending: !descending };
}

export function select(node: ExpressionOf<'apply'>, from: Type, context: Context): Selection {
  elementType(from, node.span);
  const [index] = positional(node, 1);
  const outer = boundsOf(from, node.span);
  if (!isRange(index)) {
    const value = constantOf(index, context, 'index with a constant or a loop counter');
    return { position: positionOf(value, outer, index.span) };
  }
  const bounds = rangeOf(index, context);
  if (bounds.descending !== outer.descending) {
    throw new InputError(
      `this slice runs the wrong way; write ${outer.descending ? 'downto' : 'to'}`,
      index.span,
    );
  }
  if (lengthOf(bounds) > 0) positionOf(bounds.right, outer, index.span);
  return {
    position: lengthOf(bounds) > 0 ? positionOf(bounds.left, outer, index.span) : 0,
    bounds,
  };
}

export function selected(whole: Value, { position, bounds }: Selection, span: Span): Value {
  const elements = elementsOf(whole, span);
  if (!bounds) return elements[position];
  return fromElements(
    whole.type,
    bounds,
    elements.slice(position, position + lengthOf(bounds)),
    span,
  );
}

export function positional(node: ExpressionOf<'apply'>, count = node.items.length): Expression[] {
  if (node.items.length !== count)
    throw new InputError('write one item in these brackets', node.span);
  if (node.items.some(({ choices }) => choices.length > 0)) {
    throw new InputError('named arguments are not supported; write them in order', node.span);
  }
  return node.items.map(({ value }) => value);
}

/** The type that a name stands for, or the type of the object that it stands for. */
function typeOfName(node: Expression, context: Context): Type {
  const entity = node.kind === 'name' ? entityOf(node.name, context) : undefined;
  if (entity?.kind === 'type') return entity.type;
  return entity?.kind === 'output' ? entity.place.type : evaluate(node, context).type;
}

function misplaced({ span }: Expression): never {
  throw new InputError('a range or choice cannot stand here; write one value', span);
}

function bitFor(character: string, span: Span): Bit {
  if (character === '0' || character === '1') return character === '1' ? 1 : 0;
  throw new InputError(`'${character}' cannot be synthesised; write '0' or '1'`, span);
}

function evaluateBinary(node: ExpressionOf<'binary'>, context: Context, expected?: Type): Value {
  const operators = operatorsAt(node.span, context);
  if (node.operator === '&' && expected?.kind === 'array') {
    const elements = [node.left, node.right].flatMap((side) => {
      const value = evaluate(side, context, side.kind === 'binary' ? expected : undefined);
      return 'elements' in value ? value.elements : [value];
    });
    return fromElements(expected, counting(elements.length), elements, node.span);
  }
  const left = scalar(node.left, context);
  // On booleans these stop early, which a guard such as `i > 0 and a(i - 1) = x` relies on.
  const decisive = node.operator === 'and' ? 0n : node.operator === 'or' ? 1n : undefined;
  if (
    left.type.kind === 'boolean' &&
    decisive !== undefined &&
    constantValue(left.wiring) === decisive
  )
    return left;
  return operators.binary(node.operator, left, scalar(node.right, context, left.type));
}

function counting(length: number): Bounds {
  return { left: 0n, right: BigInt(length - 1), descending: false };
}

function evaluateApplication(node: ExpressionOf<'apply'>, context: Context): Value {
  const { target, span } = node;
  const key = target.kind === 'name' ? target.name.key : '';
  const entity = context.scope.find(key);
  if (!entity && isBuiltin(key)) {
    const operands = positional(node).map((operand) => scalar(operand, context));
    return callBuiltin(key, { operators: operatorsAt(span, context), operands, span });
  }
  if (entity?.kind !== 'type') {
    const whole = evaluate(target, context);
    return selected(whole, select(node, whole.type, context), span);
  }
  const value = scalar(positional(node, 1)[0], context);
  if (entity.type.kind !== 'vector' || value.type.kind !== 'vector')
    return conform(value, entity.type, span);
  const converted = reinterpret(value, { ...value.type, family: entity.type.family }, span);
  return conform(converted, entity.type, span);
}

function attributeValue(
  { target, name, span }: ExpressionOf<'attribute'>,
  context: Context,
): bigint {
  const advice = ADVICE.get(name.key);
  if (advice) throw new InputError(advice, span);
  const bounds = boundsOf(typeOfName(target, context), span);
  const { min, max } = extremes(bounds);
  const values = {
    left: bounds.left,
    right: bounds.right,
    low: min,
    high: max,
    length: BigInt(lengthOf(bounds)),
  };
  if (Object.hasOwn(values, name.key)) return values[name.key as keyof typeof values];
  throw new InputError(
    `'${name.text} is not supported here; use one of ${Object.keys(values).join(', ')}`,
    name.span,
  );
}

function evaluateAggregate(
  node: ExpressionOf<'aggregate'>,
  context: Context,
  expected?: Type,
): Value {
  const { items, span } = node;
  if (!expected)
    throw new InputError("this aggregate's type is unknown; qualify it, as in word'(…)", span);
  const element = elementType(expected, span);
  const bounds = 'bounds' in expected && expected.bounds ? expected.bounds : counting(items.length);
  const elements = Array<Value | undefined>(lengthOf(bounds)).fill(undefined);
  const positionsOf = (choice: Expression): number[] => {
    if (choice.kind === 'others')
      return range(elements.length).filter((position) => !elements[position]);
    if (!isRange(choice))
      return [
        positionOf(constantOf(choice, context, 'write a constant index'), bounds, choice.span),
      ];
    const chosen = rangeOf(choice, context);
    return range(lengthOf(chosen)).map((offset) =>
      positionOf(extremes(chosen).min + BigInt(offset), bounds, choice.span),
    );
  };
  items.forEach(({ choices, value }, index) => {
    const given = conform(evaluate(value, context, element), element, value.span);
    for (const position of choices.length > 0 ? choices.flatMap(positionsOf) : [index])
      elements[position] = given;
  });
  if (elements.length !== lengthOf(bounds) || !elements.every((one) => one !== undefined)) {
    throw new InputError(
      `write exactly ${lengthOf(bounds)} elements, or end with others => …`,
      span,
    );
  }
  return fromElements(expected, bounds, elements, span);
}
