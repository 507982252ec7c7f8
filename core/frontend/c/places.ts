import { type Wiring, cast, constant, constantValue } from '../../model/behaviour/wiring.ts';
import { lookup } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { FALSE } from '../builder/builder.ts';
import type { Cell } from '../builder/paths.ts';
import { integer } from './arithmetic.ts';
import type { Integer, Place, Pointer, Program, Storage, Value } from './context.ts';
import { isFloatingType, toReal, truncated } from './floating.ts';
import { NULL_OFFSET, holds } from './storage.ts';
import { chosenTarget, numberOf, strayPointer } from './targets.ts';
import type { Site } from './tokens.ts';
import { INT, type Type, countOf, isSameStruct, madeVolatile, pathTo, usable } from './types.ts';

/** Reads, writes and steps through variables, at one place of the source. */
export class Places {
  private readonly program: Program;
  private readonly site: Site;

  constructor(program: Program, site: Site) {
    this.program = program;
    this.site = site;
  }

  /** An array is taken as a pointer to its first element. */
  load(place: Place, unset: 'refuse' | 'allow' = 'allow'): Value {
    const { type, storage, index } = place;
    const { text, span } = this.site;
    if (type.kind === 'array')
      return { kind: 'pointer', type: { kind: 'pointer', to: type.of }, storage, index };
    if (type.kind === 'struct') return { kind: 'struct', type, storage, index };
    if (this.isVolatile(place)) this.program.volatileReads++;
    if (type.kind === 'integer' && storage.kind === 'integers') {
      const wiring = storage.row.read(index, span);
      if (wiring || unset === 'allow') return integer(type, cast(wiring ?? FALSE, type));
      throw new InputError(`'${text}' is read before it is set; give it a value first`, span);
    }
    if (type.kind !== 'pointer' || storage.kind !== 'pointers') throw this.mismatch();
    const { flow } = this.program;
    const target = flow.alive ? flow.read(this.targetCell(storage, index)) : undefined;
    const number = target && constantValue(target);
    const into =
      target && number === undefined
        ? chosenTarget(this.program, target, type.to, span)
        : this.program.targets[Number(number)];
    if (target && !into) throw strayPointer(this.site);
    const offset = storage.offsets.read(index, span) ?? NULL_OFFSET;
    return { kind: 'pointer', type, storage: into, index: offset };
  }

  /** Gives the value as the place then has it. */
  store(place: Place, given: Value): Value {
    const { storage, index } = place;
    const value = this.converted(given, place.type);
    this.isVolatile(place);
    if (value.kind === 'struct')
      this.eachScalar([place, value], ([to, from]) => this.store(to, this.load(from)));
    else if (value.kind === 'integer' && storage.kind === 'integers')
      storage.row.write(index, value.wiring, this.site.span);
    else if (value.kind === 'pointer' && storage.kind === 'pointers') {
      const number = value.storage && numberOf(this.program, value.storage, this.site.span);
      if (number) this.program.flow.write(this.targetCell(storage, index), number);
      storage.offsets.write(index, value.index, this.site.span);
    } else throw this.mismatch();
    return value;
  }

  converted(value: Value, wanted: Type): Value {
    if (isFloatingType(wanted)) return toReal(value, wanted);
    const type = usable(wanted);
    const { span } = this.site;
    if (type.kind === 'integer' && value.kind === 'real') return truncated(value, type, this.site);
    if (type.kind === 'integer' && value.kind === 'pointer' && !type.isTruth)
      throw new InputError(
        `'${this.site.text}' makes a number of a pointer, which is not supported; index it, or subtract two pointers`,
        span,
      );
    if (type.kind === 'integer')
      return integer(
        type,
        type.isTruth ? this.truth(value) : cast(this.integer(value).wiring, type),
      );
    if (type.kind === 'pointer' && value.kind === 'pointer') return { ...value, type };
    if (type.kind === 'pointer' && value.kind === 'integer') {
      if (constantValue(value.wiring) === 0n)
        return { kind: 'pointer', type, storage: undefined, index: NULL_OFFSET };
      throw new InputError(
        'a number cannot be made a pointer; pass the memory as an array parameter',
        span,
      );
    }
    if (value.kind === 'struct' && isSameStruct(value.type, type)) return value;
    throw new InputError(
      `'${this.site.text}' is not of the type that is needed here; convert it`,
      span,
    );
  }

  integer(value: Value): Integer {
    if (value.kind === 'integer') return value;
    if (value.kind === 'real') throw value.type.error;
    const advice =
      value.kind === 'pointer'
        ? 'a pointer or an array; index it'
        : 'a struct; name one of its fields';
    throw new InputError(`'${this.site.text}' has ${advice}`, this.site.span);
  }

  truth(value: Value): Wiring {
    const { builder } = this.program;
    if (value.kind === 'real') return truncated(value, { ...INT, isTruth: true }, this.site).wiring;
    return value.kind === 'pointer'
      ? builder.compare(value.index, '!=', NULL_OFFSET, this.site.span)
      : builder.truth(this.integer(value).wiring, this.site.span);
  }

  pointer(value: Value): Pointer {
    if (value.kind === 'pointer') return value;
    throw new InputError(
      `'${this.site.text}' needs a pointer or an array; remove the * or the brackets`,
      this.site.span,
    );
  }

  moved(pointer: Pointer, by: Wiring, direction: 'add' | 'sub' = 'add'): Pointer {
    const { builder } = this.program;
    const { span } = this.site;
    if (pointer.storage && !holds(pointer.storage, pointer.type.to)) throw this.mismatch();
    for (const { storage } of pointer.storage?.alternatives ?? [pointer]) {
      const lesson = storage && this.program.unmoved.get(storage);
      if (lesson) this.program.elaboration.learn(lesson);
    }
    const distance = builder.exactly('mul', by, constant(countOf(pointer.type.to)), span);
    return { ...pointer, index: builder.exactly(direction, pointer.index, distance, span) };
  }

  pointee({ type: { to: type }, storage, index }: Pointer): Place | undefined {
    if (storage && !holds(storage, usable(type))) throw this.mismatch();
    if (storage) return { type, storage, index };
    if (!this.program.flow.alive) return undefined;
    throw new InputError(
      `'${this.site.text}' goes through a pointer that is in no array here; set it first`,
      this.site.span,
    );
  }

  field(struct: Place, name: string): Place {
    return pathTo(struct.type, { text: name, span: this.site.span }).reduce(
      (outer, own) => this.member(outer, own),
      struct,
    );
  }

  private member({ type, storage, index }: Place, name: string): Place {
    if (type.kind !== 'struct' || storage.kind !== 'struct') throw this.mismatch();
    const own = madeVolatile(lookup(type.fields(), name), type.volatileAt);
    const first = this.program.builder.exactly(
      'mul',
      index,
      constant(countOf(own)),
      this.site.span,
    );
    return { type: own, storage: storage.field(name), index: first };
  }

  element(array: Place, index: Wiring): Place {
    const { storage, index: moved, type } = this.moved(this.pointer(this.load(array)), index);
    return { type: type.to, storage: storage ?? array.storage, index: moved };
  }

  /** Calls `visit` for the same scalar of each place, for all their scalars. */
  eachScalar(places: readonly Place[], visit: (scalars: readonly Place[]) => void): void {
    const [{ type }] = places;
    const descend = (into: (place: Place) => Place): void =>
      this.eachScalar(places.map(into), visit);
    if (type.kind === 'struct')
      for (const name of type.fields().keys()) descend((place) => this.field(place, name));
    else if (type.kind === 'array')
      this.repeat(constant(type.length ?? 0), (at) => descend((place) => this.element(place, at)));
    else visit(places);
  }

  /** A loop that the source implies without writing it. */
  repeat(count: Wiring, body: (index: Wiring) => void): void {
    const { flow, builder, loops } = this.program.elaboration;
    const { span } = this.site;
    const counter = flow.cell('index', { width: 32, signed: false });
    const index = (): Wiring => flow.read(counter) ?? FALSE;
    flow.write(counter, FALSE);
    loops.run({
      key: body,
      label: undefined,
      span,
      directives: {},
      isImplied: true,
      test: () => builder.compare(index(), '<', count, span),
      body: () => body(index()),
      advance: () => void flow.write(counter, builder.exactly('add', index(), constant(1n), span)),
    });
    flow.release([counter]);
  }

  /** Warns if it is. */
  private isVolatile({ type: { volatileAt } }: Place): boolean {
    const { elaboration } = this.program;
    if (!volatileAt || !elaboration.flow.alive) return false;
    elaboration.warn(
      'volatile has no effect: nothing outside can change this or watch it during a run, and accesses to it may be merged or dropped',
      volatileAt,
    );
    return true;
  }

  private targetCell({ targets }: Extract<Storage, { kind: 'pointers' }>, index: Wiring): Cell {
    const cell = targets.length === 1 ? targets[0] : targets[Number(constantValue(index))];
    if (!cell) throw strayPointer(this.site);
    return cell;
  }

  mismatch(): InputError {
    return new InputError(
      `'${this.site.text}' takes an array as elements of another size or kind; use its own type, with shifts and masks`,
      this.site.span,
    );
  }
}
