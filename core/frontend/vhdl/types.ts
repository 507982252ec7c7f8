import type { Wiring } from '../../model/behaviour/wiring.ts';
import { range } from '../../model/util/collections.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import { BIT, type IntType, type Interval, typeHolding } from '../../model/util/integers.ts';

export interface Bounds {
  readonly left: bigint;
  readonly right: bigint;
  readonly descending: boolean;
  /** What is counted, unless it is integers. */
  readonly of?: Type;
}

/** `base` tells apart types that are built alike, for overloading. A literal has none, and suits them all. */
interface Based {
  readonly base?: string;
}

interface Indexed extends Based {
  readonly bounds?: Bounds;
  /** The range of its index type, at whose left a value without bounds begins. By default that is 0. */
  readonly index?: Bounds;
}

/** A `literal` is a string or a concatenation of bits, which takes the family of its context. */
export type Family = 'signed' | 'unsigned' | 'plain' | 'literal';

export interface IntegerType extends Based {
  readonly kind: 'integer';
  readonly bounds: Bounds;
}

/** Bounds are absent only in an unconstrained type, never in a value's. */
export interface VectorType extends Indexed {
  readonly kind: 'vector';
  readonly family: Family;
  /** `std_logic_arith` gives each result as a plain vector too, if that is what its place needs. */
  readonly mayBePlain?: boolean;
}

export interface ArrayType extends Indexed {
  readonly kind: 'array';
  readonly element: Type;
}

/** A value is its literal's position. Subtypes of one enumeration share its list of literals. */
export interface EnumerationType {
  readonly kind: 'enumeration';
  readonly name: string;
  readonly literals: readonly string[];
  readonly bounds: Bounds;
}

export interface RecordType {
  readonly kind: 'record';
  readonly name: string;
  readonly fields: readonly { readonly key: string; readonly text: string; readonly type: Type }[];
}

export type Type =
  | IntegerType
  | VectorType
  | ArrayType
  | EnumerationType
  | RecordType
  /** A value counts the primary unit, as `time` counts femtoseconds. */
  | { readonly kind: 'physical'; readonly name: string }
  | ({ readonly kind: 'boolean' | 'logic' } & Based);

/** An integer, a truth value, a bit or a vector, as the integer that it stands for. */
export interface Scalar {
  readonly type: Type;
  readonly wiring: Wiring;
  /** The logic values that come straight from literals, from the left, with a dot for each of the others. */
  readonly written?: string;
}

export type Value =
  Scalar | { readonly type: ArrayType | RecordType; readonly elements: readonly Value[] };

export const BOOLEAN: Type = { kind: 'boolean' };
export const LOGIC: Type = { kind: 'logic' };

export const BITS: VectorType = { kind: 'vector', family: 'literal' };

export function integerType({ min, max }: Interval): IntegerType {
  return { kind: 'integer', bounds: { left: min, right: max, descending: false } };
}

export function enumerationType(name: string, literals: readonly string[]): EnumerationType {
  return { kind: 'enumeration', name, literals, bounds: counting(literals.length) };
}

export function vectorType(family: Family, length: number): VectorType {
  const bounds = { left: BigInt(length - 1), right: 0n, descending: true };
  return { kind: 'vector', family, bounds };
}

export function baseOf(type: Type): string | undefined {
  return 'base' in type ? type.base : undefined;
}

export function isIndexed(type: Type | undefined): type is VectorType | ArrayType {
  return type?.kind === 'vector' || type?.kind === 'array';
}

/** The bounds of a value of so many elements, where nothing else gives them. */
export function impliedBounds(type: Type, length: number): Bounds {
  const index = (isIndexed(type) && type.index) || counting(0);
  return { ...index, right: indexAt(index, length - 1) };
}

export function counting(length: number): Bounds {
  return { left: 0n, right: BigInt(length - 1), descending: false };
}

export function countingFromOne(length: number): Bounds {
  return { left: 1n, right: BigInt(length), descending: false };
}

/** The index at a position from the left. */
export function indexAt({ left, descending }: Bounds, position: number): bigint {
  return left + BigInt(descending ? -position : position);
}

/** From the left. */
export function indicesOf(bounds: Bounds): bigint[] {
  return range(lengthOf(bounds)).map((position) => indexAt(bounds, position));
}

export function extremes({ left, right, descending }: Bounds): Interval {
  return descending ? { min: right, max: left } : { min: left, max: right };
}

export function lengthOf(bounds: Bounds): number {
  const { min, max } = extremes(bounds);
  return Math.max(0, Number(max - min) + 1);
}

export function boundsOf(type: Type, span: Span): Bounds {
  if ('bounds' in type && type.bounds) return type.bounds;
  if (type.kind === 'boolean' || baseOf(type) === 'bit') return counting(2);
  if (type.kind === 'logic' || type.kind === 'physical')
    throw new InputError(
      `the range of ${'name' in type ? type.name : 'std_logic'} is not supported; use integers or an enumeration`,
      span,
    );
  throw new InputError(
    `this ${describe(type)} has no bounds; give it some, such as (7 downto 0)`,
    span,
  );
}

/** How far from the left an index stands. */
export function positionOf(index: bigint, bounds: Bounds, span: Span): number {
  const { min, max } = extremes(bounds);
  if (index < min || index > max)
    throw new InputError(`index ${index} is out of range; use ${min} to ${max}`, span);
  return Number(bounds.descending ? bounds.left - index : index - bounds.left);
}

/** The bits that hold a scalar of this type. */
export function bitsFor(type: Type, span: Span): IntType {
  if (type.kind === 'integer' || type.kind === 'enumeration')
    return typeHolding(extremes(type.bounds));
  if (type.kind === 'array' || type.kind === 'record') throw composite(span);
  if (type.kind === 'physical') return { width: 64, signed: true };
  if (type.kind !== 'vector') return BIT;
  return { width: lengthOf(boundsOf(type, span)), signed: type.family === 'signed' };
}

export function describe(type: Type): string {
  if ('name' in type) return type.name;
  if (type.kind === 'array' && type.bounds) return `array of ${lengthOf(type.bounds)} elements`;
  if (type.kind !== 'vector') return type.kind === 'logic' ? 'bit' : type.kind;
  const family = type.family === 'signed' || type.family === 'unsigned' ? type.family : 'vector';
  return type.bounds ? `${family} of ${lengthOf(type.bounds)} bits` : family;
}

export function mismatch(wanted: string, found: Type, span: Span): InputError {
  return new InputError(
    `expected ${wanted}, found ${describe(found)}; convert it, as with resize, to_integer or to_signed`,
    span,
  );
}

export function asScalar(value: Value, span: Span): Scalar {
  if ('wiring' in value) return value;
  throw composite(span);
}

function composite(span: Span): InputError {
  return new InputError(
    'an array or a record cannot be used here; use its elements one by one',
    span,
  );
}
