import { byWord } from '../../model/util/collections.ts';
import { InputError, type Span } from '../../model/util/errors.ts';
import type { IntType } from '../../model/util/integers.ts';
import { INTEGER_STEMS } from './predefined.ts';
import type { Site } from './tokens.ts';

interface Qualifiers {
  /** In bytes, where an attribute has set it. */
  readonly alignment?: number;
  /** The keyword that makes it volatile. */
  readonly volatileAt?: Span;
}

export interface Size {
  readonly bytes: number;
  readonly alignment: number;
}

export interface Layout extends Size {
  /** In bytes. Bit-fields have none. */
  readonly offsets: ReadonlyMap<string, number>;
}

export interface IntegerType extends IntType, Qualifiers {
  readonly kind: 'integer';
  /** Whether it is `bool`, to which all that is not zero converts as 1. */
  readonly isTruth?: true;
  readonly isBitField?: true;
}

export interface PointerType extends Qualifiers {
  readonly kind: 'pointer';
  readonly to: Type;
}

export interface ArrayType extends Qualifiers {
  readonly kind: 'array';
  readonly of: Type;
  readonly length: number | undefined;
}

export interface StructType extends Qualifiers {
  readonly kind: 'struct';
  /** What tells it from another with the same fields. */
  readonly definition: () => object;
  readonly layout: () => Layout;
  /** Worked out when asked for, since a field may point to its own struct. */
  readonly fields: () => ReadonlyMap<string, Type>;
}

/** It is an error only where something of that type is used. */
export interface RefusedType extends Qualifiers {
  readonly kind: 'refused';
  readonly error: InputError;
  /** Present if it can still be measured. */
  readonly size?: () => Size;
  /** Of a floating type. */
  readonly format?: { readonly precision: number; readonly range: number };
  /** Of a function. */
  readonly returned?: Type;
}

export type FloatingType = RefusedType & Required<Pick<RefusedType, 'format'>>;

export type Type =
  | IntegerType
  | PointerType
  | ArrayType
  | StructType
  | (Qualifiers & { readonly kind: 'void' })
  | RefusedType;

export const signed = (width: number): IntegerType => ({ kind: 'integer', width, signed: true });
export const unsigned = (width: number): IntegerType => ({ kind: 'integer', width, signed: false });

export const INT = signed(32);
export const CHAR = signed(8);
export const SIZE = unsigned(64);
const VOID: Type = { kind: 'void' };
export const BOOL: IntegerType = { ...unsigned(1), isTruth: true };

/** The types of gcc on x86-64 that have a name of one word. */
export const NAMED_TYPES = new Map<string, Type>([
  ...byWord<Type>({
    void: VOID,
    'bool _Bool': BOOL,
    char: CHAR,
    'int wchar_t': INT,
    'ssize_t ptrdiff_t off_t time_t clock_t': signed(64),
    __int128_t: signed(128),
    'u_char u_int8_t': unsigned(8),
    'u_short ushort u_int16_t char16_t': unsigned(16),
    'u_int uint u_int32_t char32_t': unsigned(32),
    'u_long ulong u_int64_t size_t': SIZE,
    __uint128_t: unsigned(128),
  }),
  ...INTEGER_STEMS.flatMap(([stem, width]): [string, Type][] => [
    [`${stem.toLowerCase()}_t`, signed(width)],
    [`u${stem.toLowerCase()}_t`, unsigned(width)],
  ]),
]);

/** A type such as `unsigned long long`, from its sorted words. Undefined if they make none. */
export function sizedType(words: readonly string[]): IntegerType | undefined {
  const match = /^(char|__int128|(?:int ?)?(?:long(?: long)?|short)?) ?(signed|unsigned)?$/.exec(
    words.join(' '),
  );
  if (!match) return undefined;
  const widths = Object.entries({ char: 8, short: 16, long: 64, __int128: 128 });
  const width = widths.find(([word]) => words.includes(word))?.[1] ?? 32;
  return match[2] === 'unsigned' ? unsigned(width) : signed(width);
}

export function promoted(type: IntegerType): IntegerType {
  return type.width < 32 ? INT : (type.signed ? signed : unsigned)(type.width);
}

/** The usual arithmetic conversions. */
export function balanced(left: IntegerType, right: IntegerType): IntegerType {
  const [a, b] = [promoted(left), promoted(right)];
  if (a.width !== b.width) return a.width > b.width ? a : b;
  return a.signed ? b : a;
}

/** The plain bits, as a behaviour has them. */
export function bitsOfType({ width, signed: isSigned }: IntType): IntType {
  return { width, signed: isSigned };
}

/** What an array of any dimensions is made of. */
export function elementOf(type: Type): Type {
  return type.kind === 'array' ? elementOf(type.of) : type;
}

export function countOf(type: Type): number {
  return type.kind === 'array' ? (type.length ?? 1) * countOf(type.of) : 1;
}

/** The type, unless it is refused, or an array of or a pointer to one that is. */
export function usable<T extends Type>(type: T): T {
  if (type.kind === 'refused') throw type.error;
  if (type.kind === 'array') usable(type.of);
  if (type.kind === 'pointer') usable(type.to);
  return type;
}

export function isSameStruct(a: Type, b: Type): boolean {
  return a.kind === 'struct' && b.kind === 'struct' && a.definition() === b.definition();
}

export function madeVolatile(type: Type, keyword: Span | undefined): Type {
  if (!keyword) return type;
  return type.kind === 'array'
    ? { ...type, of: madeVolatile(type.of, keyword) }
    : { ...type, volatileAt: keyword };
}

/** How the fields for members without a name begin. */
export const ANONYMOUS = '_anonymous';

/** The fields that lead to the one of this name, through any members without a name. */
export function pathTo(type: Type, { text: name, span }: Site): string[] {
  const paths = (outer: Type): string[][] =>
    outer.kind !== 'struct'
      ? []
      : [...outer.fields()].flatMap(([own, inner]) =>
          own.startsWith(ANONYMOUS) ? paths(inner).map((path) => [own, ...path]) : [[own]],
        );
  if (type.kind === 'struct' && type.fields().has(name)) return [name];
  const all = paths(usable(type));
  const found = all.find((path) => path.at(-1) === name);
  if (found) return found;
  const throwIfHidden = (outer: Type): void => {
    if (usable(outer).kind !== 'struct') return;
    for (const [own, inner] of (outer as StructType).fields())
      if (own.startsWith(ANONYMOUS)) throwIfHidden(inner);
  };
  throwIfHidden(type);
  const advice =
    type.kind === 'struct'
      ? `choose from ${all.map((path) => path.at(-1)).join(', ')}`
      : 'only a struct has';
  throw new InputError(`there is no field named ${name}; ${advice}`, span);
}
