import { type Wiring, constant, constantValue } from '../../model/behaviour/wiring.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import { Scope } from '../builder/scope.ts';
import { NotConstant } from '../builder/source-loop.ts';
import type { Association, Expression, ExpressionOf } from './ast.ts';
import { callBuiltin, inBuiltinOrder, isBuiltin } from './builtins.ts';
import type { Edge } from './clock.ts';
import {
  type Access,
  type Call,
  type Closure,
  type Context,
  type Reference,
  entityNamed,
  fixed,
  operatorsAt,
  scopeNamed,
  valueWithin,
} from './context.ts';
import { hasMetavalue } from './metavalues.ts';
import { isOperator } from './operators.ts';
import { integerFromReals } from './reals.ts';
import { References } from './references.ts';
import { REASONS } from './refusals.ts';
import { nodesOfKind, rootOf } from './syntax-tree.ts';
import {
  BOOLEAN,
  type Bounds,
  type Scalar,
  type Type,
  type Value,
  asScalar,
  baseOf,
  boundsOf,
  extremes,
  isIndexed,
  lengthOf,
  mismatch,
} from './types.ts';
import { conform, elementType, fits, reinterpret } from './values.ts';

const EDGE = /^(rising|falling)_edge$/;
const TEXT_ATTRIBUTES = ['image', 'value', 'simple_name', 'path_name', 'instance_name'];
const SIGNAL_ATTRIBUTES =
  /^(stable|delayed|quiet|transaction|active|last_(event|active|value)|driving(_value)?)$/;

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
    const call: Call = { kind: 'function', items: [], span: node.span, expected };
    return fixed(literal ?? called(entity.closures, call, context));
  }
  switch (node.kind) {
    case 'field': {
      const whole = refer(node.target, context, access);
      return new References(context, node.span).field(whole, node.name);
    }
    case 'attribute':
      return fixed(attributeValue(node, context));
    case 'apply':
      return application(node, context, access, expected);
    default:
      return fixed(context.unit.evaluate(node, context, expected));
  }
}

export function scalar(node: Expression, context: Context, expected?: Type): Scalar {
  return asScalar(context.unit.evaluate(node, context, expected), node.span);
}

/** An integer, or the position of an enumeration's value. */
export function discrete(node: Expression, context: Context): Scalar {
  const value = scalar(node, context);
  if (['integer', 'enumeration', 'boolean'].includes(value.type.kind)) return value;
  if (baseOf(value.type) === 'bit') return value;
  throw mismatch('an integer', value.type, node.span);
}

export function constantOf(node: Expression, context: Context, advice: string): bigint {
  const value = constantValue(discrete(node, context).wiring);
  if (value === undefined)
    throw new NotConstant(`this value depends on data; ${advice}`, node.span);
  return value;
}

export function isRange(node: Expression): boolean {
  if (node.kind === 'apply') return node.target.kind === 'attribute' && isRange(node.target);
  if (node.kind === 'attribute') return ['range', 'reverse_range'].includes(node.name.key);
  return node.kind === 'binary' && (node.operator === 'to' || node.operator === 'downto');
}

/** Whether it is a range, or a type's name that stands for one. */
export function givesRange(node: Expression, context: Context): boolean {
  if (node.kind === 'name') return context.scope.find(node.name.key)?.kind === 'type';
  return isRange(node) || (node.kind === 'field' && entityNamed(node, context)?.kind === 'type');
}

/** What a range of this type counts, as `Bounds.of` has it. */
export function countedBy(type: Type): Type | undefined {
  return type.kind === 'integer' || isIndexed(type) ? undefined : type;
}

export function rangeOf(node: Expression, context: Context): Bounds {
  if (node.kind === 'binary' && isRange(node)) {
    const ends = [node.left, node.right].map((bound) => discrete(bound, context));
    const [left, right] = ends.map(({ wiring }) => constantValue(wiring));
    if (left === undefined || right === undefined)
      throw new NotConstant(
        'this value depends on data; write constant bounds',
        (left === undefined ? node.left : node.right).span,
      );
    return { left, right, descending: node.operator === 'downto', of: countedBy(ends[0].type) };
  }
  if (node.kind === 'apply' && node.target.kind === 'attribute')
    return attributeBounds(node.target, context, node.items);
  return node.kind === 'attribute'
    ? attributeBounds(node, context)
    : rangeOfType(typeOfName(node, context), node.span);
}

function rangeOfType(type: Type, span: Span): Bounds {
  const bounds = boundsOf(type, span);
  return { ...bounds, of: countedBy(type) ?? bounds.of };
}

/** The bounds that an attribute is about: of the first dimension, unless it names another. */
function attributeBounds(
  { target, name, span }: ExpressionOf<'attribute'>,
  context: Context,
  items: readonly Association[] = [],
): Bounds {
  let type = typeOfName(target, context);
  const dimension = items.length > 0 ? constantOf(items[0].value, context, 'write a constant') : 1n;
  for (let at = 1n; at < dimension && type.kind === 'array'; at++) type = type.element;
  const bounds = rangeOfType(type, span);
  const { left, right, descending } = bounds;
  return name.key === 'reverse_range'
    ? { ...bounds, left: right, right: left, descending: !descending }
    : bounds;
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
  if (node.kind === 'attribute' && namesType(node)) {
    const type = typeOfName(node.target, context);
    if (node.name.key === 'element') return elementType(type, node.span);
    if (node.name.key === 'subtype') return type;
    throw new InputError("'base is not supported; write the name of that type", node.name.span);
  }
  return refer(node, context, 'inspect').type;
}

function namesType(node: Expression): boolean {
  return node.kind === 'attribute' && ['subtype', 'element', 'base'].includes(node.name.key);
}

function called(closures: readonly Closure[], call: Call, context: Context): Value {
  const result = context.unit.call(closures, call, context)?.result;
  if (result) return result;
  throw new InputError(
    'no function of this name takes these arguments; check their number and types',
    call.span,
  );
}

function application(
  node: ExpressionOf<'apply'>,
  context: Context,
  access: Access,
  expected: Type | undefined,
): Reference {
  const { target, span, items } = node;
  const { unit } = context;
  if (namesType(target)) return fixed(conversion(node, typeOfName(target, context), context));
  if (target.kind === 'attribute') return fixed(attributeValue(target, context, items));
  const home = target.kind === 'field' ? scopeNamed(target.target, context) : context.scope;
  const key = home && 'name' in target ? target.name.key : '';
  const own = home?.find(key);
  const call: Call = { kind: 'function', items, span, expected };
  const isPredefined = key.startsWith('"') || isBuiltin(key) || EDGE.test(key);
  if (isPredefined && (!own || own.kind === 'overloads')) {
    const result = own && unit.call(own.closures, call, context)?.result;
    if (result) return fixed(result);
    // A name such as ieee.numeric_std."+" is how an overload gets at the operator that it hides.
    return fixed(predefined(key, node, context, home === unit.standard));
  }
  const entity = entityNamed(target, context);
  if (entity?.kind === 'type') return fixed(conversion(node, entity.type, context));
  const takesNone = ({ subprogram }: Closure): boolean => subprogram.parameters.length === 0;
  if (entity?.kind === 'overloads' && !entity.closures.every(takesNone))
    return fixed(called(entity.closures, call, context));
  return positional(node).reduce(
    (whole, index) => {
      const part = indexed(whole, index, context);
      // A process drives all that its longest static prefix names, whichever elements it comes to assign.
      const drivesAll = access === 'write' && whole.extent && !isStatic(index, context);
      return drivesAll ? { ...part, extent: { ...whole.extent, isComputed: true } } : part;
    },
    refer(target, context, access),
  );
}

function indexed(whole: Reference, index: Expression, context: Context): Reference {
  const references = new References(context, index.span);
  if (!givesRange(index, context))
    return references.element(whole, discrete(index, context).wiring);
  if (index.kind !== 'binary') return references.slice(whole, rangeOf(index, context));
  const ends = [index.left, index.right].map((bound) => discrete(bound, context).wiring);
  return references.between(whole, ends, index.operator === 'downto');
}

/** Whether it names no variable and no loop's counter, other than to ask for their attributes. */
function isStatic(node: Expression, { scope }: Context): boolean {
  const asked = nodesOfKind<ExpressionOf<'attribute'>>(node, 'attribute').map(rootOf);
  return nodesOfKind<ExpressionOf<'name'>>(node, 'name').every(({ name }) => {
    const entity = asked.includes(name) ? undefined : scope.find(name.key);
    return entity?.kind !== 'variable' && !(entity?.kind === 'constant' && entity.isCounter);
  });
}

function predefined(
  key: string,
  node: ExpressionOf<'apply'>,
  context: Context,
  isStandard: boolean,
): Value {
  const { span } = node;
  const { unit } = context;
  const given = inBuiltinOrder(node);
  const edge = EDGE.exec(key)?.[1] as Edge | undefined;
  if (edge) {
    if (given.length !== 1) throw new InputError(`write 1 argument for ${key}`, span);
    return { type: BOOLEAN, wiring: eventOf(given[0], span, context, edge) };
  }
  if (key.startsWith('"')) {
    const [operator, [left, right]] = [key.slice(1, -1), given];
    if (!isOperator(operator, given.length))
      throw new InputError(`${key} is no operator for so many operands`, span);
    const scope = new Scope(context.scope);
    if (isStandard) scope.set(key, { kind: 'overloads', literals: [], closures: [] });
    const written: Expression = right
      ? { kind: 'binary', operator, left, right, span }
      : { kind: 'unary', operator, operand: left, span };
    return unit.evaluate(written, { ...context, scope });
  }
  const values = given.map((operand) => unit.evaluate(operand, context));
  return callBuiltin(key, values, span, context);
}

function eventOf(signal: Expression, span: Span, context: Context, edge?: Edge): Wiring {
  const { port, extent } = refer(signal, context, 'read');
  context.unit.signals.read(extent, signal.span);
  return context.unit.clock.event(port, span, edge);
}

function conversion(node: ExpressionOf<'apply'>, type: Type, context: Context): Value {
  const { span } = node;
  const [operand] = positional(node, 1);
  const rounded = integerFromReals(operand, (part) =>
    constantOf(part, context, 'floating point is only for constants'),
  );
  const value =
    rounded === undefined
      ? context.unit.evaluate(operand, context)
      : operatorsAt(span, context).integer(constant(rounded));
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
  const { builder } = context.unit;
  if (name.key === 'event' || (name.key === 'stable' && items.length === 0)) {
    const event = eventOf(target, span, context);
    return { type: BOOLEAN, wiring: name.key === 'event' ? event : builder.not(event, span) };
  }
  if (TEXT_ATTRIBUTES.includes(name.key)) throw new InputError(REASONS.image, name.span);
  if (SIGNAL_ATTRIBUTES.test(name.key))
    throw new InputError(
      `'${name.text} asks for a signal's history, which only a simulator keeps; use rising_edge, or keep the old value in a register`,
      name.span,
    );
  const operators = operatorsAt(span, context);
  const type = typeOfName(target, context);
  const own = (wiring: Wiring): Scalar => valueWithin(countedBy(type), wiring, span, context);
  const bound = (choose: (bounds: Bounds) => bigint) => (): Scalar =>
    valueWithin(bounds().of, constant(choose(bounds())), span, context);
  // In std_logic, 'U' and 'X' come before '0'.
  const offset = type.kind === 'logic' && type.base !== 'bit' ? 2n : 0n;
  const argument = (): Wiring => {
    if (items.length !== 1)
      throw new InputError(`write one value in brackets after '${name.text}`, span);
    const value = scalar(items[0].value, context, type);
    if (!hasMetavalue(value)) return value.wiring;
    throw new InputError(
      `'${name.text} of a logic value other than 0 and 1 is not supported`,
      span,
    );
  };
  const plus = (by: bigint): Wiring => builder.exactly('add', argument(), constant(by), span);
  const beside = (by: bigint) => (): Scalar =>
    own(plus(boundsOf(type, span).descending ? -by : by));
  const bounds = (): Bounds => attributeBounds(node, context, items);
  const attributes: Record<string, () => Scalar> = {
    left: bound(({ left }) => left),
    right: bound(({ right }) => right),
    low: bound((all) => extremes(all).min),
    high: bound((all) => extremes(all).max),
    length: () => operators.integer(constant(lengthOf(bounds()))),
    ascending: () => ({ type: BOOLEAN, wiring: constant(!bounds().descending) }),
    pos: () => operators.integer(plus(offset)),
    val: () => own(plus(-offset)),
    succ: () => own(plus(1n)),
    pred: () => own(plus(-1n)),
    leftof: beside(-1n),
    rightof: beside(1n),
  };
  if (Object.hasOwn(attributes, name.key)) return attributes[name.key]();
  throw new InputError(
    `the attribute '${name.text} is not supported here; use one of ${Object.keys(attributes).join(', ')}`,
    name.span,
  );
}
