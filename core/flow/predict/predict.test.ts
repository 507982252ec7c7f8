import { describe, expect, test } from 'vitest';
import { WORK } from '../../../main/service/work.ts';
import { LIBRARIES, inputsOf, randomGraph } from '../../../testing/fixtures.ts';
import {
  GATES,
  GRAPHS,
  LEAST_AREAS,
  MILS,
  graph,
  inCycles,
  library,
  unitArea,
} from '../../../testing/papers.ts';
import { plaAreaUm2, specOf, unitFigures } from '../../model/library/figures.ts';
import { suitability } from '../../model/results/prediction.ts';
import { controllerOf, pipelineOf } from '../../model/results/summaries.ts';
import { range, sum } from '../../model/util/collections.ts';
import { bitsToChoose } from '../../model/util/integers.ts';
import { Random } from '../../model/util/random.ts';
import { boundUm2Of } from '../explore/build.ts';
import { distinctAmong, muxesFor, pipelineRegistersFor, registersFor } from './counts.ts';

const predict = (text, modules, name = 'g.dot') => WORK.predict(inputsOf(name, text, modules));
const only = (add, mul) => library({ add: [add], mul: [mul] });
const areasAt = ({ outlines }, style, periods) =>
  periods.map(
    (period) => outlines.findLast((one) => one.style === style && one.period <= period).areaUm2,
  );

describe("Jain's AR filter", () => {
  test('runs from 834,400 at 375 ns to 8,300 at 117,920 ns, on five of nine sets', async () => {
    const { outlines, sets, bounds } = await predict(GRAPHS.ar, library(MILS));
    const pipelines = outlines
      .filter(({ style }) => style === 'pipelined')
      .map(({ timeNs, areaUm2 }) => [timeNs, areaUm2])
      .sort((a, b) => a[0] - b[0]);
    expect([pipelines[0], pipelines.at(-1)]).toEqual([
      [375, 834_400],
      [117_920, 8300],
    ]);
    expect(bounds.pipelined[0]).toEqual({ timeNs: 375, areaUm2: 834_400 });
    expect(
      sets
        .filter(({ isLean }) => isLean)
        .map(({ modules }) => modules.join(' ').replace(/[a-z-]/g, '')),
    ).toEqual(['1 1', '1 2', '2 3', '3 3', '1 3']);
  });

  test('has the published areas at each interval, which the bound equals', async () => {
    const prediction = await predict(GRAPHS.ar, only(MILS.add[0], MILS.mul[0]));
    const [periods, areas] = [
      [1, 2, 3, 4, 6, 8, 12, 16],
      [834_400, 417_200, 310_800, 208_600, 155_400, 106_400, 102_200, 53_200],
    ];
    expect(areasAt(prediction, 'pipelined', periods)).toEqual(areas);
    expect(
      periods.map(
        (period) =>
          prediction.bounds.pipelined.find(({ timeNs }) => timeNs >= 375 * period).areaUm2,
      ),
    ).toEqual(areas);
  });

  test('without a pipeline has a clock of its longest path over its steps, down to the slowest module', async () => {
    const { outlines, leastLatencyNs } = await predict(GRAPHS.ar, only([250, 1], [500, 1]));
    expect(leastLatencyNs).toBe(2750);
    expect(
      outlines
        .filter(({ style }) => style === 'non-pipelined')
        .slice(0, 5)
        .map(({ clockNs }) => clockNs),
    ).toEqual([2750, 1375, 2750 / 3, 687.5, 500]);
  });

  test('suits a pipeline for a rate, and is ruled out below its longest path or its least area', async () => {
    const prediction = await predict(GRAPHS.ar, library(MILS));
    const verdicts = (needs) =>
      suitability(prediction, needs).map(({ style, verdict }) => `${style} ${verdict}`);
    expect(verdicts({ maxIntervalNs: 800 })).toEqual([
      'pipelined likely',
      'non-pipelined ruled out',
    ]);
    expect(verdicts({ maxLatencyNs: 4000 })[0]).toBe('non-pipelined likely');
    expect(
      verdicts({ maxIntervalNs: 800, maxAreaUm2: 400_000 }).every((text) =>
        text.endsWith('ruled out'),
      ),
    ).toBe(true);
  });
});

test('sets are ranked by area × time', async () => {
  const { sets } = await predict(
    graph({ add: '1 2 3 4 5', mul: '6 7' }, ''),
    library({
      add: [
        [100, 100],
        [120, 50],
      ],
      mul: [
        [100, 1000],
        [150, 500],
      ],
    }),
  );
  expect(sets.map(({ areaTime }) => areaTime)).toEqual([187_500, 250_000, 270_000]);
});

test('of two branches the longer counts', async () => {
  const chain = (name, count) =>
    range(count)
      .map((index) => `${name} += x${index % 3};`)
      .join(' ');
  const text = `int f(int x0, int x1, int x2, int a, int b, _Bool c) { int t = a ^ b; ${chain('t', 3)} if (c) { a ^= t; ${chain('a', 5)} t = a; } else { b ^= t; ${chain('b', 10)} t = b; } return t; }`;
  const { outlines } = await predict(
    text,
    library({ add: [[10, 1]], 'xor select': [[1, 1]] }),
    'f.c',
  );
  expect(outlines.find(({ style }) => style === 'pipelined').units['add-1']).toBe(13);
});

describe("Mlinar's", () => {
  const MIL2 = 645.16;
  const constants = (scale) =>
    library(MILS, {
      controller: {
        cellAreaUm2: 73.7717 * scale,
        rowAreaUm2: 19.603 * scale,
        columnAreaUm2: 611.698 * scale,
        fixedAreaUm2: 3025.94 * scale,
        paired: true,
      },
    });
  const [nmos, cmos] = [constants(1), constants(9)];
  const byStates = {
    2: 11.8,
    5: 27.8,
    10: 51,
    20: 121.8,
    50: 459.4,
    75: 932.3,
    100: 1518.4,
    150: 3158.7,
    200: 5345.9,
    300: 11_576.5,
  };

  test.each([
    ...Object.entries(byStates).map(([text, area]) => [
      bitsToChoose(Number(text)),
      bitsToChoose(Number(text)) + Number(text),
      Number(text),
      area,
      nmos,
    ]),
    ...[
      [3, 6, 5, 24.5],
      [4, 11, 10, 46.8],
      [6, 12, 40, 138.4],
      [7, 40, 70, 490.2],
      [9, 17, 22, 130.1],
      [3, 10, 7, 34.7],
      [10, 8, 22, 102.3],
    ].map((row) => [...row, nmos]),
    ...[
      [3, 4, 8, 212.06],
      [4, 5, 14, 367.21],
      [4, 5 - 1, 14, 321.33],
      [7, 6, 24, 713.41],
      [7, 6 - 2, 24, 646.95],
    ].map((row) => [...row, cmos]),
  ])(
    'PLA of %i inputs, %i outputs and %i terms takes %d square mils',
    (inputs, outputs, terms, area, { controller }) => {
      expect(
        Math.abs(plaAreaUm2(controller, inputs, outputs, terms) / MIL2 - area),
      ).toBeLessThanOrEqual(0.1);
    },
  );

  test('PLA is the one that a design gets', async () => {
    const { inputs, outputs, terms, areaUm2 } = controllerOf(
      await WORK.synthesise(
        inputsOf('g.dot', GRAPHS.ar, nmos, { constraints: { steps: 16 }, effort: 0 }),
      ),
    );
    expect(areaUm2 / plaAreaUm2(nmos.controller, inputs, outputs, terms)).toBeCloseTo(1, 4);
  });

  test('areas of units', async () => {
    expect(
      areasAt(
        await predict(GRAPHS.ar, only([1, 1200], [1, 9800])),
        'non-pipelined',
        [1, 4, 6, 8, 16],
      ),
    ).toEqual([171_200, 42_800, 31_800, 22_000, 11_000]);
    expect(
      areasAt(
        await predict(GRAPHS.ewf, only([1, 4200], [1, 49_000])),
        'pipelined',
        [1, 2, 4, 8, 26],
      ),
    ).toEqual([501_200, 250_600, 127_400, 65_800, 53_200]);
  });

  test('registers', async () => {
    const fir = graph(
      {
        add: `${range(8)
          .map((tap) => `p${tap} s${tap}`)
          .join(' ')
          .replace(' s0', '')}`,
        mul: range(8)
          .map((tap) => `m${tap}`)
          .join(' '),
      },
      range(8)
        .map((tap) => `p${tap}>m${tap}>s${tap || 1}${tap > 1 ? ` s${tap - 1}>s${tap}` : ''}`)
        .join(' '),
    );
    const registers = async (text) =>
      (await predict(text, only([1, 1], [1, 1]))).outlines.findLast(
        ({ style }) => style === 'non-pipelined',
      ).estimate.registers;
    expect([await registers(GRAPHS.ar), await registers(fir)]).toEqual([5, 4]);
    expect(registersFor({ operations: 28, outputs: 2, depth: 8, widestCut: 8 }, 1)).toBe(2);
    expect(pipelineRegistersFor({ operations: 28, inputs: 26, outputs: 2 }, 8, 3)).toBe(14 * 3);
  });

  test.each([
    [2, 8, 8, 7, [6, 1], 3, 272],
    [5, 6, 4, 2, [9, 5], 4, 512],
    [15, 5, 1, 1, [9, 6], 1, 496],
  ])(
    'multiplexers of the FIR filter in %i steps',
    (steps, registers, adders, multipliers, perPort, atRegisters, bits) => {
      const classes = [
        { operations: 15, units: adders },
        { operations: 8, units: multipliers },
      ];
      expect(
        muxesFor({ operations: 23, inputs: 24, outputs: 1 }, classes, steps, registers),
      ).toEqual({ perPort, atRegisters });
      expect(16 * (2 * sum(perPort, Number) + atRegisters)).toBe(bits);
      expect(distinctAmong(3, 5)).toBeCloseTo(2.44);
    },
  );

  test('example for MAHA has a path of 1010, a clock of 240, and costs from 3707 down to 2387', async () => {
    // Each of its ten modules stands behind an operator of its own.
    const figures = {
      add: [160, 240],
      xor: [200, 300],
      or: [200, 300],
      sub: [240, 360],
      mul: [190, 280],
      shr: [44, 600],
      div: [130, 180],
      and: [12, 20],
      neg: [8, 19],
      rem: [30, 88],
      select: [1e-6, 1e-6],
    };
    const modules = library(
      Object.fromEntries(Object.entries(figures).map(([kind, own]) => [kind, [own]])),
    );
    const text = `typedef unsigned long W;
      W f(W a, W b, W c, W d, W e, unsigned char n, _Bool d5, _Bool d6, W *cmp3) {
        W x = (((a + b) ^ c) | d) >> n >> n;
        *cmp3 = ((a ^ b) - (c + d)) / e;
        if (d6) return (x * a / e & *cmp3) % e;
        W y = x * b / e;
        return d5 ? -y % e : y % e;
      }`;
    const { outlines, sets } = await predict(
      text,
      {
        ...modules,
        widthBits: 64,
        modules: modules.modules.map((spec) => ({
          ...spec,
          widths: [1, 64].map((bits) => ({ bits, ...spec })),
        })),
      },
      'f.c',
    );
    const areas = outlines
      .filter(({ style }) => style === 'non-pipelined')
      .map(({ areaUm2 }) => Math.round(areaUm2));
    expect([Math.round(sets[0].criticalNs), sets[0].clockNs, areas[0], areas.at(-1)]).toEqual([
      1010, 240, 3707, 2387,
    ]);
  });
});

test.each(Object.entries(LEAST_AREAS))(
  'no published optimum of %s is below the bound',
  async (name, [modules, rows]) => {
    const { bounds } = await predict(GRAPHS[name], inCycles(modules));
    for (const [steps, area] of Object.entries(rows))
      expect(
        bounds['non-pipelined'].find(({ timeNs }) => timeNs >= 10 * steps)?.areaUm2 ?? 0,
      ).toBeLessThanOrEqual(area);
  },
);

test.each(range(48))(
  'no real design beats what is called a bound, even by its units alone, seed %i',
  async (seed) => {
    const random = new Random(seed);
    const others = 'neg lt load store shr';
    const modules = [
      ...LIBRARIES,
      library({ ...GATES, [others]: [[8, 90]] }),
      library({ ...GATES, [others]: [[8, 90]] }),
      inCycles({
        [`add sub ${others}`]: [
          [1, 24],
          [4, 7],
        ],
        mul: [
          [1, 256],
          [6, 32],
        ],
      }),
    ][seed % 8];
    const constraints = {
      multicycle: random.chance(0.25),
      ...random.pick([
        {},
        { steps: 40 },
        { ii: 8 + random.below(6) },
        { maxAreaUm2: 1e9 },
        { steps: 200, clockNs: 500 },
      ]),
    };
    const inputs = inputsOf('g.dot', randomGraph(random, 4 + random.below(14)), modules, {
      constraints,
      effort: 0.03,
      seed,
    });
    const [made, { bounds, leastLatencyNs }] = await Promise.all([
      WORK.synthesise(inputs),
      WORK.predict(inputs),
    ]);
    const { design, analysis } = made;
    const unitsUm2 = sum(design.netlist.datapath, (unit) =>
      unit.kind === 'unit'
        ? unitFigures(
            design.library,
            specOf(design.library, unit),
            unit.ports.map(({ type }) => type.width),
            unit.width,
          ).areaUm2
        : 0,
    );
    const pipeline = pipelineOf(made);
    const drawn = bounds[pipeline ? 'pipelined' : 'non-pipelined'].find(
      ({ timeNs }) => timeNs >= (pipeline?.intervalNs ?? analysis.latencyNs),
    );
    expect(analysis.latencyNs).toBeGreaterThanOrEqual(leastLatencyNs - 1e-6);
    expect(boundUm2Of(made)).toBeGreaterThan(0);
    expect(unitsUm2).toBeGreaterThanOrEqual(Math.max(boundUm2Of(made), drawn?.areaUm2 ?? 0) - 1e-6);
  },
);

test('the bound is reached where the units are kept busy', async () => {
  const made = await WORK.synthesise(
    inputsOf('g.dot', GRAPHS.ar, only(MILS.add[0], MILS.mul[0]), {
      constraints: { ii: 4, clockNs: 375 },
      effort: 0.1,
    }),
  );
  expect([unitArea(made.design), boundUm2Of(made)]).toEqual([208_600, 208_600]);
});
