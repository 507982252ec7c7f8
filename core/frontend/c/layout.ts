import { InputError, type Span } from '../../model/util/errors.ts';
import type { Layout, Size, Type } from './types.ts';

/** What attributes ask of a struct or of one member. */
export interface Packing {
  readonly isPacked: boolean;
  /** The least alignment, in bytes. */
  readonly aligned: number | undefined;
}

export interface Member extends Packing {
  /** Absent for a bit-field that only pads. */
  readonly name: string | undefined;
  readonly type: Type;
  /** Of a bit-field. */
  readonly bits?: number;
}

export function sizeOf(type: Type, span: Span): Size {
  const { bytes, alignment } = naturalSize(type, span);
  return { bytes, alignment: type.alignment ?? alignment };
}

function naturalSize(type: Type, span: Span): Size {
  switch (type.kind) {
    case 'integer': {
      const bytes = 2 ** Math.ceil(Math.log2(Math.ceil(type.width / 8)));
      return { bytes, alignment: bytes };
    }
    case 'pointer':
      return { bytes: 8, alignment: 8 };
    case 'void':
      return { bytes: 1, alignment: 1 };
    case 'array': {
      if (type.length === undefined)
        throw new InputError('this array has no length, and so no size; give it one', span);
      const { bytes, alignment } = sizeOf(type.of, span);
      return { bytes: bytes * type.length, alignment };
    }
    case 'struct':
      return type.layout();
    case 'refused':
      if (!type.size) throw type.error;
      return type.size();
  }
}

interface Aggregate extends Packing {
  readonly isUnion: boolean;
  /** The most alignment that `#pragma pack` leaves to a member. */
  readonly limit: number | undefined;
  readonly span: Span;
}

function roundedUp(value: number, unit: number): number {
  return Math.ceil(value / unit) * unit;
}

/** Lays members out as gcc does for the System V ABI of x86-64. Places count bits until the end. */
export function layoutOf(members: readonly Member[], whole: Aggregate): Layout {
  const offsets = new Map<string, number>();
  const limited = (bytes: number): number => Math.min(bytes, whole.limit ?? Infinity);
  let [end, alignment] = [0, whole.aligned ?? 1];
  for (const { name, type, bits, aligned, ...member } of members) {
    const size = sizeOf(type, whole.span);
    const unit = 8 * size.alignment;
    const isPacked = whole.isPacked || member.isPacked;
    // Under the pragma, a bit-field aligns its struct even if it is packed.
    const isLoose = !isPacked || (bits !== undefined && whole.limit !== undefined);
    const own = limited(Math.max(isLoose ? size.alignment : 1, aligned ?? 1));
    let start = whole.isUnion ? 0 : end;
    if (bits === undefined) start = roundedUp(start, 8 * own);
    else {
      if (aligned) start = roundedUp(start, 8 * limited(aligned));
      const straddles = roundedUp((start % unit) + bits, unit) > 8 * size.bytes;
      if (bits === 0 || (straddles && !isPacked && whole.limit === undefined))
        start = roundedUp(start, unit);
    }
    end = Math.max(end, start + (bits ?? 8 * size.bytes));
    if (name === undefined) continue;
    alignment = Math.max(alignment, own);
    if (bits === undefined) offsets.set(name, start / 8);
  }
  return { bytes: roundedUp(end, 8 * alignment) / 8, alignment, offsets };
}
