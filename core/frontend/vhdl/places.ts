import { type Wiring, cast, constant } from '../../model/behaviour/wiring.ts';
import { range } from '../../model/util/collections.ts';
import type { Span } from '../../model/util/errors.ts';
import type { IntType } from '../../model/util/integers.ts';
import { Bank, type Origin } from '../builder/bank.ts';
import { type BehaviourBuilder, type Traits } from '../builder/behaviour-builder.ts';
import { FALSE } from '../builder/builder.ts';
import type { Elaboration } from '../builder/elaboration.ts';
import {
  type Bounds,
  type Type,
  type Value,
  asScalar,
  bitsFor,
  boundsOf,
  indicesOf,
  lengthOf,
} from './types.ts';
import { elementsOf } from './values.ts';

/** Arrays of any dimensions are flat, and an array of records is a record of arrays. */
export type Storage = Bank | readonly Storage[];

/** The index counts the storage's elements. */
export interface Place {
  readonly type: Type;
  readonly storage: Storage;
  readonly index: Wiring;
}

/** All the scalars of one field of an object. */
export interface Leaf {
  readonly name: string;
  /** Of the first array on the way to it. */
  readonly outermost: Bounds | undefined;
  readonly bits: IntType;
  readonly nameOf: (index: number) => string;
  /** What the object's first value has there. */
  readonly values: readonly Wiring[];
  readonly traits?: Traits;
}

/** Lays out an object for a value of its type, and leaves it to `originOf` how long each field lasts. */
export function allocate(
  elaboration: Elaboration,
  name: string,
  first: Value,
  span: Span,
  originOf: (leaf: Leaf) => Origin,
): Place {
  const layOut = (
    type: Type,
    path: string,
    names: readonly string[],
    values: readonly Value[],
    outermost?: Bounds,
  ): Storage => {
    if (type.kind === 'record') {
      return type.fields.map(({ text, type: own }, field) =>
        layOut(
          own,
          `${path}_${text}`,
          names.map((one) => `${one}_${text}`),
          values.map((value) => elementsOf(value, span)[field]),
          outermost,
        ),
      );
    }
    if (type.kind === 'array') {
      const bounds = boundsOf(type, span);
      const inner = names.flatMap((one) => indicesOf(bounds).map((index) => `${one}_${index}`));
      const elements = values.flatMap((value) => elementsOf(value, span));
      return layOut(type.element, path, inner, elements, outermost ?? bounds);
    }
    const bits = bitsFor(type, span);
    const nameOf = (index: number): string => names[index];
    const traits =
      elaboration.isClocked && type.kind === 'enumeration'
        ? { literals: type.literals }
        : undefined;
    const wirings = values.map((value) => cast(asScalar(value, span).wiring, bits));
    const origin = originOf({ name: path, outermost, traits, bits, nameOf, values: wirings });
    const key = `${span.file}:${span.line}:${span.column} ${path}`;
    const { length } = names;
    return new Bank(elaboration, { name: path, key, type: bits, length, origin, nameOf, traits });
  };
  return { type: first.type, storage: layOut(first.type, name, [name], [first]), index: FALSE };
}

export function banksOf(storage: Storage): Bank[] {
  return storage instanceof Bank ? [storage] : storage.flatMap(banksOf);
}

function strideOf(type: Type, span: Span): bigint {
  return type.kind === 'array'
    ? BigInt(lengthOf(boundsOf(type, span))) * strideOf(type.element, span)
    : 1n;
}

/** Reads, writes and steps through objects, at one place of the source. */
export class Places {
  protected readonly builder: BehaviourBuilder;
  protected readonly span: Span;

  constructor({ builder }: Elaboration, span: Span) {
    this.builder = builder;
    this.span = span;
  }

  /** An array's element, by its position from the left, or a record's field, by its number. */
  member({ type, storage, index }: Place, position: Wiring | number): Place {
    const { builder, span } = this;
    const times = (wiring: Wiring, own: Type): Wiring =>
      builder.exactly('mul', wiring, constant(strideOf(own, span)), span);
    if (type.kind === 'array') {
      const offset = typeof position === 'number' ? constant(position) : position;
      const moved = builder.exactly('add', index, times(offset, type.element), span);
      return { type: type.element, storage, index: moved };
    }
    if (type.kind !== 'record' || storage instanceof Bank || typeof position !== 'number')
      throw new Error('a scalar has no members');
    const own = type.fields[position].type;
    return { type: own, storage: storage[position], index: times(index, own) };
  }

  load(place: Place): Value {
    const { type, storage, index } = place;
    if (type.kind === 'array' || type.kind === 'record') {
      const length =
        type.kind === 'array' ? lengthOf(boundsOf(type, this.span)) : type.fields.length;
      return { type, elements: range(length).map((at) => this.load(this.member(place, at))) };
    }
    const wiring = (storage as Bank).read(index, this.span) ?? FALSE;
    return { type, wiring: cast(wiring, bitsFor(type, this.span)) };
  }

  store(place: Place, value: Value): void {
    if ('elements' in value)
      value.elements.forEach((element, at) => this.store(this.member(place, at), element));
    else (place.storage as Bank).write(place.index, value.wiring, this.span);
  }
}
