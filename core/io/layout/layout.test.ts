import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { buildExample, scratchFolder } from '../../../testing/fixtures.ts';
import { tool } from '../../../testing/judges.ts';
import { applyEdit } from '../../flow/edit/apply.ts';
import { islandTransfersOf } from '../../model/design/islands.ts';
import { designVerilog } from '../verilog/design.ts';
import { layoutFiles } from './files.ts';

const BOXES = `import json, pya
options = pya.LoadLayoutOptions()
options.lefdef_config.dbu = 0.001
options.lefdef_config.macro_resolution_mode = 1
layout = pya.Layout()
layout.read("top.def", options)
outline = next(index for index in layout.layer_indexes() if layout.get_info(index).name == "OUTLINE")
boxes = [one.dbbox(outline) for one in layout.top_cell().each_inst()]
print(json.dumps([[box.left, box.bottom, box.width(), box.height()] for box in boxes]))`;

const sorted = (boxes) => boxes.map((box) => box.map((um) => um.toFixed(3)).join()).sort();

test.each([
  ['histogram.c', {}],
  ['fir.c', { bus: { count: 2, phases: 2, segmented: true } }],
  ['fir.c', { units: { add: 2, mul: 2 }, islands: 3 }],
])('KLayout finds every module of %s in its place', async (name, constraints) => {
  const folder = scratchFolder();
  const { design } = await buildExample(name, { library: 'osu018', constraints });
  const made = applyEdit(design, {
    kind: 'keepOut',
    rects: [{ xUm: 0, yUm: 0, widthUm: 20, heightUm: 20 }],
  });
  const files = layoutFiles('top', made);
  for (const [file, text] of Object.entries({ ...files, 'boxes.py': BOXES }))
    writeFileSync(join(folder, file), text);
  const { modules } = made.design.placement;
  expect(sorted(JSON.parse(tool(folder, 'klayout', '-b', '-r', 'boxes.py')))).toEqual(
    sorted(modules.map(({ xUm, yUm, widthUm, heightUm }) => [xUm, yUm, widthUm, heightUm])),
  );
  const instances = [...files['top_macros.tcl'].matchAll(/-macro_name \{(\w+)\}/g)];
  expect(instances).toHaveLength(modules.length);
  for (const [, instance] of instances)
    expect(designVerilog(made.design)).toMatch(new RegExp(` ${instance} \\(`));
});

test('the SDC has the clock, and gives a multiplier of two cycles both of them', async () => {
  const made = await buildExample('fir.c', {
    library: 'classic',
    constraints: { units: { alu: 1, mul: 1 } },
  });
  const sdc = layoutFiles('fir', made)['fir.sdc'];
  expect(Number(/-period (\S+)/.exec(sdc)[1])).toBeCloseTo(made.analysis.clockNs, 2);
  expect(sdc.match(/set_multicycle_path \d -\w+ .*mul0/g)).toEqual([
    expect.stringContaining('2 -setup'),
    expect.stringContaining('1 -hold'),
  ]);
});

test('islands are groups of the DEF, and their transfers need no timing exception', async () => {
  const made = await buildExample('dct.vhd', {
    constraints: { units: { add: 3, sub: 2, mul: 3 }, islands: 3 },
    library: 'scaled-45nm',
  });
  const files = layoutFiles('top', made);
  const entries = (name) =>
    files['top.def']
      .split(new RegExp(`^(?:END )?${name}\\b.*`, 'm'))[1]
      .trim()
      .split('\n')
      .map((line) => line.split(' ').slice(1, -1));
  const groups = entries('GROUPS');
  expect(groups.map(([name]) => name)).toEqual(['island0', 'island1', 'island2']);
  expect(groups.flatMap((group) => group.slice(1)).sort()).toEqual(
    entries('COMPONENTS')
      .map(([name]) => name)
      .sort(),
  );
  expect(islandTransfersOf(made.design).length).toBeGreaterThan(0);
  expect(files['top.sdc']).not.toMatch(/multicycle|false_path|max_delay/);
});
