import { describe, expect, test } from 'vitest';
import { idealLibrary } from '../../../testing/designs.ts';
import { build, buildExample, example, read, scratchFolder } from '../../../testing/fixtures.ts';
import { runInGcc } from '../../../testing/gcc.ts';
import { runInIcarus } from '../../../testing/judges.ts';
import { pipelineOf } from '../../model/results/summaries.ts';
import { sum } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { stimuli } from '../../verify/simulation/vectors.ts';

const count = ({ modules }, kind) => modules.filter((module) => module.kind === kind).length;

/** The testbench starts runs one interval apart, and changes the inputs in between. */
function expectToAgreeWithGcc(text, design) {
  const folder = scratchFolder();
  const inputs = stimuli(design.behaviour.inputs, 40, new Random(1));
  expect(runInIcarus(folder, design, runInGcc(folder, text, design.behaviour, inputs))).toBe(
    'PASS: 40 runs',
  );
}

test.each([{}, { clockNs: 90 }])(
  'the FIR at an interval of 4 has 4 adders and 2 multipliers, with %j',
  async (more) => {
    const { design, analysis } = await buildExample('fir.c', {
      constraints: { ii: 4, ...more },
      effort: 1,
    });
    expect([
      count(analysis, 'add'),
      count(analysis, 'mul'),
      design.schedule.blocks[0].interval,
    ]).toEqual([4, 2, 4]);
    expect(design.schedule.steps).toBeLessThanOrEqual(9);
    expectToAgreeWithGcc(example('fir.c').source.text, design);
  },
);

describe("Sehwa's designs", () => {
  const graph = `#include <stdint.h>
    typedef int16_t word;
    void f(word i1, word i2, word i3, word i4, word i5, word i6, word i7, word i8,
           _Bool d1, _Bool d2, _Bool d3, _Bool d4, _Bool d5, word *o1, word *o2) {
      word a1 = i3 + i4, a2 = i1 + i2, s1 = i7 - i8, j1, j4 = d4 ? s1 + i6 : s1 - i6;
      if (d1) {
        word s2 = a1 - i2;
        j1 = d2 ? s2 + a2 : s2 - a2;
      } else {
        word j3 = d3 ? a1 + i5 : (word)(a1 - i5) + i6;
        j1 = j3 - i7;
      }
      *o1 = j1 + a2;
      *o2 = d5 ? j1 - j4 : j1 + j4;
    }`;

  test.each([
    { add: 8, sub: 7, ii: 1, clockNs: 120, steps: 5, flushRate: 0, effectiveNs: 120, cost: 17.88 },
    { add: 1, sub: 1, ii: 6, clockNs: 220, steps: 6, flushRate: 0, effectiveNs: 1320, cost: 5.52 },
    { add: 2, sub: 2, ii: 3, clockNs: 120, steps: 6, flushRate: 0.15, effectiveNs: 414, cost: 7.2 },
    { add: 3, sub: 3, ii: 2, clockNs: 120, steps: 6, flushRate: 0.15, effectiveNs: 312, cost: 9.2 },
    { add: 3, sub: 3, ii: 2, clockNs: 120, steps: 6, flushRate: 0.2, effectiveNs: 336, cost: 9.2 },
  ])('of §5.5 are matched: %j', async ({ add, sub, ii, clockNs, steps, flushRate, ...printed }) => {
    const made = build(await read('f.c', graph, { interval: ii }), {
      library: idealLibrary({ add: 100, sub: 100 }, 20),
      constraints: { units: { add, sub }, ii, clockNs: clockNs + 0.01, steps, flushRate },
      effort: 0.3,
    });
    const { analysis, design } = made;
    const registers = design.netlist.datapath.filter(({ kind }) => kind === 'register');
    const cost =
      count(analysis, 'add') +
      count(analysis, 'sub') +
      0.005 * sum(registers, ({ width }) => width);
    expect(pipelineOf(made).effectiveIntervalNs).toBeLessThan(printed.effectiveNs + 0.01);
    expect(cost).toBeLessThanOrEqual(printed.cost);
    expectToAgreeWithGcc(graph, design);
  });

  test('and its FIR takes 6 stages', async () => {
    const { design } = await buildExample('fir.c', {
      library: idealLibrary({ add: 40, mul: 80 }, 20),
      constraints: { units: { add: 5, mul: 3 }, ii: 3, clockNs: 100 },
      effort: 1,
    });
    expect(design.schedule.steps).toBeLessThanOrEqual(6);
    expectToAgreeWithGcc(example('fir.c').source.text, design);
  });
});

test('a recurrence that is longer than the interval is named, with an interval that works', async () => {
  const text = 'int f(int x, int k) { static int y; y = (y * k + x) * x; return y; }';
  const at = async (ii) =>
    build(await read('f.c', text, { interval: ii }), { library: 'classic', constraints: { ii } });
  await expect(at(2)).rejects.toThrow(
    /an interval of 2 cannot be met: the operations that lead from one run's \w+ to the next one's need at least 5 cycles; --ii 5 works/,
  );
  expectToAgreeWithGcc(text, (await at(5)).design);
});

test.each([
  ['i', 2],
  ['i + (n & 3)', 2],
  ['i >> 1', 5],
  ['n & 7', 5],
])('a loop that rewrites a[%s] starts an iteration every %i steps', async (index, interval) => {
  const text = `void f(int a[12], int n) { for (int i = 0; i < 8; i++) {
    #pragma HLS pipeline II=2
    a[${index}] = a[${index}] * n; } }`;
  const { design } = build(await read('f.c', text), { library: 'classic' });
  expect(design.schedule.blocks.flatMap((block) => block.interval ?? [])).toEqual([interval]);
  expectToAgreeWithGcc(text, design);
});
