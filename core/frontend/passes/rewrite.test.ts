import { describe, expect, test } from 'vitest';
import { WORK } from '../../../main/service/work.ts';
import { example, inputsOf, read, scratchFolder } from '../../../testing/fixtures.ts';
import { runInGcc } from '../../../testing/gcc.ts';
import { lint, runInIcarus } from '../../../testing/judges.ts';
import { MILS, graph, library } from '../../../testing/papers.ts';
import { randomC } from '../../../testing/random-c.ts';
import { operationsOf, regionsIn } from '../../model/behaviour/behaviour.ts';
import { pipelineOf } from '../../model/results/summaries.ts';
import { range } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { stimuli, testVectors } from '../../verify/simulation/vectors.ts';
import { withRewrite } from './apply.ts';
import { withFusedModules } from './modules.ts';

const fir = example('fir.c').source;
const kindsIn = (design) =>
  [...new Set(operationsOf(design.behaviour).map(({ kind }) => kind))].sort();
const widest = (design, kind) =>
  Math.max(
    ...design.netlist.datapath.flatMap((unit) =>
      unit.functions?.includes(kind) ? unit.ports.map(({ type }) => type.width) : [],
    ),
  );

describe.each([
  ['balance', (design) => expect(design.schedule.steps).toBeLessThanOrEqual(5)],
  ['split', (design) => expect(widest(design, 'mul')).toBeLessThanOrEqual(9)],
  ['serialise:4', (design) => expect(widest(design, 'add')).toBe(5)],
  ['fuse', (design) => expect(kindsIn(design)).toContain('muladd')],
  ['alu', (design) => expect(design.netlist.datapath.map(({ id }) => id)).toContain('alu0')],
  [
    'count',
    (design) => expect(regionsIn(design.behaviour.body).map(({ kind }) => kind)).toContain('loop'),
  ],
])('the FIR filter after %s', (rewrite, shows) => {
  test('has changed as it should, agrees with gcc and lints clean', async () => {
    const folder = scratchFolder();
    const { design } = await WORK.synthesise(
      withRewrite(inputsOf(fir.name, fir.text, 'osu018', { effort: 0.05 }), rewrite),
    );
    const vectors = runInGcc(
      folder,
      fir.text,
      design.behaviour,
      stimuli(design.behaviour.inputs, 40, new Random(1)),
    );
    shows(design);
    expect(runInIcarus(folder, design, vectors)).toBe('PASS: 40 runs');
    expect(lint(folder, design)).toBe('');
  });
});

test.each(range(60))('no rewrite changes what a random program computes, seed %i', async (seed) => {
  const random = new Random(seed);
  const text = randomC(random, false);
  const rewrites = ['balance', 'split', `serialise:${2 + random.below(6)}`, 'fuse'].filter(() =>
    random.chance(0.6),
  );
  const [before, after] = await Promise.all(
    [[], rewrites].map((own) => read('top.c', text, { rewrites: own })),
  );
  expect(testVectors(after, 12, new Random(1))).toEqual(testVectors(before, 12, new Random(1)));
});

test('a loop is unrolled or counted by its name, and a name that is not there is refused', async () => {
  const { name, text } = example('histogram.c').source;
  const loops = async (...rewrites) =>
    regionsIn((await read(name, text, { rewrites })).body).flatMap((region) =>
      region.kind === 'loop' ? [region.name] : [],
    );
  expect(await loops('unroll:accumulate')).toEqual(
    (await loops()).filter((loop) => loop !== 'accumulate'),
  );
  await expect(loops('count:nothing')).rejects.toThrow(/no loop named 'nothing'/);
});

test("a fused module's carries overlap as Chu and Rabaey say, and synthesis takes it where it is better", async () => {
  const ripple = { ripple: { delayNs: 30, direction: 'up' } };
  const parts = library({ add: [[34, 1000, 1, ripple]] }, { chaining: false });
  const fused = withFusedModules(parts);
  expect(fused.modules[1]).toMatchObject({
    operations: ['addadd'],
    delayNs: 2 * 4 + 30,
    areaUm2: 2000,
  });
  const latency = async (modules) =>
    (
      await WORK.synthesise(
        inputsOf('g.dot', graph({ add: '1 2 3 4' }, '1>2>3>4'), modules, {
          constraints: { maxAreaUm2: 1e5 },
          effort: 0.1,
        }),
      )
    ).analysis.latencyNs;
  expect([await latency(parts), await latency(fused)]).toEqual([4 * 34, 2 * 38]);
});

test.each([
  [[], 7, 544],
  [['balance'], 3, 408],
])(
  "Jain's seven additions with %j take %i stages, and %i ns a run when a tenth flush",
  async (rewrites, steps, ns) => {
    const text =
      'short f(short a, short b, short c, short d, short e, short g, short h, short i) { return a + b + c + d + e + g + h + i; }';
    const constraints = { ii: 1, clockNs: 340, flushRate: 0.1 };
    const made = await WORK.synthesise(
      inputsOf('f.c', text, library(MILS), { reading: { rewrites }, constraints, effort: 0.1 }),
    );
    expect([made.design.schedule.steps, pipelineOf(made).effectiveIntervalNs]).toEqual([
      steps,
      expect.closeTo(ns),
    ]);
  },
);

test('advice has the effects that the rewrites must have, and none for those that change nothing', async () => {
  const advice = Object.fromEntries(
    (await WORK.advise(inputsOf(fir.name, fir.text, 'osu018'))).map((one) => [one.rewrite, one]),
  );
  expect(advice.balance.latency).toBeLessThan(0.9);
  expect(advice['serialise:4'].area).toBeLessThan(1);
  expect(advice['count:loop22'].latency).toBeGreaterThan(2);
  expect(
    await WORK.advise(inputsOf('f.c', 'int f(int a, int b) { return a ^ b; }', 'osu018')),
  ).toEqual([]);
});
