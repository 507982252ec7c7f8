import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadLibrary } from '../../../main/service/libraries.ts';
import { mapToGates } from '../../../main/service/yosys.ts';
import { LEF, LIBERTY } from '../../../testing/cells.ts';
import { build, example, read, scratchFolder } from '../../../testing/fixtures.ts';
import { runInGcc } from '../../../testing/gcc.ts';
import { lint, runInIcarus } from '../../../testing/judges.ts';
import { shell } from '../../../testing/shell.ts';
import { unitFigures } from '../../model/library/figures.ts';
import { Random } from '../../model/util/random.ts';
import { stimuli } from '../../verify/simulation/vectors.ts';
import { Cells } from './gates.ts';
import { parseLef } from './lef.ts';
import { parseLiberty } from './liberty.ts';

const liberty = (text = LIBERTY) => parseLiberty({ name: 'toy.lib', text });
const lef = (text = LEF) => parseLef([{ name: 'toy.lef', text }]);

test("Liberty's tables are read in their own units and order of axes", () => {
  const { supplyV, cells } = liberty();
  const { pins, leakageW } = cells.get('NAND');
  expect([supplyV, leakageW, pins.get('A').capacitancePf]).toEqual(
    [1.2, 4e-9, 0.002].map((value) => expect.closeTo(value, 12)),
  );
  expect(pins.get('Y').arcs[1].delayNs(0.005, 0.05)).toBeCloseTo(0.155);
  expect(pins.get('Y').arcs[1].delayNs(0.03, 0)).toBeCloseTo(0.4);
});

test("LEF gives each layer's figures for a micrometre of wire, and the cells' areas", () => {
  const { layers, cellAreasUm2 } = lef();
  expect(layers.map(({ name }) => name)).toEqual(['m1', 'm2']);
  expect(layers[1].resistanceOhmPerUm).toBeCloseTo(0.5);
  expect(layers[1].capacitanceFfPerUm).toBeCloseTo(0.1);
  expect([...cellAreasUm2]).toEqual([['NAND', 6]]);
});

test('a file that is cut short, or of another kind, is refused at its place', () => {
  expect(() => liberty(LIBERTY.slice(0, 700))).toThrow(
    expect.objectContaining({ span: expect.objectContaining({ file: 'toy.lib' }) }),
  );
  expect(() => liberty(LEF)).toThrow(/not Liberty/);
  expect(() => lef(LIBERTY)).toThrow(/no routing layer/);
});

test('a chain of gates takes the sum of their delays, under their loads', () => {
  const cells = new Cells(liberty(), lef(), 0);
  const chain = [1, 2, 3].map((net) => ({ type: 'INV', nets: { A: net, Y: net + 1 } }));
  expect(cells.measure(chain)).toMatchObject({
    areaUm2: 6,
    delayNs: expect.closeTo(3 * (0.1 + 0.02 + 0.005)),
  });
});

test('Yosys maps modules to the cells', () => {
  const verilog =
    'module m(input c, a, b, output reg y); always @(posedge c) y <= ~(a & b); endmodule';
  expect(
    mapToGates(verilog, LIBERTY)
      .get('m')
      .map(({ type }) => type)
      .sort(),
  ).toEqual(['DFF', 'NAND']);
});

test('the command makes a library that synth can use', () => {
  const { json, at } = shell();
  for (const [name, text] of Object.entries({
    'toy.lib': LIBERTY,
    'toy.lef': LEF,
    'fir.c': example('fir.c').source.text,
  }))
    writeFileSync(at(name), text);
  const [plain, doubled] = ['1', '2'].map((area) =>
    json('library', 'toy.lib', 'toy.lef', '--estimate', '--area', area, '--out', 'toy.json'),
  );
  expect(doubled.modules[0].areaUm2 / plain.modules[0].areaUm2).toBeCloseTo(2);
  expect(json('synth', 'fir.c', '--library', 'toy.json', '--effort', '0')).toMatchObject({
    library: 'toy',
  });
});

test('figures pass through the tabulated widths, and lie between them elsewhere', () => {
  const library = loadLibrary('osu018');
  const spec = library.modules.find(({ name }) => name === 'add-ripple');
  const area = (bits) => unitFigures(library, spec, [bits, bits], bits).areaUm2;
  for (const { bits, areaUm2 } of spec.widths) expect(area(bits)).toBeCloseTo(areaUm2);
  expect([area(8), area(12), area(16)]).toEqual(
    [area(8), area(12), area(16)].toSorted((a, b) => a - b),
  );
});

test.each([
  { 'add-ripple': 1, 'sub-prefix': 1, 'mul-array': 1 },
  { 'add-select': 1, 'sub-select': 1, 'mul-tree': 1 },
  { 'add-prefix': 1, 'sub-ripple': 1, 'mul-tree': 1 },
])('the architectures %j agree with gcc, and lint clean', async (units) => {
  const folder = scratchFolder();
  const text =
    'int f(signed char a, unsigned short b, int c, short *d) { *d = -a * b - c; return a * *d + b + c; }';
  const { design } = build(await read('f.c', text), { library: 'osu018', constraints: { units } });
  const vectors = runInGcc(
    folder,
    text,
    design.behaviour,
    stimuli(design.behaviour.inputs, 200, new Random(1)),
  );
  expect(design.netlist.datapath.map(({ module }) => module)).toEqual(
    expect.arrayContaining(Object.keys(units)),
  );
  expect(runInIcarus(folder, design, vectors)).toBe('PASS: 200 runs');
  expect(lint(folder, design)).toBe('');
});
