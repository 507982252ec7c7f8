import { range } from '../../model/collections.ts';
import { InputError, type Span } from '../../model/errors.ts';
import { type Bit, bitsOf, cast, fromBits } from '../../model/wiring.ts';
import { FALSE } from '../builder.ts';
import type { Context, Place } from './context.ts';
import {
  type Bounds,
  LOGIC,
  type Scalar,
  type Type,
  type Value,
  asScalar,
  bitsFor,
  boundsOf,
  describe,
  lengthOf,
  mismatch,
} from './types.ts';

export function elementType(type: Type, span: Span): Type {
  if (type.kind === 'array') return type.element;
  if (type.kind === 'vector') return LOGIC;
  throw mismatch('a vector or an array', type, span);
}

/** The elements of an array or the bits of a vector, from the left. */
export function elementsOf(value: Value, span: Span): readonly Value[] {
  if ('elements' in value) return value.elements;
  const type = elementType(value.type, span);
  const bits = bitsOf(value.wiring, bitsFor(value.type, span).width);
  return bits.reverse().map((bit) => ({ type, wiring: fromBits([bit], false) }));
}

/** The reverse of `elementsOf`. */
export function fromElements(
  like: Type,
  bounds: Bounds,
  elements: readonly Value[],
  span: Span,
): Value {
  if (like.kind === 'array') return { type: { ...like, bounds }, elements };
  if (like.kind !== 'vector') throw mismatch('a vector or an array', like, span);
  if (elements.length === 0)
    throw new InputError('this vector is empty; check the direction of its range', span);
  const bits = elements.flatMap((element): Bit[] => bitsOf(asScalar(element, span).wiring, 1));
  return { type: { ...like, bounds }, wiring: fromBits(bits.reverse(), like.family === 'signed') };
}

/** The value as an object of `type` holds it. An unconstrained type takes the value's bounds. */
export function conform(value: Value, type: Type, span: Span): Value {
  const found = value.type;
  if (found.kind !== type.kind) throw mismatch(describe(type), found, span);
  if (type.kind !== 'vector' && type.kind !== 'array')
    return { type, wiring: asScalar(value, span).wiring };
  const bounds = type.bounds ?? boundsOf(found, span);
  const sameFamily =
    type.kind !== 'vector' ||
    found.kind !== 'vector' ||
    [type.family, 'literal'].includes(found.family);
  if (!sameFamily || lengthOf(bounds) !== lengthOf(boundsOf(found, span)))
    throw mismatch(describe(type), found, span);
  if (type.kind === 'vector') return reinterpret(asScalar(value, span), { ...type, bounds }, span);
  const elements = elementsOf(value, span).map((element) => conform(element, type.element, span));
  return { type: { ...type, bounds }, elements };
}

export function reinterpret({ wiring }: Scalar, type: Type, span: Span): Scalar {
  return { type, wiring: cast(wiring, bitsFor(type, span)) };
}

export function allocate(name: string, type: Type, span: Span): Place {
  if (type.kind !== 'array') return { type, cell: { name, type: bitsFor(type, span) } };
  const { left, descending } = boundsOf(type, span);
  const elements = range(lengthOf(boundsOf(type, span))).map((position) =>
    allocate(`${name}_${left + BigInt(descending ? -position : position)}`, type.element, span),
  );
  return { type, elements };
}

export function load(place: Place, context: Context, span: Span): Value {
  if ('cell' in place) return { type: place.type, wiring: context.flow.read(place.cell) ?? FALSE };
  const elements = place.elements.map((element) => load(element, context, span));
  return fromElements(place.type, boundsOf(place.type, span), elements, span);
}

export function store(place: Place, value: Value, context: Context, span: Span): void {
  if ('cell' in place) context.flow.write(place.cell, asScalar(value, span).wiring);
  else
    elementsOf(value, span).forEach((element, index) =>
      store(place.elements[index], element, context, span),
    );
}
