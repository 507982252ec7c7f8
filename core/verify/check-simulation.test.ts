import { expect, test } from 'vitest';
import { build, read } from '../../testing/fixtures.ts';
import { exportFiles } from '../io/export.ts';
import { reportText } from '../io/reports/report-text.ts';
import { reportOf } from '../io/reports/report.ts';
import { checkSimulation } from './check-simulation.ts';

const long = (factor, period) => `unsigned f(void) {
  unsigned t[64], s = 1;
  for (unsigned i = 0; i < 90000; i++) {
    s = s * ${factor} + i;
    t[i & 63] = s;
    for (unsigned j = 0; j < (i & ${period}); j++) s ^= j;
  }
  return t[s & 63];
}`;

test('where no run is short, the beginning of one is checked, and the report says so', async () => {
  const { design, analysis } = build(await read('f.c', long(37, 3)), { effort: 0 });
  expect([...checkSimulation(design)]).toEqual([]);
  const report = reportOf(design, analysis);
  expect([report.simulated.runs, report.simulated.cycles > 1000]).toEqual([0, true]);
  expect(reportText(report)).toContain(`only the first ${report.simulated.cycles} cycles of a run`);

  const against = async (text) => [
    ...checkSimulation({ ...design, behaviour: await read('f.c', text) }),
  ];
  expect(await against(long(39, 3))).toEqual(['t[0] is given 37, not 39']);
  expect(await against(long(37, 1))).toEqual([expect.stringMatching(/^cycle \d+ is in step/)]);
});

test('a source without inputs gets a testbench, though its run is long', async () => {
  const text =
    'unsigned f(void) { unsigned s = 1; for (int i = 0; i < 300000; i++) s = s * 37 + i; return s; }';
  const made = build(await read('f.c', text), { effort: 0 });
  expect(Object.keys(exportFiles(made, { name: 'f.c', text }, 'verilog'))).toContain('f_tb.v');
});
