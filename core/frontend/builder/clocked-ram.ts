import { type Memory, addressBitsOf } from '../../model/behaviour/behaviour.ts';
import { type Guard, areExclusive, implies } from '../../model/behaviour/guards.ts';
import {
  type Bit,
  type Wiring,
  bitsOf,
  cast,
  constant,
  constantValue,
  fromBits,
  isSameWiring,
  mayAlias,
  sameBit,
  shifted,
  sourcesOf,
  whole,
  wiringKey,
} from '../../model/behaviour/wiring.ts';
import { range, remembered } from '../../model/util/collections.ts';
import type { Span } from '../../model/util/errors.ts';
import { type IntType, wrap } from '../../model/util/integers.ts';
import { type Row, decimals } from './bank.ts';
import type { Flow } from './flow.ts';
import { type Write, addToPort, laneBitsOf, overlaid, valuesOf, without } from './write-ports.ts';

export interface RamSpec {
  readonly id: string;
  readonly name: string;
  /** The type of one element. */
  readonly type: IntType;
  readonly contents: readonly bigint[];
  /** The elements in each word, a power of two. The lowest bits of every index then have to be constant. */
  readonly perWord: number;
  /** Whether the first element is in the last word, so that an index that counts down is the address. */
  readonly isReversed: boolean;
}

/**
 * An array that a clocked design keeps in a RAM. A load gives a word as the cycle begins, and the cycle's writes are
 * stored at its edge. Until then they are forwarded to the reads that have to see them.
 */
export class ClockedRam {
  readonly spec: RamSpec;
  /** The writes that share each port. */
  readonly writePorts: Write[][] = [];
  /** The loads, by address. Some may turn out to be dead. */
  readonly loads = new Map<string, { readonly address: Wiring; readonly word: Wiring }>();
  /** The array with every assignment so far, as a VHDL variable or a signal's driver sees it. */
  readonly assigned: Row;
  /** The array as a signal's readers see it: with the assignments before the last `update`. */
  readonly current: Row;
  memory: Memory;
  /** Whether no statement assigns it, so that it is only a table of its first contents. */
  isConstant = true;
  private readonly flow: Flow;
  private readonly writes: Write[] = [];
  private updated = 0;
  /** What the processes have left in the elements when they first wait. */
  private readonly booted: bigint[];
  /** The last read, if it saw every write. An assignment to a slice reads its element, and writes all of it back. */
  private lastRead: { guard: Guard; index: Wiring; bits: readonly Bit[] } | undefined;

  constructor(flow: Flow, spec: RamSpec) {
    const { id, name, type, contents, perWord } = spec;
    this.flow = flow;
    this.spec = spec;
    this.booted = [...contents];
    this.memory = {
      name,
      kind: 'ram',
      type: perWord > 1 ? { width: perWord * type.width, signed: false } : type,
      words: contents.length / perWord,
      contents: [],
    };
    flow.builder.redeclare(id, this.memory);
    const write: Row['write'] = (index, value, span) => this.write(index, value, span);
    const seen = (): Write[] => this.writes.slice(0, this.updated);
    this.assigned = { write, read: (at, span) => this.read(at, this.writes, this.booted, span) };
    this.current = { write, read: (at, span) => this.read(at, seen(), contents, span) };
  }

  /** Returns whether readers see anything new. */
  update(): boolean {
    const { updated } = this;
    this.updated = this.writes.length;
    return this.updated > updated;
  }

  /** Makes the stores. Call it after the last read. */
  finish(): void {
    const { builder } = this.flow;
    const { width } = this.memory.type;
    const ports = this.writePorts.map((writes) => {
      builder.owner = writes[0].owner;
      return { ...writes[0], ...valuesOf(builder, writes) };
    });
    const laneBits = laneBitsOf(ports, width);
    const lanes = width / laneBits;
    for (const { address, data, enables, span, owner } of ports) {
      const byLane = fromBits(range(lanes).map((lane) => enables[lane * laneBits]));
      builder.owner = owner;
      builder.storeAtEdge(this.spec.id, [address, fromBits(data), byLane], span);
    }
    builder.owner = undefined;
    this.memory = { ...this.memory, lanes, contents: decimals(this.firstWords()) };
    builder.redeclare(this.spec.id, this.memory);
  }

  private firstWords(): bigint[] {
    const { type, perWord, isReversed } = this.spec;
    const words = range(this.memory.words).map((word) => {
      const elements = this.booted.slice(word * perWord, (word + 1) * perWord);
      const packed = elements.reduceRight(
        (all, one) => (all << BigInt(type.width)) | BigInt.asUintN(type.width, one),
        0n,
      );
      return wrap(packed, this.memory.type);
    });
    return isReversed ? words.reverse() : words;
  }

  private read(index: Wiring, seen: Write[], first: readonly bigint[], span: Span): Wiring {
    const { flow, memory } = this;
    const { builder, guard } = flow;
    const { id, type } = this.spec;
    if (flow.isBooting) return constant(first[Number(flow.atPowerUp(index))] ?? 0n);
    const { address, lsb } = this.locate(index, span);
    const { word } = remembered(this.loads, wiringKey(address), () => ({
      address,
      word: builder.loadBeforeEdge(id, address, span),
    }));
    const element = <Own>(all: readonly Own[]): Own[] => all.slice(lsb, lsb + type.width);
    let bits = element(bitsOf(word, memory.type.width));
    for (const write of seen) {
      const own = element(write.bits);
      if (areExclusive(write.guard, guard) || !mayAlias(write.address, address)) continue;
      if (own.every((bit) => bit === undefined)) continue;
      const isThere = builder.compare(write.address, '==', address, span);
      const isMade = builder.met(without(write.guard, guard), span);
      const hits = builder.and(isThere, isMade, span);
      bits = overlaid(builder, hits, { ...write, bits: own }, bits);
    }
    this.lastRead = seen.length === this.writes.length ? { guard, index, bits } : undefined;
    return fromBits(bits, type.signed);
  }

  private write(index: Wiring, value: Wiring, span: Span): void {
    const { flow, lastRead } = this;
    const { builder, guard } = flow;
    const { type } = this.spec;
    this.isConstant = false;
    if (flow.isBooting) {
      const at = Number(flow.atPowerUp(index));
      if (at in this.booted && flow.atPowerUp(builder.met(guard, span)) === 1n)
        this.booted[at] = wrap(flow.atPowerUp(value), type);
      return;
    }
    const before =
      lastRead && implies(guard, lastRead.guard) && isSameWiring(lastRead.index, index)
        ? lastRead.bits
        : [];
    const changed = bitsOf(value, type.width).map((bit, at): Bit | undefined => {
      const old = before.at(at);
      return typeof old === 'object' && sameBit(old, bit) ? undefined : bit;
    });
    if (changed.every((bit) => bit === undefined)) return;
    const { address, lsb } = this.locate(index, span);
    const bits = range(this.memory.type.width).map((at) =>
      at < lsb ? undefined : changed.at(at - lsb),
    );
    const write = { guard, address, bits, span, owner: builder.owner };
    this.writes.push(write);
    addToPort(this.writePorts, write);
    this.lastRead = undefined;
  }

  /** An element's word, and its lowest bit there. */
  private locate(index: Wiring, span: Span): { address: Wiring; lsb: number } {
    const { builder } = this.flow;
    const { type, perWord, isReversed } = this.spec;
    const narrowed = (value: Wiring): Wiring =>
      cast(value, { width: addressBitsOf(this.memory), signed: false });
    const word = shifted(index, -Math.log2(perWord));
    const lsb = type.width * (placeInWord(index, perWord) ?? 0);
    if (!isReversed) return { address: narrowed(word), lsb };
    const last = BigInt(this.memory.words - 1);
    // For a `downto` array the position is usually `last - index`, and the two subtractions then cancel.
    const made = builder.operationOf(sourcesOf(word)[0]);
    const isUndone =
      made?.kind === 'sub' &&
      constantValue(made.operands[0]) === last &&
      isSameWiring(narrowed(word), narrowed(whole(made.id, made.type)));
    const address = isUndone
      ? made.operands[1]
      : builder.exactly('sub', constant(last), word, span);
    return { address: narrowed(address), lsb };
  }
}

/** Which element of its word an index means. Undefined if that depends on data. */
export function placeInWord(index: Wiring, perWord: number): number | undefined {
  if (perWord === 1) return 0;
  const place = constantValue(fromBits(bitsOf(index, Math.log2(perWord))));
  return place === undefined ? undefined : Number(place);
}
