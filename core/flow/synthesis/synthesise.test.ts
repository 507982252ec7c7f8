import { describe, expect, test } from 'vitest';
import { loadLibrary } from '../../../main/service/libraries.ts';
import { loadSolver } from '../../../main/service/solver.ts';
import {
  LIBRARIES,
  build,
  buildExample,
  example,
  randomGraph,
  read,
} from '../../../testing/fixtures.ts';
import { SCHEDULERS } from '../../model/settings/settings.ts';
import { range, sum } from '../../model/util/collections.ts';
import { InfeasibleError } from '../../model/util/errors.ts';
import { Random } from '../../model/util/random.ts';
import { KeptFloorplan } from '../edit/kept-floorplan.ts';
import { Reopened } from '../edit/reopened.ts';

const count = ({ modules }, kind) => modules.filter((module) => module.kind === kind).length;
const behaviourOf = (name) => read(name, example(name).source.text);

describe("the thesis's designs", () => {
  test.each([1, 2, 3])('the FIR takes 10 steps and 3 registers, seed %i', async (seed) => {
    const { design, analysis } = await buildExample('fir.c', {
      constraints: { units: { 'add-select': 2, mul: 1 }, steps: 10 },
      effort: 1,
      seed,
    });
    expect([
      design.schedule.steps,
      count(analysis, 'add'),
      count(analysis, 'mul'),
      count(analysis, 'register'),
    ]).toEqual([10, 2, 1, 3]);
  });

  test('the elliptic filter takes 11 steps on chained ripple adders', async () => {
    const { design } = await buildExample('elliptic.c', {
      constraints: { units: { 'add-ripple': 3, mul: 1 }, steps: 12 },
      effort: 1,
    });
    expect(design.schedule.steps).toBe(11);
  });

  test('the differential equation takes at most 4 steps on 2 multipliers, asked either way', async () => {
    for (const constraints of [{ units: { mul: 2 } }, { steps: 4 }]) {
      const { design, analysis } = await buildExample('diffeq.vhd', { constraints, effort: 1 });
      expect(design.schedule.steps).toBeLessThanOrEqual(4);
      expect(count(analysis, 'mul')).toBe(2);
    }
  });
});

test.each(range(30))(
  "a random graph gives a verified design, on which the search's timer and the analysis agree, seed %i",
  async (seed) => {
    const random = new Random(seed);
    const library = LIBRARIES[seed % LIBRARIES.length];
    const units = library.startsWith('classic')
      ? { alu: 2, mul: 2 }
      : random.pick([
          { 'add-ripple': 2, 'add-select': 1 },
          { add: 3, mul: 1 },
        ]);
    const constraints = random.pick([{}, { units }, { units, aspect: 2.5 }, { steps: 60 }]);
    const { design, analysis } = build(
      await read('g.dot', randomGraph(random, 5 + random.below(30))),
      {
        library,
        constraints,
        seed,
        scheduler: random.pick(SCHEDULERS),
        solver: await loadSolver(1),
      },
    );
    const reopened = new Reopened(design);
    expect(new KeptFloorplan(reopened).solution(reopened.hardware()).clockNs).toBeCloseTo(
      analysis.clockNs,
      2,
    );
    for (const { splitNs, delayNs } of analysis.timing)
      expect(sum(Object.values(splitNs), (ns) => ns)).toBeCloseTo(delayNs, 9);
    expect(
      design.alternatives.map(({ die }) => Number((die.widthUm / die.heightUm).toFixed(2))),
    ).toEqual([0.33, 0.5, 1, 2, 3]);
  },
);

test('a seed gives one design, and another seed another', async () => {
  const [first, again, other] = await Promise.all(
    [5, 5, 6].map((seed) => buildExample('lattice.c', { seed })),
  );
  expect(again).toEqual(first);
  expect(other.design.placement).not.toEqual(first.design.placement);
});

test('each objective wins on its own measure', async () => {
  const behaviour = await behaviourOf('fir.c');
  const [fast, small, balanced] = [{ units: { mul: 8 } }, { steps: 30 }, {}].map(
    (constraints) => build(behaviour, { constraints, effort: 0.3 }).analysis,
  );
  expect(fast.latencyNs).toBeLessThan(balanced.latencyNs);
  expect(small.areaUm2).toBeLessThan(balanced.areaUm2);
  for (const other of [fast, small])
    expect(balanced.areaUm2 * balanced.latencyNs).toBeLessThan(other.areaUm2 * other.latencyNs);
});

test('chained ripple adders overlap, unless a shift comes between them', async () => {
  const unitNs = async (expression) => {
    const { analysis } = build(
      await read('f.c', `short f(short a, short b, short c) { return ${expression}; }`),
      { constraints: { units: { 'add-ripple': 2 }, steps: 1 } },
    );
    return analysis.timing[0].splitNs.unit;
  };
  expect(await unitNs('a + b + c')).toBeCloseTo(2 * 5 + 30);
  expect(await unitNs('((short)(a + b) >> 4) + c')).toBeCloseTo(2 * 35);
});

test("the timer agrees with a path worked out from the library's figures", async () => {
  const { design, analysis } = build(
    await read('f.c', 'short f(short a) { static short s; return s = s * s; }'),
  );
  const [multiplier, register] = ['mul0', 'r0'].map((id) =>
    design.placement.modules.find((module) => module.id === id),
  );
  const [pin] = design.placement.pins
    .filter(({ port }) => port === 'result')
    .map((place) => ({ ...place, widthUm: 0, heightUm: 0 }));
  const extent = (rects, at, size) =>
    Math.max(...rects.map((rect) => rect[at] + rect[size])) -
    Math.min(...rects.map((rect) => rect[at]));
  const span = (...rects) => extent(rects, 'xUm', 'widthUm') + extent(rects, 'yUm', 'heightUm');
  const wireNs = (pathUm, netUm, pins) => {
    const [R, C, Rt, Ct] = [0.04 * pathUm, 0.2e-15 * netUm, 2500, 50e-15 * pins];
    return 1e9 * (1.02 * R * C + 2.21 * (Ct * Rt + Ct * R + C * Rt));
  };
  const between = span(multiplier, register);
  expect(analysis.clockNs).toBeCloseTo(
    2.5 +
      wireNs(between, span(multiplier, register, pin), 3) +
      53 +
      wireNs(between, between, 1) +
      1.5,
    2,
  );
});

test('redundant units are added only within the generosity', async () => {
  const behaviour = await behaviourOf('lattice.c');
  const units = (generosity) =>
    build(behaviour, {
      library: 'scaled-45nm',
      constraints: { units: { mul: 1 } },
      generosity,
      effort: 0.5,
    }).design.netlist.datapath.filter(({ kind }) => kind === 'unit').length;
  expect(units(1)).toBeGreaterThan(units(0));
});

describe('constraints that cannot be met', () => {
  const FLAGS = { '--steps': 'steps', '--clock': 'clockNs', '--max-area': 'maxAreaUm2' };

  test.each([
    [
      'cmos-1200nm',
      { units: { mul: 1 }, steps: 4 },
      /5 operations on 1 mul unit need at least 5 steps/,
    ],
    ['classic', { steps: 3 }, /the longest chain of dependences needs at least 6 steps/],
    ['cmos-1200nm', { clockNs: 40 }, /the slowest operation needs at least 53 ns/],
    ['classic', { clockNs: 40 }, /at least 100 ns/],
    ['cmos-1200nm', { maxAreaUm2: 1e6 }, /one unit of each class takes at least 2133989.25 µm²/],
    [
      'cmos-1200nm',
      { steps: 1, clockNs: 90, maxAreaUm2: 3e6 },
      /no design with an area of 3000000 µm² was found: .*--steps \d+ .*--max-area \d+ works$/,
    ],
  ])('on %s, %j gives the bound and values that work', async (library, constraints, bound) => {
    const behaviour = await behaviourOf('diffeq.vhd');
    const failure = await Promise.try(() => build(behaviour, { library, constraints })).catch(
      (error) => error,
    );
    expect(failure).toBeInstanceOf(InfeasibleError);
    expect(failure.message).toMatch(bound);
    const advice = [...failure.message.matchAll(/(--\S+) (\S+)/g)].map(([, flag, value]) => [
      FLAGS[flag],
      Number(value),
    ]);
    expect(
      build(behaviour, { library, constraints: { ...constraints, ...Object.fromEntries(advice) } })
        .analysis.brokenLimits,
    ).toEqual([]);
  });

  test('no units, or no module, for an operation', async () => {
    const behaviour = await behaviourOf('diffeq.vhd');
    expect(() => build(behaviour, { constraints: { units: { mul: 0 } } })).toThrow(
      "needs at least 1 unit for 'mul'; --units mul=1 works",
    );
    const library = loadLibrary('cmos-1200nm');
    expect(() =>
      build(behaviour, { library: { ...library, modules: library.modules.slice(0, 4) } }),
    ).toThrow("cmos-1200nm has no module for 'mul'");
  });
});
