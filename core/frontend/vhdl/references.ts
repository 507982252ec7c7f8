import { InputError, type Span } from '../../model/errors.ts';
import { bitsToChoose } from '../../model/integers.ts';
import { type Wiring, cast, constant, constantValue } from '../../model/wiring.ts';
import { pick } from '../bank.ts';
import { TRUE } from '../builder.ts';
import type { Identifier } from './ast.ts';
import type { Context, Reference } from './context.ts';
import { type Place, Places } from './places.ts';
import {
  type Bounds,
  LOGIC,
  type Type,
  type Value,
  asScalar,
  bitsFor,
  boundsOf,
  lengthOf,
  mismatch,
  positionOf,
} from './types.ts';
import { assemble, conform, elementType, elementsOf, fromElements, scalarsOf } from './values.ts';

/** Finds the parts of objects and values, at one place of the source. */
export class References {
  private readonly context: Context;
  private readonly span: Span;
  private readonly places: Places;

  constructor(context: Context, span: Span) {
    this.context = context;
    this.span = span;
    this.places = new Places(context.unit.elaboration, span);
  }

  to(place: Place, isWritable: boolean): Reference {
    const { places } = this;
    const write = isWritable ? (value: Value): void => places.store(place, value) : undefined;
    return { type: place.type, place, read: () => places.load(place), write };
  }

  /** The same object under other bounds, as an alias or a parameter has it. */
  as(whole: Reference, type: Type): Reference {
    const { span } = this;
    const { write, place } = whole;
    if (!('bounds' in type && type.bounds) || (type.kind !== 'array' && type.kind !== 'vector'))
      return whole;
    if (lengthOf(type.bounds) !== lengthOf(boundsOf(whole.type, span)))
      throw mismatch('the same length', whole.type, span);
    if (place && type.kind === 'array') return this.to({ ...place, type }, write !== undefined);
    return {
      type,
      read: () => conform(whole.read(), type, span),
      write: write && ((value) => write(conform(value, whole.type, span))),
    };
  }

  field(whole: Reference, { key, text, span }: Identifier): Reference {
    const { type, place } = whole;
    if (type.kind !== 'record') throw mismatch('a record', type, this.span);
    const position = type.fields.findIndex((field) => field.key === key);
    if (position < 0)
      throw new InputError(
        `there is no field named ${text}; choose from ${type.fields.map((field) => field.text).join(', ')}`,
        span,
      );
    if (place) return this.to(this.places.member(place, position), whole.write !== undefined);
    return {
      type: type.fields[position].type,
      read: () => elementsOf(whole.read(), span)[position],
    };
  }

  element(whole: Reference, index: Wiring): Reference {
    const { span } = this;
    const { flow, builder } = this.context.unit.elaboration;
    const type = elementType(whole.type, span);
    const bounds = boundsOf(whole.type, span);
    const known = constantValue(index);
    const left = constant(bounds.left);
    const position = builder.exactly(
      'sub',
      bounds.descending ? left : index,
      bounds.descending ? index : left,
      span,
    );
    const fixed = constantValue(position);
    const isInside = fixed !== undefined && fixed >= 0n && fixed < lengthOf(bounds);
    // An index outside is an error only where it is certain to be met.
    if (known !== undefined && flow.alive && flow.guard.length + flow.depth === 0)
      positionOf(known, bounds, span);
    if (whole.place && whole.type.kind === 'array')
      return this.to(this.places.member(whole.place, position), whole.write !== undefined);
    if (isInside) {
      const part = this.part(whole, Number(fixed), {
        left: known ?? 0n,
        right: known ?? 0n,
        descending: bounds.descending,
      });
      const { write } = part;
      const alone = (value: Value): Value =>
        fromElements(part.type, boundsOf(part.type, span), [value], span);
      return {
        type,
        read: () => elementsOf(part.read(), span)[0],
        write: write && ((value) => write(alone(value))),
      };
    }
    return whole.type.kind === 'vector'
      ? this.bit(whole, index, bounds)
      : { type, read: () => this.picked(whole.read(), position) };
  }

  slice(whole: Reference, bounds: Bounds): Reference {
    const { span } = this;
    const outer = boundsOf(whole.type, span);
    elementType(whole.type, span);
    if (bounds.descending !== outer.descending)
      throw new InputError(
        `this slice runs the wrong way; write ${outer.descending ? 'downto' : 'to'}`,
        span,
      );
    if (lengthOf(bounds) > 0) positionOf(bounds.right, outer, span);
    const position = lengthOf(bounds) > 0 ? positionOf(bounds.left, outer, span) : 0;
    if (!whole.place || whole.type.kind !== 'array') return this.part(whole, position, bounds);
    return this.to(
      { ...this.places.member(whole.place, position), type: { ...whole.type, bounds } },
      whole.write !== undefined,
    );
  }

  /** Some elements of a value. To assign them is to assign it all. */
  private part(whole: Reference, position: number, bounds: Bounds): Reference {
    const { span } = this;
    const { write } = whole;
    const elements = (): readonly Value[] => elementsOf(whole.read(), span);
    const replace = (value: Value): Value =>
      fromElements(
        whole.type,
        boundsOf(whole.type, span),
        elements()
          .slice(0, position)
          .concat(elementsOf(value, span), elements().slice(position + lengthOf(bounds))),
        span,
      );
    return {
      type: { ...whole.type, bounds } as Type,
      read: () =>
        fromElements(
          whole.type,
          bounds,
          elements().slice(position, position + lengthOf(bounds)),
          span,
        ),
      write: write && ((value) => write(replace(value))),
    };
  }

  /** A bit at a computed index is reached by shifts. */
  private bit(whole: Reference, index: Wiring, { right, descending }: Bounds): Reference {
    const { span } = this;
    const { builder } = this.context.unit.elaboration;
    const { type, write } = whole;
    const bits = bitsFor(type, span);
    const distance = builder.exactly(
      'sub',
      descending ? index : constant(right),
      descending ? constant(right) : index,
      span,
    );
    const amount = cast(distance, { width: Math.max(1, bitsToChoose(bits.width)), signed: false });
    const vector = (): Wiring => asScalar(whole.read(), span).wiring;
    const read = (): Wiring => builder.apply('shr', [vector(), amount], bitsFor(LOGIC, span), span);
    const written = (value: Value): Wiring => {
      const mask = builder.apply('shl', [TRUE, amount], bits, span);
      const cleared = builder.apply(
        'and',
        [vector(), builder.apply('xor', [mask, constant(-1n)], bits, span)],
        bits,
        span,
      );
      return builder.apply(
        'or',
        [cleared, builder.apply('shl', [asScalar(value, span).wiring, amount], bits, span)],
        bits,
        span,
      );
    };
    return {
      type: LOGIC,
      read: () => ({ type: LOGIC, wiring: read() }),
      write: write && ((value) => write({ type, wiring: written(value) })),
    };
  }

  private picked(array: Value, position: Wiring): Value {
    const { span } = this;
    const rows = elementsOf(array, span).map(scalarsOf);
    let column = -1;
    return assemble(elementType(array.type, span), '', span, (type) => {
      column++;
      const values = rows.map((row) => row[column].wiring);
      return pick(
        this.context.unit.elaboration.builder,
        { name: 'table', type: bitsFor(type, span) },
        values,
        position,
        span,
      );
    });
  }
}
