import type { Clocking } from '../../model/behaviour.ts';
import { InputError } from '../../model/errors.ts';
import { type Wiring, constant, constantValue } from '../../model/wiring.ts';
import { NotConstant } from '../source-loop.ts';
import type { Association, Expression, ExpressionOf } from './ast.ts';
import { callBuiltin, isBuiltin } from './builtins.ts';
import { type Context, type Entity, type Reference, entityNamed, operatorsAt } from './context.ts';
import { integerFromReals } from './reals.ts';
import { References } from './references.ts';
import {
  BOOLEAN,
  type Bounds,
  type Scalar,
  type Type,
  type Value,
  asScalar,
  boundsOf,
  extremes,
  lengthOf,
  mismatch,
} from './types.ts';
import { conform, fits, reinterpret } from './values.ts';

type Access = 'read' | 'write';

/** What a name stands for, with any indices, slices, fields, calls, conversions and attributes in it. */
export function refer(
  node: Expression,
  context: Context,
  access: Access,
  expected?: Type,
): Reference {
  const entity = entityNamed(node, context);
  if (entity && 'refer' in entity) return entity.refer(access, node.span);
  if (entity?.kind === 'type') throw new InputError('this is a type; write a value', node.span);
  if (entity) {
    const literal =
      entity.literals.findLast(({ type }) => !expected || fits(type, expected)) ??
      entity.literals.at(-1);
    return fixed(literal ?? called(entity, [], node, context));
  }
  switch (node.kind) {
    case 'field':
      return new References(context, node.span).field(
        refer(node.target, context, access),
        node.name,
      );
    case 'attribute':
      return fixed(attributeValue(node, context));
    case 'apply':
      return application(node, context, access);
    default:
      return fixed(context.unit.evaluate(node, context, expected));
  }
}

function fixed(value: Value): Reference {
  return { type: value.type, read: () => value };
}

export function scalar(node: Expression, context: Context, expected?: Type): Scalar {
  return asScalar(context.unit.evaluate(node, context, expected), node.span);
}

/** An integer, or the position of an enumeration's value. */
export function discrete(node: Expression, context: Context): Scalar {
  const value = scalar(node, context);
  if (['integer', 'enumeration', 'boolean'].includes(value.type.kind)) return value;
  throw mismatch('an integer', value.type, node.span);
}

export function constantOf(node: Expression, context: Context, advice: string): bigint {
  const value = constantValue(discrete(node, context).wiring);
  if (value === undefined)
    throw new NotConstant(`this value depends on data; ${advice}`, node.span);
  return value;
}

export function isRange(node: Expression): boolean {
  if (node.kind === 'attribute') return node.name.key.endsWith('range');
  return node.kind === 'binary' && (node.operator === 'to' || node.operator === 'downto');
}

/** Whether it is a range, or a type's name that stands for one. */
export function givesRange(node: Expression, context: Context): boolean {
  return (
    isRange(node) || (node.kind === 'name' && context.scope.find(node.name.key)?.kind === 'type')
  );
}

export function rangeOf(node: Expression, context: Context): Bounds {
  if (node.kind === 'binary' && isRange(node)) {
    const [left, right] = [node.left, node.right].map((bound) =>
      constantOf(bound, context, 'write constant bounds'),
    );
    return { left, right, descending: node.operator === 'downto' };
  }
  if (node.kind === 'apply' && node.target.kind === 'attribute')
    return attributeBounds(node.target, context, node.items);
  return node.kind === 'attribute'
    ? attributeBounds(node, context)
    : boundsOf(typeOfName(node, context), node.span);
}

/** The bounds that an attribute is about: of the first dimension, unless it names another. */
function attributeBounds(
  { target, name, span }: ExpressionOf<'attribute'>,
  context: Context,
  items: readonly Association[] = [],
): Bounds {
  let type = typeOfName(target, context);
  for (
    let deeper = items.length > 0 ? constantOf(items[0].value, context, 'write a constant') : 1n;
    deeper > 1n;
    deeper--
  )
    if (type.kind === 'array') type = type.element;
  const { left, right, descending } = boundsOf(type, span);
  return name.key === 'reverse_range'
    ? { left: right, right: left, descending: !descending }
    : { left, right, descending };
}

export function positional(node: ExpressionOf<'apply'>, count = node.items.length): Expression[] {
  if (node.items.length !== count)
    throw new InputError('write one item in these brackets', node.span);
  if (node.items.some(({ choices }) => choices.length > 0))
    throw new InputError(
      'names cannot be given in these brackets; write the items in order',
      node.span,
    );
  return node.items.map(({ value }) => value);
}

/** The type that a name stands for, or the type of the object that it stands for. */
export function typeOfName(node: Expression, context: Context): Type {
  const entity = entityNamed(node, context);
  if (entity?.kind === 'type') return entity.type;
  return refer(node, context, 'write').type;
}

function called(
  entity: Extract<Entity, { kind: 'overloads' }>,
  items: readonly Association[],
  { span }: Expression,
  context: Context,
): Value {
  const result = context.unit.call(
    entity.closures,
    { kind: 'function', items, span },
    context,
  )?.result;
  if (result) return result;
  throw new InputError(
    'no function of this name takes these arguments; check their number and types',
    span,
  );
}

function application(node: ExpressionOf<'apply'>, context: Context, access: Access): Reference {
  const { target, span, items } = node;
  if (target.kind === 'attribute') return fixed(attributeValue(target, context, items));
  const key = 'name' in target ? target.name.key : '';
  const edge = /^(rising|falling)_edge$/.exec(key)?.[1] as Clocking['edge'] | undefined;
  if (edge && !context.scope.find(key)) {
    const { port } = refer(positional(node, 1)[0], context, 'read');
    return fixed({ type: BOOLEAN, wiring: context.unit.clock.event(port, span, edge) });
  }
  const builtin = (): Reference => {
    const operands = positional(node).map((operand) => scalar(operand, context));
    return fixed(callBuiltin(key, { operators: operatorsAt(span, context), operands, span }));
  };
  if (isBuiltin(key) && !context.scope.find(key)) return builtin();
  const entity = entityNamed(target, context);
  if (entity?.kind === 'type') {
    const [operand] = positional(node, 1);
    const rounded = integerFromReals(operand, (part) =>
      constantOf(part, context, 'floating point is only for constants'),
    );
    const value =
      rounded === undefined
        ? context.unit.evaluate(operand, context)
        : operatorsAt(span, context).integer(constant(rounded));
    return fixed(converted(value, entity.type, node));
  }
  if (entity?.kind === 'overloads') {
    if (!isBuiltin(key)) return fixed(called(entity, items, node, context));
    const own = context.unit.call(
      entity.closures,
      { kind: 'function', items, span },
      context,
    )?.result;
    return own ? fixed(own) : builtin();
  }
  return positional(node).reduce(
    (whole, index) => {
      const references = new References(context, index.span);
      return givesRange(index, context)
        ? references.slice(whole, rangeOf(index, context))
        : references.element(whole, discrete(index, context).wiring);
    },
    refer(target, context, access),
  );
}

function converted(value: Value, type: Type, { span }: Expression): Value {
  if (type.kind !== 'vector' || value.type.kind !== 'vector') return conform(value, type, span);
  const renamed = { kind: 'vector', family: type.family, bounds: value.type.bounds } as const;
  return conform(reinterpret(asScalar(value, span), renamed, span), type, span);
}

function attributeValue(
  node: ExpressionOf<'attribute'>,
  context: Context,
  items: readonly Association[] = [],
): Scalar {
  const { target, name, span } = node;
  if (name.key === 'event' || name.key === 'stable') {
    const { clock, elaboration } = context.unit;
    const event = clock.event(refer(target, context, 'read').port, span);
    return {
      type: BOOLEAN,
      wiring: name.key === 'event' ? event : elaboration.builder.not(event, span),
    };
  }
  const operators = operatorsAt(span, context);
  const type = typeOfName(target, context);
  const own = (wiring: Wiring): Scalar =>
    type.kind === 'enumeration' || type.kind === 'boolean'
      ? { type, wiring }
      : operators.integer(wiring);
  const argument = (): Wiring => {
    if (items.length !== 1)
      throw new InputError(`write one value in brackets after '${name.text}`, span);
    return scalar(items[0].value, context, type).wiring;
  };
  const stepped = (by: bigint) => (): Scalar =>
    own(context.unit.elaboration.builder.exactly('add', argument(), constant(by), span));
  const bounds = (): Bounds => attributeBounds(node, context, items);
  const attributes: Record<string, () => Scalar> = {
    left: () => own(constant(bounds().left)),
    right: () => own(constant(bounds().right)),
    low: () => own(constant(extremes(bounds()).min)),
    high: () => own(constant(extremes(bounds()).max)),
    length: () => operators.integer(constant(BigInt(lengthOf(bounds())))),
    ascending: () => ({ type: BOOLEAN, wiring: constant(BigInt(!bounds().descending)) }),
    pos: () => operators.integer(argument()),
    val: () => own(argument()),
    succ: stepped(1n),
    pred: stepped(-1n),
  };
  if (Object.hasOwn(attributes, name.key)) return attributes[name.key]();
  throw new InputError(
    `'${name.text} is not supported here; use one of ${Object.keys(attributes).join(', ')}`,
    name.span,
  );
}
