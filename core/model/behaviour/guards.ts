import { type Wiring, fromBits, sameBit } from './wiring.ts';

/** One bit of a value, and what it has to be. */
export interface Condition {
  readonly source: string;
  readonly index: number;
  readonly holds: boolean;
}

/** Conditions that must all be met. An empty guard always is. */
export type Guard = readonly Condition[];

export type TestedBit = Omit<Condition, 'holds'>;

/** A readable name for a bit, which also serves as its key. */
export function bitName({ source, index }: TestedBit): string {
  return index === 0 ? source : `${source}[${index}]`;
}

export function testedWiring({ source, index }: TestedBit): Wiring {
  return fromBits([{ source, index }]);
}

export function mapGuard(guard: Guard, rename: (source: string) => string): Guard {
  return guard.map((condition) => ({ ...condition, source: rename(condition.source) }));
}

export function negated(condition: Condition): Condition {
  return { ...condition, holds: !condition.holds };
}

export function requires(guard: Guard, condition: Condition): boolean {
  return guard.some((own) => own.holds === condition.holds && sameBit(own, condition));
}

export function implies(guard: Guard, weaker: Guard): boolean {
  return weaker.every((condition) => requires(guard, condition));
}

export function areExclusive(a: Guard, b: Guard): boolean {
  return a.some((condition) => requires(b, negated(condition)));
}

export function both(a: Guard, b: Guard): Guard {
  return [...a, ...b.filter((condition) => !requires(a, condition))];
}

export function describeGuard(guard: Guard): string {
  return guard.map((one) => `${one.holds ? '' : 'not '}${bitName(one)}`).join(' and ');
}
