import { sum, unique } from '../util/collections.ts';
import { type IntType, typeHolding, wrap } from '../util/integers.ts';

/** A run of bits: a slice of a source, copies of one of its bits, or binary digits (high first). */
export type Field =
  | (Run & { readonly kind: 'slice' | 'fill' })
  | { readonly kind: 'constant'; readonly digits: string };

type Run = { readonly source: string; readonly lsb: number; readonly width: number };

/**
 * An integer put together from bits of other things, lowest field first. Casts, constant shifts,
 * masks and concatenations are all wirings, so they cost neither a unit nor a step.
 * In a behaviour the sources are values; in a netlist they are modules and pins.
 */
export interface Wiring {
  readonly fields: readonly Field[];
  readonly signed: boolean;
}

export type Bit = 0 | 1 | { readonly source: string; readonly index: number };

function fieldWidth(field: Field): number {
  return field.kind === 'constant' ? field.digits.length : field.width;
}

export function typeOf({ fields, signed }: Wiring): IntType {
  return { width: sum(fields, fieldWidth), signed };
}

export function whole(source: string, { width, signed }: IntType): Wiring {
  return { fields: [{ kind: 'slice', source, lsb: 0, width }], signed };
}

/** Takes whatever `BigInt` does. */
export function constant(given: bigint | number | boolean | string): Wiring {
  const value = BigInt(given);
  const { width, signed } = typeHolding({ min: value, max: value });
  const digits = BigInt.asUintN(width, value).toString(2).padStart(width, '0');
  return { fields: [{ kind: 'constant', digits }], signed };
}

export function constantValue(wiring: Wiring): bigint | undefined {
  const [field] = wiring.fields;
  if (wiring.fields.length !== 1 || field.kind !== 'constant') return undefined;
  return wrap(BigInt(`0b${field.digits}`), typeOf(wiring));
}

export function sourcesOf({ fields }: Wiring): string[] {
  return unique(fields.flatMap((field) => (field.kind === 'constant' ? [] : [field.source])));
}

export function mapSources(wiring: Wiring, rename: (source: string) => string): Wiring {
  const fields = wiring.fields.map((field) =>
    field.kind === 'constant' ? field : { ...field, source: rename(field.source) },
  );
  return { fields, signed: wiring.signed };
}

export function isSameWiring(a: Wiring, b: Wiring): boolean {
  return a === b || wiringKey(a) === wiringKey(b);
}

export function sameBit(a: Bit, b: Bit): boolean {
  if (typeof a === 'number' || typeof b === 'number') return a === b;
  return a.source === b.source && a.index === b.index;
}

/** The wiring's bits, lowest first, cut or extended to `width`. */
export function bitsOf(wiring: Wiring, width = typeOf(wiring).width): Bit[] {
  const bits: Bit[] = [];
  for (const field of wiring.fields) {
    const count = fieldWidth(field);
    const step = field.kind === 'slice' ? 1 : 0;
    for (let offset = 0; offset < count; offset++) {
      if (field.kind === 'constant') bits.push(field.digits[count - 1 - offset] === '1' ? 1 : 0);
      else bits.push({ source: field.source, index: field.lsb + step * offset });
    }
  }
  const extension = wiring.signed ? bits[bits.length - 1] : 0;
  while (bits.length < width) bits.push(extension);
  return bits.slice(0, width);
}

/** Groups bits, lowest first, into as few fields as their order allows. */
export function packBits(bits: readonly Bit[]): Field[] {
  const fields: Field[] = [];
  for (const bit of bits) {
    const grown = fields.length > 0 ? extendField(fields[fields.length - 1], bit) : undefined;
    if (grown) fields[fields.length - 1] = grown;
    else if (typeof bit === 'number') fields.push({ kind: 'constant', digits: String(bit) });
    else fields.push({ kind: 'slice', source: bit.source, lsb: bit.index, width: 1 });
  }
  return fields;
}

function extendField(field: Field, bit: Bit): Field | undefined {
  if (typeof bit === 'number')
    return field.kind === 'constant' ? { ...field, digits: `${bit}${field.digits}` } : undefined;
  if (field.kind === 'constant' || bit.source !== field.source) return undefined;
  const width = field.width + 1;
  if (field.kind === 'slice' && bit.index === field.lsb + field.width) return { ...field, width };
  const repeats = bit.index === field.lsb && (field.kind === 'fill' || field.width === 1);
  return repeats ? { ...field, kind: 'fill', width } : undefined;
}

/** The shortest wiring for these bits. Equal integers give equal wirings. */
export function fromBits(bits: readonly Bit[], signed = false): Wiring {
  let width = bits.length;
  const mayBeNegative = signed && bits[width - 1] !== 0;
  while (width > 1 && sameBit(bits[width - 1], mayBeNegative ? bits[width - 2] : 0)) width--;
  return { fields: packBits(bits.slice(0, width)), signed: mayBeNegative };
}

/** One-bit values side by side, the first lowest. */
export function fromFlags(flags: readonly Wiring[]): Wiring {
  return fromBits(flags.flatMap((flag) => bitsOf(flag, 1)));
}

/** The value wrapped into `type`, as an integer cast does. */
export function cast(wiring: Wiring, { width, signed }: IntType): Wiring {
  // Most casts are of one slice to a type that holds it.
  const [field] = wiring.fields;
  const isHeld = (own: number): boolean =>
    wiring.signed ? signed && width >= own : width >= own + Number(signed);
  if (wiring.fields.length === 1 && field.kind === 'slice' && isHeld(field.width)) return wiring;
  return fromBits(bitsOf(wiring, width), signed);
}

/** The value times 2 to the `amount`, rounded down. */
export function shifted(wiring: Wiring, amount: number): Wiring {
  const bits = bitsOf(wiring, Math.max(typeOf(wiring).width, 1 - amount));
  const moved = amount < 0 ? bits.slice(-amount) : [...Array<Bit>(amount).fill(0), ...bits];
  return fromBits(moved, wiring.signed);
}

/** Equal for equal wirings. */
export function wiringKey({ fields, signed }: Wiring): string {
  const parts = fields.map((field) =>
    field.kind === 'constant' ? field.digits : [field.kind, field.source, field.lsb, field.width],
  );
  return JSON.stringify([signed, parts]);
}

/** Whether no bit moves down, so that a carry rippling upward in the source still does. */
export function keepsBitOrder({ fields }: Wiring): boolean {
  let position = 0;
  return fields.every((field) => {
    const inOrder = field.kind === 'constant' || field.lsb <= position;
    position += fieldWidth(field);
    return inOrder;
  });
}

export function evaluateWiring(wiring: Wiring, read: (source: string) => bigint): bigint {
  let value = 0n;
  for (const field of wiring.fields.toReversed()) {
    const width = fieldWidth(field);
    let bits: bigint;
    if (field.kind === 'constant') bits = BigInt(`0b${field.digits}`);
    else bits = read(field.source) >> BigInt(field.lsb);
    if (field.kind === 'fill') bits = -(bits & 1n);
    value = (value << BigInt(width)) | BigInt.asUintN(width, bits);
  }
  return wrap(value, typeOf(wiring));
}

/** Two addresses differ for certain only if some bit is a different constant in each. */
export function mayAlias(a: Wiring, b: Wiring): boolean {
  const width = Math.max(bitsOf(a).length, bitsOf(b).length);
  const others = bitsOf(b, width);
  return bitsOf(a, width).every(
    (bit, index) =>
      typeof bit !== 'number' || typeof others[index] !== 'number' || bit === others[index],
  );
}

/** With the bits of some sources replaced by those of other values. */
export function rewired(
  wiring: Wiring,
  replacement: (source: string) => Wiring | undefined,
): Wiring {
  const replaced = new Map<string, Bit[]>();
  for (const field of wiring.fields) {
    const value = field.kind === 'constant' ? undefined : replacement(field.source);
    if (field.kind === 'constant' || !value) continue;
    const width = Math.max(field.lsb + field.width, replaced.get(field.source)?.length ?? 0);
    replaced.set(field.source, bitsOf(value, width));
  }
  if (replaced.size === 0) return wiring;
  const bits = bitsOf(wiring).map((bit) =>
    typeof bit === 'number' ? bit : (replaced.get(bit.source)?.[bit.index] ?? bit),
  );
  return fromBits(bits, wiring.signed);
}
