import type { Memory } from '../../model/behaviour/behaviour.ts';
import {
  type Wiring,
  bitsOf,
  cast,
  constant,
  constantValue,
  fromBits,
} from '../../model/behaviour/wiring.ts';
import { range, remembered } from '../../model/util/collections.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import { type IntType, bitsToChoose } from '../../model/util/integers.ts';
import { type BehaviourBuilder, type Traits } from './behaviour-builder.ts';
import { FALSE } from './builder.ts';
import type { Elaboration } from './elaboration.ts';
import type { Cell } from './paths.ts';

export const MOST_ELEMENTS = 2 ** 20;
const OUTSIDE = -1;

/** The longest arrays that stay in registers: when every index is constant, and when one is computed. */
export const IN_REGISTERS = { constant: 64, computed: 4 };
/**
 * A single memory port would limit the initiation interval, so a pipeline keeps longer arrays in
 * registers.
 */
const IN_A_PIPELINE = { constant: 4096, computed: 16 };

/** A clocked design never gets these single-port memories. Its RAMs are `ClockedRam`s, passed as a `row`. */
const IN_A_CYCLE = { constant: Infinity, computed: Infinity };

/** Where the elements get their first values, and how long they last. */
export type Origin = Lifetime & {
  readonly onAccess?: (access: 'read' | 'write', isComputed: boolean) => void;
};

type Lifetime =
  /** `depth` counts the rolled loops around its declaration. */
  | { readonly kind: 'automatic'; readonly depth: number }
  | { readonly kind: 'port' }
  | { readonly kind: 'static' | 'constant'; readonly contents: readonly bigint[] }
  /** Cells that the caller has made, which never become a memory. */
  | { readonly kind: 'cells'; readonly cells: readonly Cell[] }
  /** The caller keeps the elements. */
  | { readonly kind: 'row'; readonly row: Row };

export interface BankSpec {
  readonly name: string;
  /** Identifies the declaration in the source, however often it is elaborated. */
  readonly key: string;
  readonly type: IntType;
  readonly length: number;
  readonly origin: Origin;
  readonly nameOf: (index: number) => string;
  readonly traits?: Traits;
  /** Whether an index outside it is no more than a warning, as in C. */
  readonly mayOverrun?: boolean;
}

/** Scalars that are read and written by index. */
export type Row = Pick<Bank, 'read' | 'write'>;

/** A variable flattened into a row of scalars. They are either separate cells or the words of one memory. */
export class Bank {
  readonly spec: BankSpec;
  private readonly elaboration: Elaboration;
  private readonly memory: string | undefined;
  private readonly cells = new Map<number, Cell>();

  constructor(elaboration: Elaboration, spec: BankSpec) {
    const { length, key } = spec;
    // A static variable that nothing writes is a constant, whether or not it says so.
    const origin: Origin =
      spec.origin.kind === 'static' &&
      elaboration.knows(`unwritten ${key}`) &&
      !elaboration.knows(`written ${key}`)
        ? { ...spec.origin, kind: 'constant' }
        : spec.origin;
    if (origin.kind === 'static') elaboration.suspicions.add(`unwritten ${key}`);
    this.spec = { ...spec, origin };
    this.elaboration = elaboration;
    const isLarge = length > this.limits.constant || elaboration.knows(`memory ${key}`);
    const isRam = isLarge && (origin.kind === 'automatic' || origin.kind === 'static');
    this.memory = isRam || origin.kind === 'port' ? this.declareMemory() : undefined;
  }

  get isMemory(): boolean {
    return this.memory !== undefined;
  }

  get isInRegisters(): boolean {
    return this.memory === undefined && !['constant', 'row'].includes(this.spec.origin.kind);
  }

  /** The cells that end with the variable's scope. */
  get locals(): Iterable<Cell> {
    return this.spec.origin.kind === 'automatic' ? this.cells.values() : [];
  }

  /** Undefined for an element that has not been set. */
  read(index: Wiring, span: Span): Wiring | undefined {
    const { flow, builder } = this.elaboration;
    const { origin, length, name, type } = this.spec;
    const position = this.positionOf(index, span);
    if (origin.kind === 'constant' && position !== undefined)
      return constant(origin.contents[position] ?? 0n);
    if (!flow.alive || position === OUTSIDE) return FALSE;
    origin.onAccess?.('read', position === undefined);
    if (origin.kind === 'row') return origin.row.read(index, span);
    if (origin.kind === 'constant') return builder.load(this.declareMemory(), index, [], span);
    if (this.memory !== undefined) return builder.load(this.memory, index, flow.guard, span);
    if (position !== undefined) return flow.read(this.cell(position));
    const values = range(length).map((each) => flow.read(this.cell(each)) ?? FALSE);
    if (values.some((value) => constantValue(value) === undefined)) this.checkComputedIndex();
    return pick(builder, { name, type }, values, index, span);
  }

  write(index: Wiring, value: Wiring, span: Span): void {
    const { flow, builder } = this.elaboration;
    const position = this.positionOf(index, span);
    const { origin, key, name, type, length } = this.spec;
    this.elaboration.suspicions.delete(`unwritten ${key}`);
    if (!flow.alive || position === OUTSIDE) return;
    origin.onAccess?.('write', position === undefined);
    if (origin.kind === 'row') return origin.row.write(index, value, span);
    if (origin.kind === 'constant') {
      if (this.elaboration.knows(`unwritten ${key}`)) this.elaboration.learn(`written ${key}`);
      throw new InputError(`'${name}' is constant; declare a variable to hold the value`, span);
    }
    if (this.memory !== undefined)
      return builder.store(this.memory, index, value, flow.guard, span);
    if (position !== undefined) return void flow.write(this.cell(position), value);
    this.checkComputedIndex();
    const stored = cast(value, type);
    for (const each of range(length)) {
      const isMeant = builder.compare(index, '==', constant(each), span);
      const cell = this.cell(each);
      flow.write(cell, builder.select(isMeant, stored, flow.read(cell) ?? stored, span));
    }
  }

  private get limits(): typeof IN_REGISTERS {
    if (this.elaboration.isClocked) return IN_A_CYCLE;
    return this.elaboration.isPipeline ? IN_A_PIPELINE : IN_REGISTERS;
  }

  /**
   * Undefined if the index depends on data. An index out of bounds is an error only if every run
   * reaches it.
   */
  private positionOf(index: Wiring, span: Span): number | undefined {
    const { length } = this.spec;
    const { flow } = this.elaboration;
    const known = constantValue(index);
    if (flow.alive && this.spec.mayOverrun && (known !== undefined || flow.guard.length === 0))
      flow.overruns.note({ array: this.spec, index, depth: flow.depth, span });
    if (known === undefined) return length === 1 && this.memory === undefined ? 0 : undefined;
    if (known >= 0n && known < length) return Number(known);
    if (this.spec.mayOverrun || !flow.alive || flow.guard.length > 0 || flow.depth > 0)
      return OUTSIDE;
    throw new InputError(`index ${known} is outside the array; use 0 to ${length - 1}`, span);
  }

  private checkComputedIndex(): void {
    const { length, key, origin } = this.spec;
    if (length > this.limits.computed && origin.kind !== 'cells')
      this.elaboration.learn(`memory ${key}`);
  }

  private cell(position: number): Cell {
    const { origin, type, nameOf, traits } = this.spec;
    if (origin.kind === 'cells') return origin.cells[position];
    const { flow } = this.elaboration;
    return remembered(this.cells, position, () =>
      origin.kind === 'static'
        ? flow.persist(nameOf(position), type, origin.contents[position] ?? 0n, traits)
        : flow.cell(nameOf(position), type, origin.kind === 'automatic' ? origin.depth : 0),
    );
  }

  private declareMemory(): string {
    const { name, key, type, length, origin } = this.spec;
    const contents = 'contents' in origin ? origin.contents : [];
    if (origin.kind === 'constant')
      return romOf(this.elaboration.builder, { name, type }, contents, length);
    return this.elaboration.builder.memory(`${key} ${length} ${type.width}`, () => ({
      name,
      type,
      words: length,
      kind: origin.kind === 'port' ? 'port' : 'ram',
      contents: decimals(contents),
      ...(origin.kind === 'static' && {
        reset: contents.some((value) => value !== 0n) ? 'table' : 'zero',
      }),
    }));
  }
}

export function decimals(values: readonly bigint[]): string[] {
  return Array.from(values.slice(0, values.findLastIndex((value) => Boolean(value)) + 1), (value) =>
    String(value ?? 0n),
  );
}

type Table = Pick<Memory, 'name' | 'type'>;

/** Tables with the same contents are one ROM. */
function romOf(
  builder: BehaviourBuilder,
  table: Table,
  values: readonly bigint[],
  words: number,
): string {
  const contents = decimals(values);
  const id = `rom ${words} ${table.type.width} ${table.type.signed} ${contents.join()}`;
  return builder.memory(id, () => ({ ...table, kind: 'rom', words, contents }));
}

/** The value at a computed index: from a ROM if there are many and all are constant, and otherwise by a tree of selects. */
export function pick(
  builder: BehaviourBuilder,
  table: Table,
  values: readonly Wiring[],
  index: Wiring,
  span: Span,
): Wiring {
  const known = values.map(constantValue);
  if (values.length > IN_REGISTERS.computed && known.every((value) => value !== undefined))
    return builder.load(romOf(builder, table, known, values.length), index, [], span);
  let level = values;
  for (const bit of bitsOf(index, bitsToChoose(values.length))) {
    const evens = level.filter((_, at) => at % 2 === 0);
    level = evens.map((even, pair) =>
      builder.select(fromBits([bit]), level[2 * pair + 1] ?? even, even, span),
    );
  }
  return level[0];
}
