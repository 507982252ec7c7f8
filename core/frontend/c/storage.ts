import { constant, constantValue } from '../../model/behaviour/wiring.ts';
import { lookup, range, remembered } from '../../model/util/collections.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import { Bank, type Origin } from '../builder/bank.ts';
import { FALSE } from '../builder/builder.ts';
import type { Pointer, Program, Storage, Variable } from './context.ts';
import { type Type, bitsOfType, elementOf, isSameStruct, usable } from './types.ts';

const OFFSET = { width: 32, signed: true };
const TARGET = { width: 24, signed: false };
/** No array reaches so far before its start. */
export const NULL_OFFSET = constant(-(2n ** 30n));
const MOST_POINTERS = 256;

/** All the scalars of one field of a variable. */
export interface Leaf {
  /** The variable's name, and then those of the fields. */
  readonly path: readonly string[];
  /** Of the arrays around it, outermost first. */
  readonly lengths: readonly number[];
}

export function lengthOf({ lengths }: Leaf): number {
  return lengths.reduce((all, length) => all * length, 1);
}

/** An element's name, such as `m_2_0`. */
function elementName({ path, lengths }: Leaf, index: number): string {
  const indices = lengths.map(
    (length, depth) =>
      Math.floor(index / lengthOf({ path, lengths: lengths.slice(depth + 1) })) % length,
  );
  return [...path, ...indices].join('_');
}

/** Lays a type out, and leaves its scalars to `make`. A struct's fields are made when they are first used. */
export function layOut(
  type: Type,
  leaf: Leaf,
  span: Span,
  make: (type: Type, leaf: Leaf) => Storage,
): Storage {
  if (type.kind === 'array')
    return layOut(type.of, { ...leaf, lengths: [...leaf.lengths, type.length ?? 1] }, span, make);
  if (usable(type).kind === 'void')
    throw new InputError('nothing can be of type void; write a type such as int', span);
  if (type.kind !== 'struct') return make(type, leaf);
  const made = new Map<string, Storage>();
  const field = (name: string): Storage =>
    remembered(made, name, () =>
      layOut(lookup(type.fields(), name), { ...leaf, path: [...leaf.path, name] }, span, make),
    );
  return { kind: 'struct', type, field };
}

/** How a variable lives. What a static one starts with is listed by the path of each field. */
export type Lifetime =
  /** Two with different `token`s never share a memory, even where one macro makes both. */
  | { readonly kind: 'automatic'; readonly token?: number }
  | {
      readonly kind: 'static' | 'constant';
      readonly values: ReadonlyMap<string, readonly (bigint | Pointer)[]>;
    };

export function allocate(
  program: Program,
  name: string,
  type: Type,
  span: Span,
  lifetime: Lifetime = { kind: 'automatic' },
): Variable {
  const { elaboration, flow } = program;
  const { depth } = flow;
  const token = lifetime.kind === 'automatic' ? lifetime.token : undefined;
  const banks: Bank[] = [];
  const make = (scalar: Type, leaf: Leaf): Storage => {
    const given =
      lifetime.kind === 'automatic'
        ? []
        : (lifetime.values.get(leaf.path.slice(1).join('.')) ?? []);
    const bank = (bits: typeof OFFSET, contents: readonly bigint[]): Bank => {
      const origin: Origin =
        lifetime.kind === 'automatic'
          ? { kind: 'automatic', depth }
          : { kind: lifetime.kind, contents };
      const key = `${span.file}:${span.line}:${span.column} ${token} ${leaf.path.join('.')}`;
      const nameOf = (index: number): string => elementName(leaf, index);
      const spec = { name: leaf.path.join('_'), key, type: bits, length: lengthOf(leaf), origin };
      banks.push(new Bank(elaboration, { ...spec, nameOf, mayOverrun: true }));
      return banks[banks.length - 1];
    };
    if (scalar.kind === 'integer')
      return { kind: 'integers', type: scalar, row: bank(bitsOfType(scalar), given as bigint[]) };
    if (lengthOf(leaf) > MOST_POINTERS)
      throw new InputError(
        `an array holds at most ${MOST_POINTERS} pointers; store indices instead`,
        span,
      );
    const pointers = range(lengthOf(leaf)).map((index) => given.at(index) as Pointer | undefined);
    const targets = pointers.map((pointer, index) => {
      const cellName = `${elementName(leaf, index)}_into`;
      if (!pointer?.storage)
        return flow.cell(cellName, TARGET, lifetime.kind === 'automatic' ? depth : 0, true);
      const first = constant(targetNumber(program, pointer.storage));
      const cell = flow.preset(cellName, TARGET, first, true);
      program.lastChecks.push(() => {
        if (constantValue(flow.read(cell) ?? first) === constantValue(first)) return;
        throw new InputError(
          `${name} ends a run in another array than it began in; keep it within one`,
          span,
        );
      });
      return cell;
    });
    const offsets = pointers.map((pointer) => constantValue(pointer?.index ?? NULL_OFFSET) ?? 0n);
    return { kind: 'pointers', targets, offsets: bank(OFFSET, offsets) };
  };
  const storage = layOut(type, { path: [name], lengths: [] }, span, make);
  return { place: { type, storage, index: FALSE }, banks };
}

export function targetNumber({ targets }: Program, storage: Storage): bigint {
  if (!targets.includes(storage)) targets.push(storage);
  return BigInt(targets.indexOf(storage));
}

/** Whether what a storage holds can be taken as elements of a type, as a cast pointer would take it. */
export function holds(storage: Storage, type: Type): boolean {
  const element = elementOf(type);
  if (storage.kind === 'integers')
    return element.kind === 'integer' && element.width === storage.type.width;
  return storage.kind === 'pointers'
    ? element.kind === 'pointer'
    : isSameStruct(element, storage.type);
}
