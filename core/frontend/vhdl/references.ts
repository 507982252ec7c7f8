import { type Wiring, cast, constant, constantValue } from '../../model/behaviour/wiring.ts';
import { range, sum } from '../../model/util/collections.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import { bitsToChoose } from '../../model/util/integers.ts';
import { pick } from '../builder/bank.ts';
import { NotConstant } from '../builder/source-loop.ts';
import type { Identifier } from './ast.ts';
import type { Context, Reference } from './context.ts';
import { constantDistance } from './distance.ts';
import { type Place, Places } from './places.ts';
import { partOf, sizeOf } from './signal-uses.ts';
import {
  type Bounds,
  LOGIC,
  type Type,
  type Value,
  asScalar,
  bitsFor,
  boundsOf,
  counting,
  isIndexed,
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
    const { write, place, extent } = whole;
    if (!isIndexed(type) || !type.bounds) return whole;
    if (lengthOf(type.bounds) !== lengthOf(boundsOf(whole.type, span)))
      throw mismatch('the same length', whole.type, span);
    if (place && place.type.kind === 'array')
      return {
        ...this.to({ ...place, type: { ...place.type, bounds: type.bounds } }, write !== undefined),
        extent,
      };
    return {
      type,
      extent,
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
    const own = place
      ? this.to(this.places.member(place, position), whole.write !== undefined)
      : { type: type.fields[position].type, read: () => elementsOf(whole.read(), span)[position] };
    const offset = sum(type.fields.slice(0, position), (field) => sizeOf(field.type));
    return { ...own, extent: whole.extent && partOf(whole.extent, offset, own.type) };
  }

  element(whole: Reference, index: Wiring): Reference {
    return this.located(this.elementAlone(whole, index), whole, constantValue(index));
  }

  slice(whole: Reference, bounds: Bounds): Reference {
    return this.located(this.sliceAlone(whole, bounds), whole, bounds.left);
  }

  /** A slice whose place may depend on data, as long as its length does not. */
  between(whole: Reference, ends: readonly Wiring[], descending: boolean): Reference {
    const [left, right] = ends.map(constantValue);
    if (left !== undefined && right !== undefined)
      return this.slice(whole, { left, right, descending });
    const { span } = this;
    const outer = this.sliced(whole, descending);
    const distance = constantDistance(
      this.context.unit.elaboration.builder,
      descending ? ends : ends.toReversed(),
      Math.max(1, bitsToChoose(lengthOf(outer))),
    );
    if (distance === undefined || distance >= lengthOf(outer))
      throw new NotConstant(
        'the length of this slice depends on data; keep its bounds a constant distance apart, or use a mask',
        span,
      );
    const bounds = descending
      ? { left: distance, right: 0n, descending }
      : counting(Number(distance) + 1);
    const type = { ...whole.type, bounds } as Type;
    if (type.kind === 'vector') return this.located(this.bits(whole, ends[1], type), whole);
    const first = this.positionAt(ends[0], outer);
    if (whole.place) {
      const place = { ...this.places.member(whole.place, first), type };
      return this.located(this.to(place, whole.write !== undefined), whole);
    }
    const { builder } = this.context.unit.elaboration;
    const element = (offset: number): Value =>
      this.picked(whole.read(), builder.exactly('add', first, constant(offset), span));
    const read = (): Value =>
      fromElements(type, bounds, range(lengthOf(bounds)).map(element), span);
    return this.located({ type, read }, whole);
  }

  /** Notes which of a signal's elements a part is, by its left index if that is constant. */
  private located(part: Reference, { type, extent }: Reference, index?: bigint): Reference {
    if (!extent) return part;
    const { left, descending } = boundsOf(type, this.span);
    const position =
      index === undefined ? undefined : Number(descending ? left - index : index - left);
    const offset = position && position * sizeOf(elementType(type, this.span));
    return { ...part, extent: partOf(extent, offset, part.type) };
  }

  private positionAt(index: Wiring, { left, descending }: Bounds): Wiring {
    const [a, b] = descending ? [constant(left), index] : [index, constant(left)];
    return this.context.unit.elaboration.builder.exactly('sub', a, b, this.span);
  }

  private elementAlone(whole: Reference, index: Wiring): Reference {
    const { span } = this;
    const { flow } = this.context.unit.elaboration;
    const type = elementType(whole.type, span);
    const bounds = boundsOf(whole.type, span);
    const known = constantValue(index);
    const position = this.positionAt(index, bounds);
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
      ? this.bits(whole, index, LOGIC)
      : { type, read: () => this.picked(whole.read(), position) };
  }

  /** The bounds of what is sliced, which have to run the same way. */
  private sliced({ type }: Reference, descending: boolean): Bounds {
    const { span } = this;
    elementType(type, span);
    const outer = boundsOf(type, span);
    if (descending === outer.descending) return outer;
    throw new InputError(
      `this slice runs the wrong way; write ${outer.descending ? 'downto' : 'to'}`,
      span,
    );
  }

  private sliceAlone(whole: Reference, bounds: Bounds): Reference {
    const { span } = this;
    const outer = this.sliced(whole, bounds.descending);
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

  /** Bits at a computed place are reached by shifts. `index` is that of the rightmost. */
  private bits(whole: Reference, index: Wiring, part: Type): Reference {
    const { span } = this;
    const { right, descending } = boundsOf(whole.type, span);
    const own = bitsFor(part, span);
    const ones = constant((1n << BigInt(own.width)) - 1n);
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
    const { metavalues } = this.context.unit;
    const vector = (): Wiring => metavalues.lowered(asScalar(whole.read(), span), { span }).wiring;
    const unsigned = (value: Value): Wiring =>
      cast(asScalar(value, span).wiring, { ...own, signed: false });
    const read = (): Wiring => builder.apply('shr', [vector(), amount], own, span);
    const written = (value: Value): Wiring => {
      const mask = builder.apply('shl', [ones, amount], bits, span);
      const cleared = builder.apply(
        'and',
        [vector(), builder.apply('xor', [mask, constant(-1n)], bits, span)],
        bits,
        span,
      );
      return builder.apply(
        'or',
        [cleared, builder.apply('shl', [unsigned(value), amount], bits, span)],
        bits,
        span,
      );
    };
    return {
      type: part,
      read: () => ({ type: part, wiring: read() }),
      write: write && ((value) => write({ type, wiring: written(value) })),
    };
  }

  private picked(array: Value, position: Wiring): Value {
    const { span } = this;
    const rows = elementsOf(this.context.unit.metavalues.lowered(array, { span }), span).map(
      scalarsOf,
    );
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
