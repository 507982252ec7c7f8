import { InputError, type Span } from '../../model/errors.ts';
import { constantValue } from '../../model/wiring.ts';
import type { Declaration, ObjectDeclaration, Subtype } from './ast.ts';
import { type Context, type Entity, type Place, entityOf } from './context.ts';
import { evaluate, positional, rangeOf } from './expressions.ts';
import {
  type Bounds,
  type Type,
  type Value,
  asScalar,
  bitsFor,
  extremes,
  lengthOf,
} from './types.ts';
import { allocate, conform, elementsOf } from './values.ts';

const MOST_ELEMENTS = { vector: 1024, array: 65_536 };

export function declare(declaration: Declaration, context: Context): void {
  if (declaration.kind === 'object') return declareObjects(declaration, context);
  const { name } = declaration;
  let type: Type;
  if (declaration.kind === 'subtype') type = resolveSubtype(declaration.subtype, context);
  else {
    const { element, index } = declaration;
    type = { kind: 'array', element: resolveSubtype(element, context) };
    if (index) type = constrain(type, rangeOf(index, context), index.span);
  }
  context.scope.declare(name.key, { kind: 'type', type }, name.span);
}

function resolveSubtype({ mark, range }: Subtype, context: Context): Type {
  const base = mark.kind === 'apply' ? mark.target : mark;
  const entity = base.kind === 'name' ? entityOf(base.name, context) : undefined;
  if (entity?.kind !== 'type')
    throw new InputError('write the name of a type, such as integer', mark.span);
  const constraint = mark.kind === 'apply' ? positional(mark, 1)[0] : range;
  return constraint
    ? constrain(entity.type, rangeOf(constraint, context), constraint.span)
    : entity.type;
}

function constrain(type: Type, bounds: Bounds, span: Span): Type {
  const { min, max } = extremes(bounds);
  if (min > max)
    throw new InputError(`this range is empty; write ${bounds.descending ? 'to' : 'downto'}`, span);
  if (type.kind === 'integer') return { ...type, bounds };
  if (type.kind !== 'vector' && type.kind !== 'array')
    throw new InputError('this type takes no range; remove it', span);
  if (lengthOf(bounds) <= MOST_ELEMENTS[type.kind]) return { ...type, bounds };
  throw new InputError(
    `this ${type.kind} is too long; use at most ${MOST_ELEMENTS[type.kind]} elements`,
    span,
  );
}

function declareObjects(
  { role, names, subtype, initial }: ObjectDeclaration,
  context: Context,
): void {
  const type = resolveSubtype(subtype, context);
  const given = initial && conform(evaluate(initial, context, type), type, initial.span);
  for (const { key, text, span } of names) {
    const create = (): Entity => {
      if (role === 'constant') {
        if (!given) throw new InputError(`'${text}' has no value; write := and a default`, span);
        return { kind: 'value', value: given };
      }
      if (role === 'in') {
        return {
          kind: 'value',
          value: { type, wiring: context.builder.input(text, bitsFor(type, span)) },
        };
      }
      if (role !== 'variable' && role !== 'out') {
        throw new InputError(
          `${role} ports are not supported; write one in port and one out port`,
          span,
        );
      }
      const place = allocate(text, type, span);
      persist(place, given, context, span);
      return { kind: role === 'out' ? 'output' : 'variable', place };
    };
    context.scope.declare(key, create(), span);
  }
}

/** Every variable and output keeps its value between runs; those always set first lose it as dead code. */
function persist(place: Place, initial: Value | undefined, context: Context, span: Span): void {
  if ('elements' in place) {
    const values = initial && elementsOf(initial, span);
    return place.elements.forEach((element, index) =>
      persist(element, values?.[index], context, span),
    );
  }
  const byDefault = place.type.kind === 'integer' ? place.type.bounds.left : 0n;
  const value = initial ? constantValue(asScalar(initial, span).wiring) : byDefault;
  if (value === undefined)
    throw new InputError('an initial value must be constant; assign this one in the process', span);
  context.flow.persist(place.cell, value);
}
