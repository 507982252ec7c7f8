import { type Guard, areExclusive, requires } from '../../model/behaviour/guards.ts';
import {
  type Bit,
  type Wiring,
  bitsOf,
  fromBits,
  isSameWiring,
  mayAlias,
  sameBit,
} from '../../model/behaviour/wiring.ts';
import { range, unique } from '../../model/util/collections.ts';
import type { Span } from '../../model/util/errors.ts';
import { type Builder, FALSE } from './builder.ts';

/** An assignment to a word of a RAM. */
export interface Write {
  readonly guard: Guard;
  readonly address: Wiring;
  /** Undefined for the bits that it leaves alone. */
  readonly bits: readonly (Bit | undefined)[];
  readonly span: Span;
  readonly owner: string | undefined;
}

/** What a port writes at an edge. Each bit has its own enable. */
export interface PortValues {
  readonly address: Wiring;
  readonly data: readonly Bit[];
  readonly enables: readonly Bit[];
}

/**
 * Adds a write to the first port that can take it, or to a new one. The later port wins a conflict,
 * so a write never goes on an earlier port than one that it overrides.
 */
export function addToPort(ports: Write[][], write: Write): void {
  const mayCoincide = ({ guard }: Write): boolean => !areExclusive(guard, write.guard);
  const isHere = ({ address }: Write): boolean => isSameWiring(address, write.address);
  const isOverridden = (other: Write): boolean =>
    mayCoincide(other) &&
    mayAlias(other.address, write.address) &&
    other.bits.some((bit, index) => bit !== undefined && write.bits[index] !== undefined);
  const overridden = ports.findLastIndex((port) => port.some(isOverridden));
  const able = ports
    .slice(Math.max(0, overridden))
    .filter((port) => port.filter(mayCoincide).every(isHere));
  const port = able.find((one) => one.some(isHere)) ?? able.at(0);
  if (port) port.push(write);
  else ports.push([write]);
}

/** The multiplexers and gates in front of a port. */
export function valuesOf(builder: Builder, writes: readonly Write[]): PortValues {
  const [first] = writes;
  const common = first.guard.filter((one) => writes.every(({ guard }) => requires(guard, one)));
  let { address } = first;
  let data: (Bit | undefined)[] = first.bits.map(() => undefined);
  let enables = first.bits.map(() => FALSE);
  for (const write of writes) {
    const { guard, span, bits } = write;
    const isMade = builder.met(without(guard, common), span);
    address = builder.select(isMade, write.address, address, span);
    data = overlaid(builder, isMade, write, data);
    enables = enables.map((enable, index) =>
      bits[index] === undefined ? enable : builder.or(enable, isMade, span),
    );
  }
  const isActive = builder.met(common, first.span);
  return {
    address,
    data: data.map((bit) => bit ?? 0),
    enables: enables.map((own) => bitsOf(builder.and(isActive, own, first.span))[0]),
  };
}

export function without(guard: Guard, known: Guard): Guard {
  return guard.filter((one) => !requires(known, one));
}

/** A word with the bits of a write in place of its own, if a condition holds. An undefined bit may be anything. */
export function overlaid<Own extends Bit | undefined>(
  builder: Builder,
  condition: Wiring,
  { bits, span }: Write,
  word: readonly Own[],
): (Own | Bit)[] {
  const places = range(word.length).filter(
    (at) => bits[at] !== undefined && word[at] !== undefined,
  );
  const result = word.map((own, at) => bits[at] ?? own);
  if (places.length === 0) return result;
  const [written, kept] = [bits, word].map((own) => fromBits(places.map((at) => own[at] ?? 0)));
  const chosen = bitsOf(builder.select(condition, written, kept, span), places.length);
  places.forEach((at, index) => (result[at] = chosen[index]));
  return result;
}

/** The widest write lane in which all bits share one enable, on every port. */
export function laneBitsOf(ports: readonly PortValues[], width: number): number {
  const borders = unique(
    ports.flatMap(({ enables }) =>
      range(width).filter((at) => at > 0 && !sameBit(enables[at], enables[at - 1])),
    ),
  );
  const fits = (bits: number): boolean => [width, ...borders].every((at) => at % bits === 0);
  return range(width + 1).findLast(fits) ?? 1;
}
