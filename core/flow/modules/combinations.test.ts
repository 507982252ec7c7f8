// Modules with the other features: each design has real modules, and agrees with gcc or GHDL.
import { beforeAll, describe, expect, test } from 'vitest';
import { WORK } from '../../../main/service/work.ts';
import {
  build,
  example,
  expectEveryCycle,
  inputsOf,
  judgedByGcc,
  read,
} from '../../../testing/fixtures.ts';
import { strangersIn } from '../../../testing/module-trial.ts';
import { designVerilog } from '../../io/verilog/design.ts';
import { operationsOf } from '../../model/behaviour/behaviour.ts';
import { submodulesOf } from '../../model/design/submodules.ts';
import { DEFAULT_METHOD } from '../../model/settings/settings.ts';
import { verify } from '../../verify/verify.ts';
import { applyEdit, rework } from '../edit/apply.ts';

const PASS = 'PASS: 30 runs';
const LATTICE = example('lattice.c').source.text;
const BRANCHES = `static short poly(short x, short c) { short t = x * c + x; return t * x - c; }
  short top(short a, short b) {
    short s = b;
    for (int i = 0; i < (a & 3); i++) s = s < a ? poly(s, b) : s + 1;
    return poly(s, a) ^ b;
  }`;
const CLOCKED = `library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all;
  entity top is port (clk, go : in std_logic; a, b : in unsigned(7 downto 0);
    y, z : out unsigned(7 downto 0) := x"00"); end;
  architecture behaviour of top is
    function blend(p, q : unsigned) return unsigned is begin return resize(p * q, 8) + p; end;
  begin
    process
      variable result : unsigned(7 downto 0) := x"00";
      procedure horner(total : out unsigned(7 downto 0)) is variable t : unsigned(7 downto 0); begin
        t := resize(a * b, 8) + 3;
        wait until rising_edge(clk);
        total := resize(t * a, 8) + t;
      end;
    begin
      wait until rising_edge(clk) and go = '1';
      horner(result);
      y <= result xor b;
    end process;
    process (clk) begin if rising_edge(clk) then z <= blend(b, b); end if; end process;
  end;`;

const lattice = async (constraints, reading = {}) =>
  build(await read('top.c', LATTICE, { modules: [], ...reading }), {
    library: 'osu018',
    constraints,
  }).design;

/** The kinds of part that a function's modules have. Each is a cluster, and is named in the Verilog. */
function partsOf(design, callee) {
  const members = submodulesOf(design)
    .filter(({ functions }) => functions.includes(callee))
    .flatMap((module) => module.members);
  const text = designVerilog(design);
  for (const id of members) expect(text).toContain(id.replace('-', '_'));
  expect(strangersIn(design)).toEqual([]);
  return design.netlist.datapath.filter(({ id }) => members.includes(id)).map(({ kind }) => kind);
}

test('a pipeline shares one multiplier among its calls, and has one for each product at full rate', async () => {
  for (const [ii, multipliers] of [
    [16, 1],
    [1, 16],
  ]) {
    const design = await lattice({ ii }, { interval: ii });
    expect(design.schedule.blocks[0].interval).toBe(ii);
    expect(design.netlist.datapath.filter(({ id }) => /-mul\d+$/.test(id))).toHaveLength(
      multipliers,
    );
    expect(partsOf(design, 'rotate')).toContain('unit');
    expect(judgedByGcc(LATTICE, design)).toBe(PASS);
  }
});

test("a module's multipliers take several cycles of a short clock", async () => {
  const design = await lattice({ multicycle: true, clockNs: 3.5 });
  const products = design.schedule.operations.filter(({ unit }) => unit.includes('-mul'));
  expect(products.map(({ cycles }) => cycles > 1)).toEqual(Array(16).fill(true));
  expect(judgedByGcc(LATTICE, design)).toBe(PASS);
});

test('timing constraints hold inside a call and between calls', async () => {
  const ids = operationsOf(await read('top.c', LATTICE, { modules: [] })).map(({ id }) => id);
  const timing = [
    { from: ids[0], to: ids[2], min: 4, max: 4 },
    { from: ids[0], to: ids[6], min: 9, max: 10 },
  ];
  const design = await lattice({}, { timing });
  const stepOf = (name) => design.schedule.operations.find(({ id }) => id === name).step;
  const [inside, between] = timing.map(({ from, to }) => stepOf(to) - stepOf(from));
  expect([inside, between]).toEqual([4, expect.toBeOneOf([9, 10])]);
  expect(judgedByGcc(LATTICE, design)).toBe(PASS);
});

test('across branches a module keeps its own results from state to state', async () => {
  const behaviour = await read('top.c', BRANCHES, { modules: [], acrossBranches: true });
  const constraints = { acrossBranches: true, units: { mul: 1 } };
  const { design } = build(behaviour, { library: 'osu018', constraints });
  expect(partsOf(design, 'poly')).toEqual(expect.arrayContaining(['unit', 'register']));
  expect(judgedByGcc(BRANCHES, design)).toBe(PASS);
});

test('an equivalent function stands in across branches too', async () => {
  const text = `static short slow(short a, short b, short c) { return a * b + a * c; }
    short quick(short a, short b, short c) { return a * (short)(b + c); }
    short top(short a, short b, short c) { return slow(a, b, c) ^ a; }`;
  const reading = { top: 'top', modules: [], equivalents: { slow: 'quick' } };
  const { design } = await WORK.synthesise(
    inputsOf('top.c', text, 'osu018', {
      reading,
      constraints: { acrossBranches: true },
      effort: 0.05,
    }),
  );
  expect(design.behaviour.body[0].state).toBeDefined();
  expect(submodulesOf(design).flatMap(({ functions }) => functions)).toEqual(['quick']);
  expect(judgedByGcc(text, design)).toBe(PASS);
});

test('a function and a procedure that waits are modules of a clocked design', async () => {
  const { design } = build(await read('top.vhd', CLOCKED, { modules: [] }), { library: 'osu018' });
  expect(partsOf(design, 'blend')).toContain('unit');
  expect(partsOf(design, 'horner')).toEqual(expect.arrayContaining(['unit', 'register']));
  expectEveryCycle(design, CLOCKED);
});

describe('a design in modules', () => {
  let design;
  beforeAll(async () => void (design = await lattice({ steps: 60 })));
  const withSlots = (change) => ({
    ...design,
    schedule: { ...design.schedule, operations: design.schedule.operations.map(change) },
  });
  const faults = (broken) =>
    verify(broken)
      .filter(({ rule }) => rule === 'module')
      .map(({ message }) => message)
      .join();

  test('is rescheduled for a floorplan that has been pulled apart, and reclocked', () => {
    const by = { xUm: 3000, yUm: 0 };
    const moved = applyEdit(design, { kind: 'move', ids: ['rotate0-add0'], by }).design;
    const rescheduled = rework(moved, 'reschedule', { ...DEFAULT_METHOD, effort: 0.1 }).design;
    const reclocked = applyEdit(design, { kind: 'reclock', clockNs: 3.5 }).design;
    expect(reclocked.schedule.steps).toBeGreaterThan(design.schedule.steps);
    for (const made of [rescheduled, reclocked]) {
      expect(submodulesOf(made)).toMatchObject([{ id: 'rotate0', calls: { length: 4 } }]);
      expect(judgedByGcc(LATTICE, made)).toBe(PASS);
    }
  });

  test('keeps its parts in place after an edit of the source, and gives a new function a module', async () => {
    const text = LATTICE.replace(
      'void lattice',
      'static word damp(word x) { return (x ^ 5) + x; }\n$&',
    ).replace('p + re', 'damp(p) + re');
    const inputs = inputsOf('top.c', text, 'osu018', {
      reading: { modules: [] },
      constraints: design.constraints,
      effort: 0.05,
    });
    const made = (await WORK.resynthesise(inputs, design)).design;
    expect(submodulesOf(made).map(({ id }) => id)).toEqual(['rotate0', 'damp0']);
    expect(made.reuse.kept).toEqual(expect.arrayContaining(['rotate0-mul0', 'rotate0-add0']));
    expect(judgedByGcc(text, made)).toBe(PASS);
  });

  test('is made of clusters on a sketch too, and not on the floorplan of a flat design', async () => {
    const inputs = inputsOf('top.c', LATTICE, 'osu018', { reading: { modules: [] }, effort: 0.05 });
    const sketch = {
      modules: [{ id: 'rotate0-mul0', kind: 'mul', xUm: 20, yUm: 20, locked: true }],
    };
    const made = (await WORK.resynthesise(inputs, sketch)).design;
    expect(made.placement.modules.find(({ id }) => id === 'rotate0-mul0')).toMatchObject({
      xUm: 20,
      yUm: 20,
    });
    expect(partsOf(made, 'rotate')).toContain('unit');
    const flat = build(await read('top.c', LATTICE), { library: 'osu018', effort: 0 }).design;
    await expect(WORK.resynthesise(inputs, flat)).rejects.toThrow('has no modules');
  });

  test('fails the verifier if work leaves its module, or two calls overlap', () => {
    expect(faults(design)).toBe('');
    const outside = withSlots((slot) =>
      slot.unit === 'rotate0-add0' ? { ...slot, unit: 'add0' } : slot,
    );
    expect(faults(outside)).toMatch(/belongs to rotate0, but runs on add0/);
    const early = withSlots((slot) => ({ ...slot, step: Math.ceil(slot.step / 30) }));
    expect(faults(early)).toMatch(/across the boundary.*rotate0 runs two calls/);
    const liveRanges = design.schedule.stays.map((liveRange) => ({
      ...liveRange,
      register: 'rotate0-r0',
    }));
    expect(faults({ ...design, schedule: { ...design.schedule, stays: liveRanges } })).toMatch(
      /does not make/,
    );
  });
});
