import type { OperationKind } from '../../model/behaviour/operators.ts';
import { type Wiring, cast, constant, constantValue } from '../../model/behaviour/wiring.ts';
import { range, sum } from '../../model/util/collections.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import { bitsToChoose } from '../../model/util/integers.ts';
import { pick } from '../builder/bank.ts';
import { NotConstant } from '../builder/source-loop.ts';
import type { Identifier } from './ast.ts';
import type { Context, Reference, Unit } from './context.ts';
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
export class References extends Places {
  private readonly unit: Unit;

  constructor({ unit }: Context, span: Span) {
    super(unit.elaboration, span);
    this.unit = unit;
  }

  to(place: Place, isWritable: boolean): Reference {
    const write = isWritable ? (value: Value): void => this.store(place, value) : undefined;
    return { type: place.type, place, read: () => this.load(place), write };
  }

  /** The same object under other bounds, as an alias or a parameter has it. */
  as(whole: Reference, type: Type): Reference {
    const { span } = this;
    const { write, place, extent } = whole;
    if (!isIndexed(type) || !type.bounds) return whole;
    if (lengthOf(type.bounds) !== lengthOf(boundsOf(whole.type, span)))
      throw mismatch('the same length', whole.type, span);
    if (place?.type.kind === 'array') {
      const renumbered = { ...place, type: { ...place.type, bounds: type.bounds } };
      return { ...this.to(renumbered, write !== undefined), extent };
    }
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
      ? this.to(this.member(place, position), whole.write !== undefined)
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
    const bits = Math.max(1, bitsToChoose(lengthOf(outer)));
    const distance = constantDistance(this.builder, descending ? ends : ends.toReversed(), bits);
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
      const place = { ...this.member(whole.place, first), type };
      return this.located(this.to(place, whole.write !== undefined), whole);
    }
    const element = (offset: number): Value =>
      this.picked(whole.read(), this.builder.exactly('add', first, constant(offset), span));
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

  private positionAt(index: Wiring, { left, descending }: Omit<Bounds, 'right'>): Wiring {
    const [a, b] = descending ? [constant(left), index] : [index, constant(left)];
    return this.builder.exactly('sub', a, b, this.span);
  }

  private elementAlone(whole: Reference, index: Wiring): Reference {
    const { span } = this;
    const { flow } = this.unit;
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
      return this.to(this.member(whole.place, position), whole.write !== undefined);
    if (isInside) {
      const at = known ?? 0n;
      const part = this.part(whole, Number(fixed), {
        left: at,
        right: at,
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
    const place = { ...this.member(whole.place, position), type: { ...whole.type, bounds } };
    return this.to(place, whole.write !== undefined);
  }

  /** Some elements of a value. To assign them is to assign it all. */
  private part(whole: Reference, position: number, bounds: Bounds): Reference {
    const { span } = this;
    const { type, write } = whole;
    const end = position + lengthOf(bounds);
    const elements = (from: number, to?: number): Value[] =>
      elementsOf(whole.read(), span).slice(from, to);
    const replace = (value: Value): Value => {
      const all = [...elements(0, position), ...elementsOf(value, span), ...elements(end)];
      return fromElements(type, boundsOf(type, span), all, span);
    };
    return {
      type: { ...type, bounds } as Type,
      read: () => fromElements(type, bounds, elements(position, end), span),
      write: write && ((value) => write(replace(value))),
    };
  }

  /** Bits at a computed place are reached by shifts. `index` is that of the rightmost. */
  private bits(whole: Reference, index: Wiring, part: Type): Reference {
    const { span } = this;
    const { right, descending } = boundsOf(whole.type, span);
    const own = bitsFor(part, span);
    const ones = constant((1n << BigInt(own.width)) - 1n);
    const { type, write } = whole;
    const bits = bitsFor(type, span);
    const distance = this.positionAt(index, { left: right, descending: !descending });
    const amount = cast(distance, { width: Math.max(1, bitsToChoose(bits.width)), signed: false });
    const { metavalues } = this.unit;
    const vector = (): Wiring => metavalues.lowered(asScalar(whole.read(), span), { span }).wiring;
    const unsigned = (value: Value): Wiring =>
      cast(asScalar(value, span).wiring, { ...own, signed: false });
    const read = (): Wiring => this.builder.apply('shr', [vector(), amount], own, span);
    const written = (value: Value): Wiring => {
      const apply = (kind: OperationKind, a: Wiring, b: Wiring): Wiring =>
        this.builder.apply(kind, [a, b], bits, span);
      const mask = apply('shl', ones, amount);
      const cleared = apply('and', vector(), apply('xor', mask, constant(-1n)));
      return apply('or', cleared, apply('shl', unsigned(value), amount));
    };
    return {
      type: part,
      read: () => ({ type: part, wiring: read() }),
      write: write && ((value) => write({ type, wiring: written(value) })),
    };
  }

  private picked(array: Value, position: Wiring): Value {
    const { span } = this;
    const rows = elementsOf(this.unit.metavalues.lowered(array, { span }), span).map(scalarsOf);
    let column = -1;
    return assemble(elementType(array.type, span), '', span, (type) => {
      column++;
      const values = rows.map((row) => row[column].wiring);
      const table = { name: 'table', type: bitsFor(type, span) };
      return pick(this.builder, table, values, position, span);
    });
  }
}
