import { constant } from '../../model/behaviour/wiring.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import type { IntType } from '../../model/util/integers.ts';
import type { Names } from '../../model/util/names.ts';
import { Bank, type Row } from '../builder/bank.ts';
import { FALSE } from '../builder/builder.ts';
import { UNSIZED } from '../builder/finish.ts';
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
  /** Each makes the output of one scalar beyond a pointer, if that is written. */
  private readonly pointed: (() => void)[] = [];
  /** Whether anything leaves the design. */
  hasOutput = false;

  /** `names` has those of the parameters. */
  constructor(program: Program, names: Names) {
    this.program = program;
    this.names = names;
  }

  argumentFor({ name, type }: Parameter): Value {
    const { program } = this;
    const { builder } = program;
    if (type.kind === 'integer') return integer(type, builder.input(name.text, bitsOfType(type)));
    if (type.kind === 'pointer' || type.kind === 'array') {
      const to = type.kind === 'array' ? type.of : type.to;
      const storage = this.outside(name, type);
      return { kind: 'pointer', type: { kind: 'pointer', to }, storage, index: FALSE };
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
    const { builder } = this.program;
    for (const output of this.pointed) output();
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
        this.eachField(places.element(place, constant(index)), `${port}_${index}`, site, visit);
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
      if (!isUnsized && leaf.lengths.length === 0)
        return { kind: 'integers', type: scalar, row: this.pointedTo(port, bits) };
      const spec = { name: port, key: port, type: bits, nameOf: String, mayOverrun: true };
      const length = isUnsized ? UNSIZED : lengthOf(leaf);
      const bank = new Bank(elaboration, { ...spec, length, origin: { kind: 'port' } });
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

  /** A scalar beyond a pointer parameter. It is an output if it is written, and an input if it is read before that. */
  private pointedTo(name: string, type: IntType): Row {
    const { elaboration, flow, builder } = this.program;
    const [read, alsoWritten] = [`read ${name}`, `also written ${name}`];
    const isInput = elaboration.knows(read);
    const port = elaboration.knows(alsoWritten) ? this.names.claim(`${name}_in`) : name;
    // An output keeps its value through runs that do not set it, as the caller's variable would.
    const cell = isInput
      ? flow.preset(name, type, builder.input(port, type))
      : flow.persist(name, type, 0n);
    let isWritten = false;
    this.pointed.push(() => {
      const value = isWritten ? flow.read(cell) : undefined;
      if (value) builder.output(name, type, value);
      this.hasOutput ||= value !== undefined;
    });
    return {
      read: () => {
        if (flow.alive && !isInput && !isWritten) elaboration.learn(read);
        return flow.read(cell);
      },
      write: (_, value) => {
        if (!flow.alive) return;
        if (isInput && !elaboration.knows(alsoWritten)) elaboration.learn(alsoWritten);
        isWritten = true;
        flow.write(cell, value);
      },
    };
  }
}

function notAPort(name: string, span: Span): InputError {
  return new InputError(
    `${name} holds a pointer, which cannot be a port; pass the array or an index`,
    span,
  );
}
