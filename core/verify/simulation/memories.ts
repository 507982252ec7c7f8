import type { Memory } from '../../model/behaviour/behaviour.ts';
import { remembered } from '../../model/util/collections.ts';
import { wrap } from '../../model/util/integers.ts';

/** The memories beyond a design's ports. */
export interface Outside {
  read(memory: Memory, address: number): bigint;
  write(memory: Memory, address: number, value: bigint): void;
}

/** Called for each store, into a memory on the die or beyond the ports. */
export type OnStore = (memory: Memory, address: number, value: bigint) => void;

export interface Word {
  readonly memory: string;
  readonly address: number;
  readonly value: bigint;
}

/** Does a store on its operands. With write enables, the other lanes of the word keep what they have. */
export function store(
  holder: Outside,
  memory: Memory,
  operands: readonly bigint[],
  onStore?: OnStore,
): void {
  const { type, lanes } = memory;
  const [address, data, enables] = operands;
  const write = (value: bigint): void => {
    holder.write(memory, Number(address), value);
    onStore?.(memory, Number(address), value);
  };
  if (lanes === undefined) return write(wrap(data, type));
  const laneBits = BigInt(type.width / lanes);
  let mask = 0n;
  for (let lane = 0n; lane < lanes; lane++)
    if ((enables >> lane) & 1n) mask |= ((1n << laneBits) - 1n) << (lane * laneBits);
  if (mask === 0n) return;
  const kept = holder.read(memory, Number(address)) & ~mask;
  write(wrap(kept | (data & mask), type));
}

/** The words that have been written, over what the memories start with. Beyond its end a memory reads as 0, and takes nothing. */
export class Contents implements Outside {
  private readonly written = new Map<string, Map<number, bigint>>();

  constructor(words: Iterable<Word> = []) {
    for (const word of words) this.set(word);
  }

  get words(): Word[] {
    return [...this.written].flatMap(([memory, own]) =>
      [...own].map(([address, value]) => ({ memory, address, value })),
    );
  }

  copy(): Contents {
    return new Contents(this.words);
  }

  get(memory: string, address: number): bigint | undefined {
    return this.written.get(memory)?.get(address);
  }

  set({ memory, address, value }: Word): void {
    remembered(this.written, memory, () => new Map()).set(address, value);
  }

  read({ name, contents }: Memory, address: number): bigint {
    return this.get(name, address) ?? BigInt(contents[address] ?? 0);
  }

  write({ name, words }: Memory, address: number, value: bigint): void {
    if (address < words) this.set({ memory: name, address, value });
  }
}
