import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { shell } from '../../testing/shell.ts';
import { RESOURCES } from '../service/paths.ts';

const DIFFEQ = [
  join(RESOURCES, 'examples', 'diffeq.vhd'),
  ...'--library classic --units alu=2,mul=2 --effort 0.1'.split(' '),
];

test('a design on buses is reported, saved, reordered and exported', () => {
  const { planform, json, at } = shell();
  const made = json('synth', ...DIFFEQ, '--buses', '2', '--project', 'p.planform');
  expect(Object.keys(made.bus.transfers[0])).toEqual([
    'value',
    'step',
    'phase',
    'bus',
    'from',
    'to',
  ]);
  expect(json('report', 'p.planform')).toEqual(made);
  const row = made.bus.blocks.toSorted();
  const { bus } = json('edit', 'p.planform', '--row', row.join());
  expect(bus.blocks).toEqual(row);
  planform('export', 'p.planform', '--out', 'o', '--format', 'csv');
  expect(
    readFileSync(at('o', `${made.top}_transfers.csv`), 'utf8')
      .trim()
      .split('\n'),
  ).toHaveLength(bus.transfers.length + 1);
});

test('buses compares the interconnects, and says why one bus will not do', () => {
  const [muxes, whole, one, two] = shell().json('buses', ...DIFFEQ, '--buses', '2').interconnects;
  expect(one.obstacle).toMatch(/--buses 2 works$/);
  expect(two.steps).toBeGreaterThanOrEqual(muxes.steps);
  expect(two.steps).toBeLessThan(whole.steps);
});

test.each([
  ['--buses 2 --phases 1', 1, /--buses 3 works/],
  ['--buses 2 --unsegmented --steps 7', 1, /--steps \d+ works/],
  ['--unsegmented', 2, /need --buses/],
])('%s exits with %i', (flags, status, message) => {
  const result = shell().planform('synth', ...DIFFEQ, ...flags.split(' '));
  expect(result.stderr).toMatch(message);
  expect(result.status).toBe(status);
});
