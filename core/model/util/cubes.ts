/** A product of literals. `value` has no bits outside `care`. */
export interface Cube {
  readonly care: bigint;
  readonly value: bigint;
}

export const EVERYTHING: Cube = { care: 0n, value: 0n };

export function withLiteral({ care, value }: Cube, variable: number, holds: boolean): Cube {
  const bit = 1n << BigInt(variable);
  return { care: care | bit, value: holds ? value | bit : value & ~bit };
}

/** The variables on which two cubes disagree. They meet if there is none. */
export function conflicts(a: Cube, b: Cube): bigint {
  return a.care & b.care & (a.value ^ b.value);
}

export function covers(outer: Cube, inner: Cube): boolean {
  return (outer.care & ~inner.care) === 0n && (inner.value & outer.care) === outer.value;
}

/** The single bits of a mask, lowest first. */
export function bitsIn(mask: bigint): bigint[] {
  const bits: bigint[] = [];
  for (let left = mask; left !== 0n; left &= left - 1n) bits.push(left & -left);
  return bits;
}

export function literalsOf({ care, value }: Cube): { variable: number; holds: boolean }[] {
  return bitsIn(care).map((bit) => ({
    variable: bit.toString(2).length - 1,
    holds: (value & bit) !== 0n,
  }));
}

/** As a PLA file has it, variable 0 first. */
export function cubeText({ care, value }: Cube, variables: number): string {
  const digits = (mask: bigint): string => mask.toString(2).padStart(variables, '0');
  const [cares, values] = [digits(care), digits(value)];
  return Array.from({ length: variables }, (_, index) =>
    cares.at(-1 - index) === '1' ? values.at(-1 - index) : '-',
  ).join('');
}

export type Ask = (variable: number) => boolean;

/**
 * Enumerates the decision tree of a function that asks for variables. The cubes are disjoint and
 * cover everything.
 */
export function* explore<T>(decide: (ask: Ask) => T): Generator<{ cube: Cube; result: T }> {
  const waiting = [EVERYTHING];
  for (let start = waiting.pop(); start; start = waiting.pop()) {
    let cube = start;
    const result = decide((variable) => {
      const bit = 1n << BigInt(variable);
      if ((cube.care & bit) === 0n) {
        waiting.push(withLiteral(cube, variable, false));
        cube = withLiteral(cube, variable, true);
      }
      return (cube.value & bit) !== 0n;
    });
    yield { cube, result };
  }
}
