import { describe, expect, test } from 'vitest';
import { WORK } from '../../../main/service/work.ts';
import { example, inputsOf, scratchFolder } from '../../../testing/fixtures.ts';
import { runInGcc } from '../../../testing/gcc.ts';
import { runInIcarus } from '../../../testing/judges.ts';
import { GRAPHS, graph, library } from '../../../testing/papers.ts';
import { applyEdit } from '../../flow/edit/apply.ts';
import { range } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { stimuli } from '../../verify/simulation/vectors.ts';
import { periodFor } from './phases.ts';
import { parseReservations, stretched } from './stretch.ts';

const timed = (delays, more) =>
  library(
    Object.fromEntries(Object.entries(delays).map(([kind, ns]) => [kind, [[ns, 1000]]])),
    more,
  );

describe('before scheduling', () => {
  const inputs = inputsOf(
    'g.dot',
    graph({ mul: 'm n', add: 'a b' }, 'm>a>n b>n'),
    timed({ mul: 56, add: 24 }),
    { effort: 0.1 },
  );

  test("Juan, Gajski and Bakshi's graph needs 136, 80, 56, 56 and 28 ns in one to five states", async () => {
    const { choices } = await WORK.plannedClocks(inputs, {});
    expect(
      [1, 2, 3, 4, 5].map((states) => choices.find(({ steps }) => steps <= states).clockNs),
    ).toEqual([136, 80, 56, 56, 28]);
  });

  test('synthesis reaches each clock in its steps', async () => {
    for (const { constraints, clockNs, steps } of (
      await WORK.plannedClocks(inputs, { minClockNs: 20 })
    ).choices) {
      const { design, analysis } = await WORK.synthesise({
        ...inputs,
        settings: { ...inputs.settings, constraints },
      });
      expect(analysis.clockNs).toBeLessThanOrEqual(clockNs + 0.001);
      expect(design.schedule.steps).toBe(steps);
    }
  });

  test('a single step is not charged for the multiplexers of a long schedule', async () => {
    const { text } = example('elliptic.c').source;
    const real = (constraints) => inputsOf('e.c', text, 'osu018', { constraints, effort: 0.05 });
    const { choices } = await WORK.plannedClocks(real({}), {});
    const { analysis } = await WORK.synthesise(real({ steps: 1, units: choices.at(-1).units }));
    expect(Math.abs(choices.at(-1).clockNs / analysis.clockNs - 1)).toBeLessThan(0.15);
  });

  test('HAL in two stages of 150 ns takes a clock of 50 ns and an area of 754', async () => {
    const modules = library({ add: [[11.2, 54]], sub: [[15.5, 60]], mul: [[32, 320]] });
    const { best } = await WORK.plannedClocks(inputsOf('g.dot', GRAPHS.hal10, modules), {
      periodNs: 150,
      stages: 2,
    });
    expect(best).toMatchObject({ clockNs: 50, unitAreaUm2: 754, constraints: { ii: 3, steps: 6 } });
  });

  test('a period that no clock keeps is refused', async () => {
    await expect(WORK.plannedClocks(inputs, { periodNs: 100 })).rejects.toThrow(/136 ns at best/);
  });
});

describe('on a floorplan', () => {
  const placed = async (text, delays, units) =>
    (
      await WORK.synthesise(
        inputsOf('g.dot', text, timed(delays, { chaining: false }), {
          constraints: { units },
          effort: 0.05,
        }),
      )
    ).design;

  test("OPTICLE's two paths take 12 to 7 cycles, and are fastest at 28 ns", async () => {
    const design = await placed(
      graph({ mul: 'm', sub: 's t', add: 'a b c' }, 'm>s t>a>b>c'),
      { mul: 163, sub: 56, add: 24 },
      { sub: 2 },
    );
    const { choices, best } = WORK.placedClocks(design, {
      minClockNs: 20,
      maxClockNs: 35,
      resolutionNs: 1,
    });
    expect(choices.map(({ clockNs, steps }) => [clockNs, steps])).toEqual([
      [20, 12],
      [21, 11],
      [24, 10],
      [28, 8],
      [33, 7],
    ]);
    expect(best).toEqual({ clockNs: 28, steps: 8, latencyNs: 224 });
  });

  test("its AR filter's best clocks are as published, and the design can be given the best of all", async () => {
    const design = await placed(
      graph({ mul: '1 3 5 7', add: '2 4 6' }, '1>2>3>4>5>6>7'),
      { mul: 204, add: 20 },
      { mul: 1 },
    );
    const bestFrom = (minClockNs) =>
      Object.values(
        WORK.placedClocks(design, { minClockNs, maxClockNs: 100, resolutionNs: 1 }).best,
      );
    expect([20, 30, 40, 50, 60, 70, 80, 90].map(bestFrom)).toEqual([
      [23, 39, 897],
      [34, 27, 918],
      [41, 23, 943],
      [51, 19, 969],
      [68, 15, 1020],
      [70, 15, 1050],
      [80, 15, 1200],
      [90, 15, 1350],
    ]);
    expect(applyEdit(design, { kind: 'reclock', clockNs: 23 }).analysis).toMatchObject({
      cycles: 39,
      clockNs: expect.closeTo(204 / 9, 2),
    });
  });

  test('with real wires the best clock shortens the latency, leaves the units in place, and computes the same', async () => {
    const folder = scratchFolder();
    const { name, text } = example('elliptic.c').source;
    const before = await WORK.synthesise(
      inputsOf(name, text, 'cmos-1200nm', {
        constraints: { units: { 'add-select': 2, mul: 1 } },
        effort: 0.3,
      }),
    );
    const { best } = WORK.placedClocks(before.design, {});
    const { design, analysis } = applyEdit(before.design, {
      kind: 'reclock',
      clockNs: best.clockNs,
    });
    const multiplier = ({ placement }) => placement.modules.find(({ id }) => id === 'mul0');
    expect(analysis.latencyNs).toBeLessThan(before.analysis.latencyNs);
    expect(multiplier(design)).toEqual(multiplier(before.design));
    expect(
      runInIcarus(
        folder,
        design,
        runInGcc(
          folder,
          text,
          design.behaviour,
          stimuli(design.behaviour.inputs, 30, new Random(1)),
        ),
      ),
    ).toBe('PASS: 30 runs');
  });
});

describe("Park's HP-21MX", () => {
  const text = graph(
    { mul: '2', add: '12 4 5', sub: '3 6 9', and: '7', div: '8', or: '10' },
    '2>12 2,12>3,4,5,6 3>7 7,4>8 8,5>9 9,6>10',
  );
  const modules = timed(
    { mul: 80, add: 15, sub: 20, and: 25, div: 65, or: 5 },
    { register: { setupNs: 5, clockToOutputNs: 10 } },
  );
  const partitions = (query) => WORK.partitions(inputsOf('g.dot', text, modules), query);

  test('has longest stages of 165 ns as built, and of 130 and 105 ns at best', async () => {
    const longest = ({ phasesNs }) => Math.max(...phasesNs);
    expect((await partitions({ cuts: ['n2'] })).map(longest)).toEqual([165]);
    expect((await partitions({})).slice(1, 3).map(longest)).toEqual([130, 105]);
    expect((await partitions({ limitNs: 85 }))[0].phasesNs).toEqual([85, 75, 80, 40]);
    await expect(partitions({ limitNs: 80 })).rejects.toThrow(/--limit 85 works/);
  });

  test('is better off with a slower clock once stalls are frequent', () => {
    expect([0.6, 0.7].map((rate) => periodFor([90, 100, 110, 10], rate).periodNs)).toEqual([
      110, 155,
    ]);
  });
});

describe('inserting delays', () => {
  test("Park's table takes 9 steps for an interval of 3, in place of 6", () => {
    expect(stretched(parseReservations('1,3,6; 2,3,7; 3,4,5'))).toMatchObject({
      interval: 3,
      intervalBefore: 6,
      steps: 9,
      isOptimal: true,
    });
  });

  test.each(range(20))(
    'leaves no row in conflict, and keeps every mark after those of earlier columns, seed %i',
    (seed) => {
      const random = new Random(seed);
      const table = range(3)
        .map(() =>
          range(4)
            .map(() => 1 + random.below(9))
            .join(),
        )
        .join(';');
      const { interval, rows } = stretched(parseReservations(table));
      const marks = rows.flatMap(({ before, after }) =>
        before.map((step, mark) => [step, after[mark]]),
      );
      for (const { after } of rows)
        expect(new Set(after.map((step) => step % interval)).size).toBe(after.length);
      expect(marks.filter((a) => marks.some((b) => b[0] < a[0] && b[1] >= a[1]))).toEqual([]);
    },
  );
});
