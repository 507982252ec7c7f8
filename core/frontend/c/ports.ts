import { type Wiring, constant } from '../../model/behaviour/wiring.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import type { IntType } from '../../model/util/integers.ts';
import type { Names } from '../../model/util/names.ts';
import { Bank, type Row } from '../builder/bank.ts';
import { FALSE } from '../builder/builder.ts';
import type { Elaboration } from '../builder/elaboration.ts';
import { UNSIZED } from '../builder/finish.ts';
import type { Cell } from '../builder/paths.ts';
import { integer } from './arithmetic.ts';
import type { Parameter, Place, Program, Storage, Value } from './context.ts';
import { Places } from './places.ts';
import { type Leaf, allocate, layOut, lengthOf } from './storage.ts';
import type { Syntax } from './syntax.ts';
import { type Type, bitsOfType, elementOf } from './types.ts';

/** Turns the top function's parameters and result into ports. */
export class Ports {
  private readonly program: Program;
  private readonly names: Names;
  private readonly pointed: Pointed[] = [];
  /** Whether anything leaves the design. */
  hasOutput = false;

  /** `names` has those of the parameters. */
  constructor(program: Program, names: Names) {
    this.program = program;
    this.names = names;
  }

  argumentFor({ name, type }: Parameter): Value {
    const { program } = this;
    const { builder } = program.elaboration;
    if (type.kind === 'integer') return integer(type, builder.input(name.text, bitsOfType(type)));
    if (type.kind === 'pointer' || type.kind === 'array') {
      const to = type.kind === 'array' ? type.of : type.to;
      return {
        kind: 'pointer',
        type: { kind: 'pointer', to },
        storage: this.outside(name, type),
        index: FALSE,
      };
    }
    const places = new Places(program, name);
    const { place } = allocate(program, name.text, type, name.span);
    this.eachField(place, name.text, name, (scalar, port, bits) => {
      if (scalar.type.kind === 'integer')
        places.store(scalar, integer(scalar.type, builder.input(this.names.claim(port), bits)));
    });
    return places.load(place);
  }

  /** Makes the outputs, once the function has run. */
  close(result: Place | undefined, name: Syntax): void {
    const { builder } = this.program.elaboration;
    for (const pointed of this.pointed) {
      const value = pointed.written();
      if (value) builder.output(pointed.name, pointed.type, value);
      this.hasOutput ||= value !== undefined;
    }
    if (!result) return;
    this.eachField(result, 'result', name, ({ storage, index }, port, bits) => {
      const value = storage.kind === 'integers' ? storage.row.read(index, name.span) : undefined;
      if (!value && result.type.kind === 'integer')
        throw new InputError(
          `${name.text} returns no value; end it with a return statement`,
          name.span,
        );
      builder.output(this.names.claim(port), bits, value ?? FALSE);
      this.hasOutput = true;
    });
  }

  /** A struct that is passed or returned by value is a port for each of its scalars. */
  private eachField(
    place: Place,
    port: string,
    site: Syntax,
    visit: (scalar: Place, port: string, bits: IntType) => void,
  ): void {
    const { type } = place;
    const places = new Places(this.program, site);
    if (type.kind === 'integer') return visit(place, port, bitsOfType(type));
    if (type.kind === 'struct') {
      for (const name of type.fields().keys())
        this.eachField(places.field(place, name), `${port}_${name}`, site, visit);
    } else if (type.kind === 'array') {
      for (let index = 0; index < (type.length ?? 0); index++)
        this.eachField(
          places.element(place, constant(BigInt(index))),
          `${port}_${index}`,
          site,
          visit,
        );
    } else throw notAPort(port, site.span);
  }

  /** What a pointer or an array parameter leads to: memory ports, or scalars while it is neither indexed nor moved. */
  private outside(name: Syntax, type: Extract<Type, { kind: 'pointer' | 'array' }>): Storage {
    const { elaboration } = this.program;
    const lesson = `indexed ${name.text}`;
    const isUnsized =
      type.kind === 'pointer'
        ? elaboration.knows(lesson) || type.to.kind === 'array'
        : type.length === undefined;
    const make = (scalar: Type, leaf: Leaf): Storage => {
      const port = leaf.path.length > 1 ? this.names.claim(leaf.path.join('_')) : name.text;
      if (scalar.kind !== 'integer') throw notAPort(port, name.span);
      const bits = bitsOfType(scalar);
      if (!isUnsized && leaf.lengths.length === 0) {
        this.pointed.push(new Pointed(elaboration, port, bits, this.names));
        return { kind: 'integers', type: scalar, row: this.pointed[this.pointed.length - 1] };
      }
      const length = isUnsized ? UNSIZED : lengthOf(leaf);
      const bank = new Bank(elaboration, {
        name: port,
        key: port,
        type: bits,
        length,
        origin: { kind: 'port' },
        nameOf: String,
        mayOverrun: true,
      });
      const row: Row = {
        read: (index, span) => bank.read(index, span),
        write: (index, value, span) => {
          this.hasOutput = true;
          bank.write(index, value, span);
        },
      };
      return { kind: 'integers', type: scalar, row };
    };
    const pointee = type.kind === 'pointer' ? type.to : type;
    if (pointee.kind === 'void')
      throw new InputError(
        `${name.text} points to void, which cannot be a port; write the type of its elements`,
        name.span,
      );
    const storage = layOut(pointee, { path: [name.text], lengths: [] }, name.span, make);
    const declare = (own: Storage): void => {
      if (own.kind !== 'struct') return;
      for (const [field, inner] of own.type.fields())
        if (['integer', 'struct'].includes(elementOf(inner).kind)) declare(own.field(field));
    };
    declare(storage);
    if (type.kind === 'pointer' && !isUnsized) this.program.unmoved.set(storage, lesson);
    return storage;
  }
}

function notAPort(name: string, span: Span): InputError {
  return new InputError(
    `${name} holds a pointer, which cannot be a port; pass the array or an index`,
    span,
  );
}

/** A scalar beyond a pointer parameter. It is an output if it is written, and an input if it is read before that. */
class Pointed implements Row {
  readonly name: string;
  readonly type: IntType;
  private readonly elaboration: Elaboration;
  private readonly cell: Cell;
  private readonly isInput: boolean;
  private isWritten = false;

  constructor(elaboration: Elaboration, name: string, type: IntType, names: Names) {
    const { flow, builder } = elaboration;
    this.name = name;
    this.type = type;
    this.elaboration = elaboration;
    this.isInput = elaboration.knows(`read ${name}`);
    const port = elaboration.knows(`also written ${name}`) ? names.claim(`${name}_in`) : name;
    // An output keeps its value through runs that do not set it, as the caller's variable would.
    this.cell = this.isInput
      ? flow.preset(name, type, builder.input(port, type))
      : flow.persist(name, type, 0n);
  }

  read(): Wiring | undefined {
    const { elaboration } = this;
    if (elaboration.flow.alive && !this.isInput && !this.isWritten)
      elaboration.learn(`read ${this.name}`);
    return elaboration.flow.read(this.cell);
  }

  write(_index: Wiring, value: Wiring): void {
    const { elaboration } = this;
    const lesson = `also written ${this.name}`;
    if (!elaboration.flow.alive) return;
    if (this.isInput && !elaboration.knows(lesson)) elaboration.learn(lesson);
    this.isWritten = true;
    elaboration.flow.write(this.cell, value);
  }

  written(): Wiring | undefined {
    return this.isWritten ? this.elaboration.flow.read(this.cell) : undefined;
  }
}
