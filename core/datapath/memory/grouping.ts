import { type Memory, type Operation, addressBitsOf } from '../../model/behaviour/behaviour.ts';
import { type Bit, bitsOf, fromBits } from '../../model/behaviour/wiring.ts';
import type { MemoryFit } from '../../model/library/memory-parts.ts';
import { greatest, range } from '../../model/util/collections.ts';

export interface Grouped {
  readonly memory: Memory;
  readonly arrays: MemoryFit['arrays'];
}

function roomOf(array: Memory): number {
  return 2 ** addressBitsOf(array);
}

/** One memory for some arrays. Each begins at a multiple of a power of two that holds it, so that its address needs no adder. */
export function grouped(arrays: readonly Memory[]): Grouped {
  const ordered = arrays.toSorted((a, b) => roomOf(b) - roomOf(a) || b.words - a.words);
  let next = 0;
  const bases = ordered.map((array) => (next += roomOf(array)) - roomOf(array));
  const places = ordered.map(({ name }, index) => ({ name, base: bases[index] }));
  if (arrays.length === 1) return { memory: arrays[0], arrays: places };
  const contents: string[] = [];
  ordered.forEach(({ contents: own, type }, index) =>
    own.forEach((word, offset) => {
      contents[bases[index] + offset] = String(BigInt.asUintN(type.width, BigInt(word)));
    }),
  );
  const isRom = arrays.every(({ kind }) => kind === 'rom');
  const lasts = !isRom && arrays.some(({ kind, reset }) => reset ?? kind === 'rom');
  return {
    arrays: places,
    memory: {
      name: arrays.map(({ name }) => name).join('+'),
      kind: isRom ? 'rom' : 'ram',
      type: { width: greatest(arrays, ({ type }) => type.width), signed: false },
      words: bases[bases.length - 1] + ordered[ordered.length - 1].words,
      contents: Array.from(contents, (word?: string) => word ?? '0'),
      ...(lasts && { reset: contents.length > 0 ? 'table' : 'zero' }),
    },
  };
}

/** An access to an array, as one to the memory that holds it. */
export function readdressed(
  access: Operation,
  array: Memory,
  { memory, arrays }: Grouped,
): Operation {
  const { base = 0 } = arrays.find(({ name }) => name === array.name) ?? {};
  const [address, ...data] = access.operands;
  const low = bitsOf(address, addressBitsOf(array));
  const high = range(addressBitsOf(memory))
    .slice(low.length)
    .map((bit) => (Math.floor(base / 2 ** bit) % 2) as Bit);
  return {
    ...access,
    memory: memory.name,
    operands: [fromBits([...low, ...high], false), ...data],
  };
}
