import {
  type Bit,
  type Wiring,
  bitsOf,
  cast,
  constant,
  constantValue,
  fromBits,
} from '../../model/behaviour/wiring.ts';
import type { Span } from '../../model/util/errors.ts';
import { FALSE } from '../builder/builder.ts';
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
  impliedBounds,
  indicesOf,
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
  return bits.reverse().map((bit, position) => ({
    type,
    wiring: fromBits([bit]),
    written: value.written?.[position],
  }));
}

/** The reverse of `elementsOf`. */
export function fromElements(like: Type, bounds: Bounds, elements: Value[], span: Span): Value {
  if (like.kind === 'array') return { type: { ...like, bounds }, elements };
  if (like.kind !== 'vector') throw mismatch('a vector or an array', like, span);
  const scalars = elements.map((element) => asScalar(element, span));
  const bits = scalars.flatMap(({ wiring }): Bit[] => bitsOf(wiring, 1));
  return {
    type: { ...like, bounds },
    wiring: bits.length > 0 ? fromBits(bits.reverse(), like.family === 'signed') : FALSE,
    written: scalars.some(({ written }) => written)
      ? scalars.map(({ written = '.' }) => written).join('')
      : undefined,
  };
}

/** Whether a value of one type can stand where another is wanted, as far as overloading looks. */
export function fits(found: Type, wanted: Type): boolean {
  if (found.kind === 'vector' && wanted.kind === 'vector')
    return (
      [wanted.family, 'literal'].includes(found.family) ||
      (wanted.family === 'plain' && Boolean(found.mayBePlain))
    );
  if (found.kind === 'array' && wanted.kind === 'array') return fits(found.element, wanted.element);
  return found.kind === wanted.kind && describe(found) === describe(wanted);
}

/** The value as an object of `type` holds it. An unconstrained type takes the value's bounds. */
export function conform(value: Value, type: Type, span: Span): Value {
  const found = value.type;
  if (!fits(found, type)) throw mismatch(describe(type), found, span);
  if (type.kind === 'record') {
    const elements = elementsOf(value, span).map((element, position) =>
      conform(element, type.fields[position].type, span),
    );
    const fields = type.fields.map((field, position) => ({
      ...field,
      type: elements[position].type,
    }));
    return { type: { ...type, fields }, elements };
  }
  if (type.kind !== 'vector' && type.kind !== 'array') return { ...asScalar(value, span), type };
  const own = boundsOf(found, span);
  const isLiteral = found.kind === 'vector' && found.family === 'literal';
  const bounds = type.bounds ?? (isLiteral ? impliedBounds(type, lengthOf(own)) : own);
  if (lengthOf(bounds) !== lengthOf(own)) throw mismatch(describe(type), found, span);
  if (type.kind === 'vector') return reinterpret(asScalar(value, span), { ...type, bounds }, span);
  const elements = elementsOf(value, span).map((element) => conform(element, type.element, span));
  return { type: { ...type, element: elements.at(0)?.type ?? type.element, bounds }, elements };
}

export function reinterpret({ wiring, written }: Scalar, type: Type, span: Span): Scalar {
  const bits = bitsFor(type, span);
  return { type, wiring: bits.width > 0 ? cast(wiring, bits) : FALSE, written };
}

/** A value of a type, from what `scalar` gives for each of its scalars. These are named as `a_3` and `r_field`. */
export function assemble(
  type: Type,
  name: string,
  span: Span,
  scalar: (type: Type, name: string) => Wiring,
): Value {
  const part = (own: Type, suffix: string | bigint): Value =>
    assemble(own, `${name}_${suffix}`, span, scalar);
  if (type.kind === 'record')
    return { type, elements: type.fields.map((field) => part(field.type, field.text)) };
  if (type.kind !== 'array') return { type, wiring: scalar(type, name) };
  return {
    type,
    elements: indicesOf(boundsOf(type, span)).map((index) => part(type.element, index)),
  };
}

/** In the order of `assemble`. */
export function scalarsOf(value: Value): Scalar[] {
  return 'elements' in value ? value.elements.flatMap(scalarsOf) : [value];
}

export function isConstant(value: Value): boolean {
  return scalarsOf(value).every(({ wiring }) => constantValue(wiring) !== undefined);
}

/** What an object holds if its declaration does not say. Logic values that are not 1 are 0 here. */
export function defaultOf(type: Type, span: Span): Value {
  return assemble(type, '', span, (scalar) =>
    constant(scalar.kind === 'integer' || scalar.kind === 'enumeration' ? scalar.bounds.left : 0n),
  );
}
