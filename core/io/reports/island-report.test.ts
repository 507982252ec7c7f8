import { describe, expect, test } from 'vitest';
import { buildExample, example, judgedByGcc } from '../../../testing/fixtures.ts';
import { operationsOf } from '../../model/behaviour/behaviour.ts';
import { undivided } from '../../model/behaviour/undivided.ts';
import { segmentsOf } from '../../model/design/bus.ts';
import { islandsOf } from '../../model/design/islands.ts';
import { transferPlanOf } from '../../model/design/transfer-plan.ts';
import { sum } from '../../model/util/collections.ts';
import { exportFiles } from '../export.ts';
import { reportText } from './report-text.ts';
import { reportOf } from './report.ts';

const UNITS = { add: 3, sub: 2, mul: 3 };
const onBuses = (segmented) => ({ islands: 4, bus: { count: 2, segmented } });
const dct = (constraints) =>
  buildExample('dct.vhd', {
    library: 'scaled-45nm',
    constraints: { units: UNITS, ...constraints },
  });

test('a design that is not divided is reported as one island', async () => {
  const { design, analysis } = await buildExample('fir.c');
  const { islands, transfers, modules } = reportOf(design, analysis);
  expect(islands.map((island) => island.modules)).toEqual([modules.map(({ id }) => id)]);
  expect(transfers).toEqual([]);
});

describe.each([
  ['links', { islands: 3 }],
  ['segmented buses', onBuses(true)],
  ['unsegmented buses', onBuses(false)],
])('islands on %s', (_, constraints) => {
  let building;
  const made = () => (building ??= dct(constraints));

  test('share out the modules, and each transfer passes from one to the next', async () => {
    const { design, analysis } = await made();
    const report = reportOf(design, analysis);
    expect(report.islands.flatMap(({ modules }) => modules).sort()).toEqual(
      report.modules.map(({ id }) => id).sort(),
    );
    expect(report.operations.map(({ id }) => id).sort()).toEqual(
      operationsOf(undivided(design.behaviour))
        .map(({ id }) => id)
        .sort(),
    );
    const islandOf = (id) => report.islands.find(({ modules }) => modules.includes(id))?.id;
    const plan = transferPlanOf(design);
    expect(plan.transfers.length).toBeGreaterThan(0);
    for (const [index, { move }] of plan.transfers.entries()) {
      const { from, to, link } = report.transfers[index];
      const [source, driver, register] = move.path;
      expect([islandOf(source) ?? from, driver, islandOf(register)]).toEqual([from, link, to]);
    }
    // No two transfers hold one cell of the grid.
    const cells = plan.transfers.flatMap((one) =>
      segmentsOf(plan, one).map((segment) => `${one.step} ${one.bus} ${segment}`),
    );
    expect(new Set(cells).size).toBe(cells.length);
  });

  test('have the field bus only on buses, with the keys that a row of blocks has', async () => {
    const { design, analysis } = await made();
    const { bus, islands, transfers, steps } = reportOf(design, analysis);
    if (!constraints.bus) return expect(bus).toBeUndefined();
    expect(Object.keys(bus).sort().join(' ')).toBe(
      'blocks count deferrals occupancy phases readPhaseNs registers segmented transfers',
    );
    expect(bus).toMatchObject({ count: 2, phases: 1, blocks: islands.map(({ id }) => id) });
    const held = bus.segmented ? bus.occupancy.flat() : bus.occupancy.map(([share]) => share);
    expect(sum(held, Number) * steps).toBeCloseTo(transfers.length);
  });

  test('are in the text, the tables and the picture', async () => {
    const analysed = await made();
    const report = reportOf(analysed.design, analysed.analysis);
    const files = (format) => exportFiles(analysed, example('dct.vhd').source, format);
    const rows = (name) => files('csv')[`dct_${name}.csv`].trim().split('\r\n').length - 1;
    expect([rows('islands'), rows('transfers')]).toEqual([
      report.islands.length,
      report.transfers.length,
    ]);
    for (const { id } of report.islands) {
      expect(files('svg')['dct.svg']).toContain(`>${id}</text>`);
      expect(reportText(report)).toContain(`${id}: `);
    }
    expect(reportText(report).match(/link\d+: \S+ \d+→\d+/g)).toHaveLength(report.transfers.length);
  });
});

test('the summary and the PLA files cover every local controller', async () => {
  const analysed = await dct({ islands: 3 });
  const { controller, timing, criticalStep } = reportOf(analysed.design, analysed.analysis);
  const plas = Object.entries(
    exportFiles(analysed, example('dct.vhd').source, 'controller'),
  ).filter(([name]) => name.endsWith('.pla'));
  expect(plas.map(([name]) => name)).toEqual(['dct.pla', 'dct_ctrl_1.pla', 'dct_ctrl_2.pla']);
  expect(sum(plas, ([, text]) => Number(/^\.p (\d+)/m.exec(text)[1]))).toBe(controller.terms);
  // A path from a registered select has only a flip-flop's delay in the controller, which no stage shortens.
  expect(controller.mayGainByStages).toBe(
    timing[criticalStep - 1].splitNs.controller > analysed.design.library.register.clockToOutputNs,
  );
});

test('the example of islands has some, and agrees with gcc', async () => {
  const { design } = await buildExample('fft.c', { library: 'scaled-45nm' });
  expect(islandsOf(design).length).toBeGreaterThanOrEqual(3);
  expect(judgedByGcc(example('fft.c').source.text, design, 8)).toMatch(/^PASS[^\n]*$/);
});
