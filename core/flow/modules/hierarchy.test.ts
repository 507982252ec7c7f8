import { describe, expect, test } from 'vitest';
import { loadLibrary } from '../../../main/service/libraries.ts';
import { problemOf } from '../../../main/service/requests.ts';
import { WORK } from '../../../main/service/work.ts';
import { build, example, inputsOf, judgedByGcc, read, refusal } from '../../../testing/fixtures.ts';
import { strangersIn } from '../../../testing/module-trial.ts';
import { Binding } from '../../datapath/binding/binding.ts';
import { Hardware } from '../../datapath/binding/hardware.ts';
import { submodulesOf, timed } from '../../model/design/submodules.ts';
import { atSupply } from '../../model/library/supply.ts';
import { DEFAULT_METHOD } from '../../model/settings/settings.ts';
import { range, sum } from '../../model/util/collections.ts';
import { uniformChoices } from '../../schedule/selection/choices.ts';
import { applyEdit, rework } from '../edit/apply.ts';
import { realised } from './realise.ts';
import { merged } from './structure.ts';

const PASS = 'PASS: 30 runs';
const LATTICE = example('lattice.c').source.text;

describe("Lakshminarayana and Jha's examples", () => {
  test('a module with the profile 0, 0, 2, 4, 7 starts at 5 and ends at 12', () => {
    expect(timed({ inputs: [0, 0, 2, 4], outputs: [7] }, [2, 5, 3, 7])).toEqual({
      start: 5,
      outputs: [12],
    });
  });

  test('a merger has 6 registers, 2 adders, 2 multipliers and 1 subtractor', async () => {
    const products = 'short p0 = a * b, p1 = c * d, p2 = p0 * a, p3 = p1 * c, p4 = p2 * b';
    const text = `
      static void one(short a, short b, short c, short d, short *x, short *y) {
        ${products};
        *x = (short)(p4 + p0) - p2; *y = (short)(p4 + p1) + p3;
      }
      static void two(short a, short b, short c, short d, short *x, short *y) {
        ${products}, p5 = p3 * d;
        *x = (short)(p4 + p0) + p2; *y = (short)(p5 + p1) + p3;
      }
      void top(short a, short b, short c, short d, short e, short *w, short *x, short *y, short *z) {
        one(a, b, c, d, w, x);
        two(e, a, e, c, y, z);
      }`;
    const behaviour = await read('top.c', text, { modules: [] });
    const library = { ...loadLibrary('cmos-1200nm'), chaining: false };
    const [flat] = uniformChoices({ behaviour, library, constraints: {} });
    const instance = (calls, counts) => ({
      calls,
      stocks: flat.pools.map(
        ({ className, options: [{ spec }] }) =>
          counts[className] && { spec, count: counts[className] },
      ),
    });
    const [one, two] = [
      instance([behaviour.calls[0].id], { add: 2, mul: 2, sub: 1 }),
      instance([behaviour.calls[1].id], { add: 2, mul: 2 }),
    ];
    const partsOf = (...modules) => {
      const structure = { instances: [instance([], {}), ...modules], stretch: 1 };
      const { problem, assignment } = realised(flat, structure, {});
      const { allocation } = problem;
      const { sites, figures } = new Hardware(allocation, new Binding(allocation, assignment, []));
      const kinds = range(sites.mux(0)).map(
        (site) => figures[site] && (allocation.units[site]?.spec.class ?? 'register'),
      );
      return modules.map((_, index) =>
        ['register', 'add', 'mul', 'sub'].map((kind) =>
          sum(kinds.keys(), (site) =>
            Number(kinds[site] === kind && sites.submoduleOf[site] === index + 1),
          ),
        ),
      );
    };
    const areaOf = ([registers, adders, multipliers, subtractors]) =>
      5 * registers + 20 * (adders + subtractors) + 50 * multipliers;
    const parts = [...partsOf(one, two), ...partsOf(merged(one, two))];
    expect(parts).toEqual([
      [5, 2, 2, 1],
      [6, 2, 2, 0],
      [6, 2, 2, 1],
    ]);
    expect(parts.map(areaOf)).toEqual([185, 170, 190]);
  });
});

describe('modules', () => {
  const built = async (constraints) =>
    build(await read('lattice.c', LATTICE, { modules: [] }), { constraints, effort: 0.2 });

  test('are split for speed and merged for area, and each is a cluster, also when placed again', async () => {
    const [fast, small] = [await built({ maxAreaUm2: 1e12 }), await built({ steps: 40 })];
    expect(submodulesOf(fast.design).length).toBeGreaterThan(1);
    const [{ calls }, ...others] = submodulesOf(small.design);
    expect([calls.length, others.length]).toEqual([4, 0]);
    expect(new Set(calls.map(({ profile }) => JSON.stringify(profile))).size).toBe(1);
    expect(calls.slice(1).every(({ firstStep }, index) => firstStep > calls[index].lastStep)).toBe(
      true,
    );
    const scattered = applyEdit(fast.design, {
      kind: 'move',
      ids: ['ctrl'],
      by: { xUm: 9000, yUm: 9000 },
    }).design;
    const replaced = rework(scattered, 'replace', { ...DEFAULT_METHOD, effort: 0.1 }).design;
    for (const design of [fast.design, small.design, replaced])
      expect(strangersIn(design)).toEqual([]);
    for (const { design } of [fast, small]) expect(judgedByGcc(LATTICE, design)).toBe(PASS);
  });

  test('name a limit on units that keeps them apart', async () => {
    await expect(built({ units: { add: 1 } })).rejects.toThrow(
      /keeps the modules apart; --units add=2 works/,
    );
  });

  test.each([
    [{ modules: ['turn'] }, "no function named 'turn' is called; choose from rotate"],
    [
      { modules: [], equivalents: { rotate: 'turn' }, replaced: ['rotate'] },
      "no function named 'turn' to stand in",
    ],
  ])('%j is refused', async (reading, message) => {
    expect(await refusal('lattice.c', LATTICE, reading)).toContain(message);
  });

  test('an equivalent function stands in where it is better, and a false claim is refused', async () => {
    const text = `static short slow(short a, short b, short c) { return a * b + a * c; }
      short quick(short a, short b, short c) { return a * (short)(b + c); }
      short wrong(short a, short b, short c) { return a * (short)(b - c); }
      short top(short a, short b, short c) { return slow(slow(a, b, c), c, a); }`;
    const inputs = (other) =>
      inputsOf('top.c', text, 'osu018', {
        reading: { top: 'top', modules: [], equivalents: { slow: other } },
        effort: 0.05,
      });
    const { design } = await WORK.synthesise(inputs('quick'));
    expect(submodulesOf(design).flatMap(({ functions }) => functions)).toEqual(['quick']);
    expect(judgedByGcc(text, design)).toBe(PASS);
    await expect(WORK.synthesise(inputs('wrong'))).rejects.toThrow(
      'wrong is not equivalent to slow',
    );
  });

  test('an equivalent that no run can test is warned of', async () => {
    const text = `short slow(short a, short b) { return a * b + a; }
      short wrong(short a, short b) { return a * b - a; }
      short top(short *p, short a) { return slow(p[(a & 7) + 0x200000], a); }`;
    const reading = { top: 'top', modules: [], equivalents: { slow: 'wrong' } };
    const { variants } = await problemOf(inputsOf('top.c', text, 'osu018', { reading }));
    expect(variants[0].warnings.at(-1).message).toMatch(/^wrong is taken for slow untested/);
  });

  test('are made of VHDL functions too', async () => {
    const text = `entity top is port (a, b, c : in integer; y : out integer); end top;
      architecture x of top is
        function Mix(p, q : integer) return integer is begin return p * q + p; end;
        function Other(p, q : integer) return integer is begin return p * (q + 1); end;
      begin y <= mix(mix(a, b), c); end x;`;
    const callees = async (more) =>
      (await read('top.vhd', text, { modules: ['mix'], ...more })).calls.map(
        ({ callee }) => callee,
      );
    expect(await callees()).toEqual(['Mix', 'Mix']);
    expect(await callees({ equivalents: { mix: 'other' }, replaced: ['mix'] })).toEqual([
      'Other',
      'Other',
    ]);
  });
});

describe('the supply', () => {
  test('slows gates by the alpha-power law, and saves energy by its square', () => {
    const nominal = loadLibrary('cmos-1200nm');
    const { modules, register, wire } = atSupply(nominal, 3);
    const slower = 3 / 2.2 ** 2 / (5 / 4.2 ** 2);
    expect(modules[0].delayNs / nominal.modules[0].delayNs).toBeCloseTo(slower);
    expect(wire.driverOhm / nominal.wire.driverOhm).toBeCloseTo(slower);
    expect(register.energyPjPerBit / nominal.register.energyPjPerBit).toBeCloseTo(0.36);
    expect([modules[0].areaUm2, wire.resistanceOhmPerUm]).toEqual([
      nominal.modules[0].areaUm2,
      nominal.wire.resistanceOhmPerUm,
    ]);
    expect(() => atSupply(nominal, 0.8)).toThrow('threshold of 0.8 V');
  });

  test.each(['cmos-1200nm', 'osu018'])(
    'halves the power at 2.2 times the least sample period, on %s',
    async (library) => {
      const behaviour = await read('lattice.c', LATTICE, { modules: [] });
      const within = (constraints) => build(behaviour, { library, constraints, effort: 0.2 });
      const periodNs = 2.2 * within({ maxAreaUm2: 1e12 }).analysis.latencyNs;
      const [small, frugal] = [within({ periodNs }), within({ periodNs, supplyV: 'auto' })];
      for (const { analysis } of [small, frugal])
        expect(analysis.latencyNs / periodNs).toBeCloseTo(1, 3);
      expect(small.design.library.supplyV).toBe(loadLibrary(library).supplyV);
      expect(frugal.analysis.powerW).toBeLessThan(small.analysis.powerW / 2);
      expect(judgedByGcc(LATTICE, frugal.design)).toBe(PASS);
    },
  );

  test('a period that is too short names one that works', async () => {
    const behaviour = await read('lattice.c', LATTICE);
    const message = await (async () =>
      build(behaviour, { constraints: { periodNs: 100 } }))().catch(String);
    const periodNs = Number(/--sample-period (\d+) works$/.exec(message)[1]);
    expect(build(behaviour, { constraints: { periodNs } }).analysis.latencyNs).toBeLessThanOrEqual(
      periodNs,
    );
  });
});
