import { describe, expect, test } from 'vitest';
import { WORK } from '../../../main/service/work.ts';
import { example, inputsOf, judgedByGcc, read } from '../../../testing/fixtures.ts';
import {
  firSource,
  placedByHand,
  shareInPlace,
  withNinthTap,
} from '../../../testing/system-papers.ts';
import { parseSketch } from '../../io/schemas/reuse.ts';
import { feedersOf } from '../../model/design/feeders.ts';
import { DEFAULT_METHOD } from '../../model/settings/settings.ts';
import { Random } from '../../model/util/random.ts';
import { applyEdit, rework } from '../edit/apply.ts';
import { counterpartsOf } from './counterparts.ts';

const PASS = 'PASS: 30 runs';
const FIR = example('fir.c').source.text;
const SCARCE = { units: { add: 2, mul: 1 } };
const inputs = (text, constraints = SCARCE, library = 'osu018') =>
  inputsOf('fir.c', text, library, { constraints, effort: 0.2 });
const lockAll = (design, locked = true) =>
  applyEdit(design, { kind: 'lock', ids: design.placement.modules.map(({ id }) => id), locked })
    .design;

describe('a tap more', () => {
  test.each([
    ['symmetric', 'cmos-1200nm', FIR, withNinthTap(FIR)],
    ['symmetric', 'osu018', FIR, withNinthTap(FIR)],
    ['direct', 'osu018', firSource(8, true), firSource(9, true)],
  ])(
    'in a hand-placed %s FIR on %s moves no locked module, and under a tenth of the others',
    async (_, library, text, edited) => {
      const placed = placedByHand(
        (await WORK.synthesise(inputs(text, SCARCE, library))).design,
        new Random(2),
      );
      const { design } = await WORK.resynthesise(inputs(edited, SCARCE, library), placed);
      const { share, lockedMoved } = shareInPlace(placed, design);
      expect(lockedMoved).toBe(0);
      expect(share).toBeGreaterThanOrEqual(0.9);
      const [was, now] = [placed, design].map(
        ({ placement }) => new Set(placement.modules.map(({ id }) => id)),
      );
      expect(new Set(design.reuse.added)).toEqual(now.difference(was));
      expect(judgedByGcc(edited, design)).toBe(PASS);
    },
  );

  test('fits around a floorplan that is locked whole, and its patches go when it is placed again', async () => {
    const placed = lockAll((await WORK.synthesise(inputs(FIR))).design);
    const { design } = await WORK.resynthesise(inputs(withNinthTap(FIR)), placed);
    expect(design.reuse.moved).toEqual([]);
    const patches = (own) => own.placement.modules.filter(({ id }) => /_[ab]2$/.test(id));
    expect(patches(design).length).toBeGreaterThan(0);
    const replaced = rework(lockAll(design, false), 'replace', {
      ...DEFAULT_METHOD,
      effort: 0.3,
    }).design;
    expect(patches(replaced)).toEqual([]);
    expect(judgedByGcc(withNinthTap(FIR), replaced)).toBe(PASS);
  });

  test('gets units of its own only where a limit needs them', async () => {
    const unitsAfter = async (constraints) => {
      const { design } = await WORK.synthesise(inputs(firSource(8), { ii: 4 }));
      const made = await WORK.resynthesise(inputs(firSource(9), constraints), design);
      return made.design.reuse.added.filter((id) => /^mul\d+$/.test(id));
    };
    expect(await unitsAfter({ ii: 4 })).toEqual(['mul2']);
    expect(await unitsAfter({ ii: 5 })).toEqual([]);
  });
});

test.each(['fir.c', 'histogram.c', 'gcd.vhd', 'uart.vhd'])(
  '%s, unchanged, keeps its whole floorplan',
  async (name) => {
    const { source, settings } = example(name);
    const given = inputsOf(name, source.text, 'osu018', {
      constraints: settings.constraints,
      effort: 0.2,
    });
    const { design } = await WORK.synthesise(given);
    const { reuse, placement } = (await WORK.resynthesise(given, design)).design;
    expect([reuse.moved, reuse.added, placement.die]).toEqual([[], [], design.placement.die]);
  },
);

test('an operation is known again by what it computes, whatever it is now called', async () => {
  const before = await read(
    'f.c',
    'int f(int a, int b) { int p = a * b, q = p * a; return q - b; }',
  );
  const after = await read(
    'f.c',
    'int f(int a, int b) { int q = b * b, s = b * a, t = s * a; return t - q; }',
  );
  expect(Object.fromEntries(counterpartsOf(after, before))).toEqual({
    s: 'p',
    t: 'q',
    result: 'result',
  });
});

describe('a sketch', () => {
  const text = 'short f(short a, short b, short c, short d) { return a * b + c * d - a; }';
  const onto = (sketch) =>
    WORK.resynthesise(
      inputs(text, {}),
      parseSketch({ name: 'sketch.json', text: JSON.stringify(sketch) }),
    );

  test('keeps its names, places and wires, and gets what it lacks', async () => {
    const { design } = await onto({
      modules: [
        { id: 'left', kind: 'mul', xUm: 20, yUm: 20, locked: true },
        { id: 'right', kind: 'mul', xUm: 320, yUm: 20 },
        { id: 'sum', kind: 'add-ripple' },
      ],
      wires: ['a', 'b'].map((from) => ({ from, to: 'right', profit: 10 })),
    });
    expect(design.placement.modules).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ id: 'left', xUm: 20, yUm: 20, locked: true }),
        expect.objectContaining({ id: 'right', xUm: 320, yUm: 20, locked: false }),
      ]),
    );
    expect(design.netlist.datapath.find(({ id }) => id === 'sum').module).toBe('add-ripple');
    expect(feedersOf(design.netlist).get('right').sort()).toEqual(['@a', '@b']);
    expect(design.reuse.added).toEqual(expect.arrayContaining(['sub0', 'ctrl']));
    expect(judgedByGcc(text, design)).toBe(PASS);
  });

  test('keeps its die where all fits into it', async () => {
    const die = { widthUm: 400, heightUm: 300 };
    const modules = [{ id: 'mac', kind: 'mul', xUm: 20, yUm: 20, locked: true }];
    const { design } = await WORK.resynthesise(inputs(FIR), { die, modules });
    expect(design.placement.die).toEqual(die);
  });

  test.each([
    [{ modules: [{ id: 'u', kind: 'fpu' }] }, "u is of the unknown kind 'fpu'"],
    [{ modules: [{ id: 'u', kind: 'mul', locked: true }] }, 'a lock needs a place'],
    [{ modules: [], wires: [{ from: 'a', to: 'u' }] }, "a wire at 'u'"],
    [
      { modules: ['u', 'v'].map((id) => ({ id, kind: 'mul', xUm: 9, yUm: 9, locked: true })) },
      'is locked',
    ],
  ])('%j is refused', async (sketch, message) => {
    await expect((async () => onto(sketch))()).rejects.toThrow(message);
  });
});
