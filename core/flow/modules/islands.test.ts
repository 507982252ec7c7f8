import { expect, test } from 'vitest';
import { build, judgedByGcc, read } from '../../../testing/fixtures.ts';
import { withOperations } from '../../model/behaviour/behaviour.ts';
import { islandTransfersOf, islandsOf, missingIslandsOf } from '../../model/design/islands.ts';
import { submodulesOf } from '../../model/design/submodules.ts';
import { DEFAULT_METHOD } from '../../model/settings/settings.ts';
import { checkSubmodules } from '../../verify/submodules.ts';
import { synthesise } from '../synthesis/synthesise.ts';

const TEXT = `#include <stdint.h>
static uint8_t blend(uint8_t a, uint8_t b) { return (uint8_t)(a * b) + a; }
static uint8_t gap(uint8_t a, uint8_t b) { return (uint8_t)(a - b) ^ b; }
uint8_t top(uint8_t a, uint8_t b) { return blend(gap(a, b), blend(b, a)) + a; }
`;
const behaviour = await read('top.c', TEXT, { modules: [] });
const BUS = { count: 1, segmented: true };

test.each([
  ['links', { islands: 3 }, 2],
  ['links', { islands: 4 }, 3],
  ['a bus', { islands: 3, bus: BUS }, 2],
])(
  'on %s with %j, each module is an island, and the top level another',
  (_, constraints, count) => {
    const { design } = build(behaviour, { constraints });
    const datapaths = islandsOf(design).map(({ members }) => members.slice(0, -1));
    expect(datapaths).toHaveLength(count + 1);
    expect(submodulesOf(design)).toHaveLength(count);
    for (const { members } of submodulesOf(design)) expect(datapaths).toContainEqual(members);
    expect(islandTransfersOf(design).length).toBeGreaterThanOrEqual(count);
    expect(missingIslandsOf(design)).toBeUndefined();
    expect(judgedByGcc(TEXT, design)).toBe('PASS: 30 runs');
  },
);

test('the verifier finds two modules in one island', () => {
  const { design } = build(behaviour, { constraints: { islands: 3 } });
  const merged = withOperations(design.behaviour, ({ operations }) =>
    operations.map((operation) => ({ ...operation, island: 0 })),
  );
  expect([...checkSubmodules({ ...design, behaviour: merged })].join()).toContain(
    'shares its island',
  );
});

test('a new function becomes a new island of the earlier design', async () => {
  const { design: onto } = build(behaviour, { constraints: { islands: 3 } });
  const text = TEXT.replace(
    'uint8_t top',
    'static uint8_t mix(uint8_t a, uint8_t b) { return (a & b) + b; }\n$&',
  ).replace(')) + a;', ')) + mix(a, b);');
  const { design } = synthesise({
    ...onto,
    behaviour: await read('top.c', text, { modules: [] }),
    constraints: {},
    method: { ...DEFAULT_METHOD, effort: 0.05 },
    onto,
  });
  expect(islandsOf(design)).toHaveLength(4);
  expect(
    submodulesOf(design)
      .map(({ id }) => id)
      .sort(),
  ).toEqual([...submodulesOf(onto).map(({ id }) => id), 'mix0'].sort());
  expect(judgedByGcc(text, design)).toBe('PASS: 30 runs');
});

test.each([
  [TEXT, { modules: [] }, { islands: 9 }, /there are only 4: each is a function module/],
  [TEXT, {}, { islands: 6, units: { add: 1, mul: 1 } }, /there are only 4: each needs a unit/],
  ['int top(int a) { return a; }', {}, { islands: 2 }, /there is only 1: each needs a unit/],
])('too few islands are told: %#', async (text, reading, constraints, note) => {
  const { design } = build(await read('top.c', text, reading), { constraints });
  expect(missingIslandsOf(design)).toMatch(note);
});

test('units are added so that each island has one', async () => {
  const chain = await read('top.c', 'int top(int a, int b) { return ((a * b) * a) * b; }');
  expect(islandsOf(build(chain, { constraints: { islands: 3 } }).design)).toHaveLength(3);
});
