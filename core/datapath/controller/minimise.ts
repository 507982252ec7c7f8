import { type Cube, bitsIn, conflicts, covers } from '../../model/util/cubes.ts';

/** Throughout `cube`, the outputs of `on` are 1 and those of `off` are 0. Whatever no row sets is a don't-care. */
export interface Row {
  readonly cube: Cube;
  readonly on: bigint;
  readonly off: bigint;
}

export interface Term {
  readonly cube: Cube;
  readonly outputs: bigint;
}

/**
 * Two-level minimisation in the manner of Espresso: expand each row against the off-sets, then drop what is
 * redundant. Each row's output stays inside a single term, so an input that the row does not look at cannot
 * make it glitch or, in a simulator, become unknown.
 */
export function minimise(given: readonly Row[]): Term[] {
  const rows = merged(given);
  const needs = rows.filter(({ on }) => on !== 0n);
  const blockers = rows.filter(({ off }) => off !== 0n);
  // Rows that drive many outputs expand least, and what they cover need not be expanded at all.
  const wholly = expandAll(
    needs.toSorted((a, b) => bitsIn(b.on).length - bitsIn(a.on).length),
    blockers,
  );
  let terms = irredundant(wholly, needs);
  for (let before = Infinity; terms.length < before;) {
    before = terms.length;
    // With only the outputs that it is needed for, a term can grow further, and make others needless.
    const reduced = terms.map(({ cube, outputs }) => ({ cube, on: outputs, off: 0n }));
    terms = irredundant(expandAll(reduced.reverse(), blockers), needs);
  }
  return terms;
}

/** The rows with some of their outputs alone. */
export function only(rows: readonly Row[], outputs: bigint): Row[] {
  return rows.map(({ cube, on, off }) => ({ cube, on: on & outputs, off: off & outputs }));
}

/** Merges the rows that have the same cube. */
export function merged(rows: readonly Row[]): Row[] {
  const byCube = new Map<string, Row>();
  for (const { cube, on, off } of rows) {
    const key = `${cube.care.toString(32)} ${cube.value.toString(32)}`;
    const known = byCube.get(key);
    byCube.set(key, { cube, on: on | (known?.on ?? 0n), off: off | (known?.off ?? 0n) });
  }
  return [...byCube.values()];
}

function expandAll(needs: readonly Row[], blockers: readonly Row[]): Term[] {
  const terms: Term[] = [];
  const driven = needs.reduce((all, { on }) => all | on, 0n);
  for (const { cube, on } of needs) {
    const left = terms.reduce(
      (open, term) => (covers(term.cube, cube) ? open & ~term.outputs : open),
      on,
    );
    if (left === 0n) continue;
    const prime = expand(cube, left, blockers);
    const barred = blockers.reduce(
      (all, row) => (conflicts(prime, row.cube) === 0n ? all | row.off : all),
      0n,
    );
    terms.push({ cube: prime, outputs: driven & ~barred });
  }
  return terms;
}

/** Drops literals for as long as the cube stays disjoint from the outputs' off-sets. */
function expand(cube: Cube, outputs: bigint, blockers: readonly Row[]): Cube {
  const obstacles = [
    ...new Set(blockers.flatMap((row) => (row.off & outputs ? [conflicts(cube, row.cube)] : []))),
  ];
  const care = bitsIn(cube.care).reduce(
    (kept, literal) =>
      obstacles.every((obstacle) => (obstacle & kept & ~literal) !== 0n) ? kept & ~literal : kept,
    cube.care,
  );
  return { care, value: cube.value & care };
}

/** Drops the terms that others cover, and leaves each of the rest only the outputs that need it. */
function irredundant(terms: readonly Term[], needs: readonly Row[]): Term[] {
  const outputs = terms.map((term) => term.outputs);
  const coverers = needs.map(({ cube, on }) =>
    terms.flatMap((term, index) => (term.outputs & on && covers(term.cube, cube) ? [index] : [])),
  );
  const served = terms.map((): number[] => []);
  coverers.forEach((own, need) => own.forEach((term) => served[term].push(need)));
  const alone = (term: number): bigint =>
    served[term].reduce(
      (all, need) =>
        all |
        coverers[need].reduce(
          (open, other) => (other === term ? open : open & ~outputs[other]),
          needs[need].on,
        ),
      0n,
    );
  const smallestFirst = [...terms.keys()].sort((a, b) => served[a].length - served[b].length);
  for (const term of smallestFirst) if (alone(term) === 0n) outputs[term] = 0n;
  for (const term of smallestFirst) outputs[term] &= alone(term);
  return terms.flatMap(({ cube }, index) =>
    outputs[index] === 0n ? [] : [{ cube, outputs: outputs[index] }],
  );
}
