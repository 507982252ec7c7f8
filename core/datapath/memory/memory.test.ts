import { describe, expect, test } from 'vitest';
import { loadLibrary } from '../../../main/service/libraries.ts';
import { build, buildExample, example, judgedByGcc, read } from '../../../testing/fixtures.ts';
import { randomCatalogue, randomSystem } from '../../../testing/random-system.ts';
import {
  fourArrays,
  leastMemoryArea,
  libraryWithMemories,
} from '../../../testing/system-papers.ts';
import { cycleCounts } from '../../model/design/cycles.ts';
import { furtherPortsOf } from '../../model/design/netlist.ts';
import { parseMemoryGroups } from '../../model/library/memory-parts.ts';
import { areaOf } from '../../model/physical/placement.ts';
import { memoriesOf } from '../../model/results/summaries.ts';
import { DEFAULT_METHOD } from '../../model/settings/settings.ts';
import { range, sum } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { uniformChoices } from '../../schedule/selection/choices.ts';
import { verify } from '../../verify/verify.ts';
import { MemoryAllocator } from './allocate.ts';

const PASS = 'PASS: 30 runs';

function allocator(behaviour, library, constraints) {
  const [graph] = uniformChoices({ behaviour, library, constraints });
  return new MemoryAllocator(graph, constraints, DEFAULT_METHOD);
}

describe("Seo, Kim and Panda's Example 1", () => {
  const library = libraryWithMemories();

  test.each([
    ['fixed', 26.55, ['M3', 'M5']],
    ['free', 22.46, ['M3', 'M3']],
  ])('with the access %s takes %f mm² in three steps', async (access, areaMm2, parts) => {
    const constraints = { steps: 3, memories: 'area' };
    const { design } = build(await fourArrays(access === 'fixed'), { library, constraints });
    const memories = memoriesOf(design);
    const placed = design.placement.modules.filter(({ id }) =>
      memories.some((one) => one.id === id),
    );
    expect(design.schedule.steps).toBe(3);
    expect(memories.map(({ part }) => part).sort()).toEqual(parts);
    expect(sum(placed, areaOf) / 1e6).toBeCloseTo(areaMm2, 3);
  });

  test('takes 31.76 mm² without grouping, and least energy that way', async () => {
    const behaviour = await fourArrays(true);
    const apart = { steps: 3, memoryGroups: parseMemoryGroups('A, B, C, D') };
    for (const constraints of [apart, { steps: 3, memories: 'energy' }])
      expect(allocator(behaviour, library, constraints).allocate().plan.areaUm2).toBeCloseTo(
        31.76e6,
      );
  });
});

test.each(range(12))('the allocator finds the least area of all, seed %i', async (seed) => {
  const random = new Random(seed);
  const behaviour = await read('top.c', randomSystem(random));
  const classic = loadLibrary('classic');
  const library = { ...classic, memories: randomCatalogue(random, classic) };
  const curve = allocator(behaviour, library, {}).curve();
  for (const [index, plan] of curve.slice(1).entries()) {
    expect(plan.cycles).toBeLessThanOrEqual(curve[index].cycles);
    expect(plan.areaUm2).toBeGreaterThanOrEqual(curve[index].areaUm2);
  }
  const { steps } = curve[curve.length >> 1];
  const { plan } = allocator(behaviour, library, { steps }).allocate();
  const [graph] = uniformChoices({ behaviour, library, constraints: {} });
  expect(plan.areaUm2).toBeCloseTo(leastMemoryArea(graph, Math.max(steps, plan.steps)));
});

test('a second port lets a loop keep the interval that it wishes for', async () => {
  const intervalOf = ({ design }) =>
    cycleCounts(design.behaviour, design.schedule).loops.find(({ name }) => name === 'first').ii;
  const allocated = await buildExample('smooth.c');
  expect(intervalOf(await buildExample('smooth.c', { constraints: {} }))).toBe(2);
  expect(intervalOf(allocated)).toBe(1);
  const [[port, body]] = furtherPortsOf(allocated.design.netlist);
  expect(allocated.analysis.connections).toContainEqual(
    expect.objectContaining({ from: body.id, to: port.id }),
  );
});

test("the designer's groups and parts are kept", async () => {
  const memoryGroups = parseMemoryGroups('RAW+twice=two-port');
  const { design } = await buildExample('smooth.c', { constraints: { memoryGroups } });
  expect(memoriesOf(design).map(({ name, part }) => [name, part])).toEqual([
    ['line', undefined],
    ['raw+twice', 'two-port'],
    ['once', 'single-port'],
  ]);
  expect(judgedByGcc(example('smooth.c').source.text, design)).toBe(PASS);
});

test.each([
  ['line', "no array named 'line' is a memory on the die; choose from raw, once, twice"],
  [
    'raw=quad',
    "no memory named 'quad' that can hold raw; choose from single-port, two-port, dual-port",
  ],
  ['raw+, once', 'is not a group of arrays'],
  ['raw, raw+once', "'raw' is given twice"],
])('the groups %s are refused', async (text, message) => {
  const building = async () =>
    buildExample('smooth.c', { constraints: { memoryGroups: parseMemoryGroups(text) } });
  await expect(building()).rejects.toThrow(message);
});

describe('page mode', () => {
  const text = `int f(unsigned char i, unsigned char j, short x) {
    static short m[256];
    int row = i & 252, sum = m[row] + m[j] + m[row | 1] + m[row | 2];
    m[row | 3] = x;
    return sum;
  }`;
  const dram = {
    name: 'dram',
    words: 256,
    width: 16,
    ports: [{ access: 'both', cycles: 4 }],
    cycleNs: 40,
    areaUm2: 1e6,
    energyPj: 1,
  };
  const built = async (page) => {
    const library = { ...loadLibrary('classic'), memories: [{ ...dram, page }] };
    return build(await read('f.c', text), { library, constraints: { memories: 'area' } }).design;
  };
  const cyclesOf = ({ schedule }) =>
    schedule.operations.filter(({ unit }) => unit === 'ram_m').map(({ cycles }) => cycles);

  test('puts the accesses to one page together, and shortens all but the first', async () => {
    const design = await built({ words: 4, cycles: 1 });
    expect(cyclesOf(await built(undefined))).toEqual([4, 4, 4, 4, 4]);
    expect(cyclesOf(design)).toEqual([4, 1, 1, 4, 4]);
    expect(judgedByGcc(text, design)).toBe(PASS);
  });

  test('is checked by the verifier', async () => {
    const design = await built({ words: 4, cycles: 1 });
    const narrower = JSON.parse(
      JSON.stringify(design).replaceAll('"page":{"words":4', '"page":{"words":2'),
    );
    expect(verify(narrower)).toEqual([
      { rule: 'page', message: expect.stringContaining('has no time to open its page') },
    ]);
  });
});
