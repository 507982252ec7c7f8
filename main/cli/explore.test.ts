import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { shell } from '../../testing/shell.ts';
import { RESOURCES } from '../service/paths.ts';
import { openProject } from '../store/project-file.ts';

const DIFFEQ = join(RESOURCES, 'examples', 'diffeq.vhd');
const SWEEP = ['explore', DIFFEQ, '--designs', '7', '--effort', '0.1'];

test('shards merge to the designs and the front of a single run', () => {
  const { planform, json, at } = shell();
  const whole = json(...SWEEP, '--out', 'whole');
  expect(whole.designs).toHaveLength(7);
  expect(whole.designs[0]).toMatchObject({
    areaUm2: expect.any(Number),
    latencyNs: expect.any(Number),
    peakC: expect.any(Number),
  });
  expect(whole.designs.filter(({ areaUm2, boundUm2 }) => areaUm2 < boundUm2)).toEqual([]);
  planform(...SWEEP, '--shard', '2/2', '--out', 'parts');
  expect(planform('merge', 'parts').stderr).toMatch(/4 of 7 designs are missing/);
  planform(...SWEEP, '--shard', '1/2', '--out', 'parts');
  expect(json('merge', 'parts', '--out', 'parts')).toEqual(whole);
  for (const name of ['explore.csv', 'explore.svg'])
    expect(readFileSync(at('parts', name), 'utf8')).toBe(readFileSync(at('whole', name), 'utf8'));
});

test('a sweep that was cut off in mid-line resumes, but not with other options', () => {
  const { planform, json, at } = shell();
  const whole = json(...SWEEP, '--out', 'a', '--jobs', '1');
  const journal = at(
    'a',
    readdirSync(at('a')).find((name) => name.endsWith('.jsonl')),
  );
  const lines = readFileSync(journal, 'utf8').split('\n');
  writeFileSync(journal, `${lines.slice(0, 6).join('\n')}\n${lines[6].slice(0, 40)}`);
  const { stdout, stderr } = planform(...SWEEP, '--out', 'a', '--json');
  expect(stderr).toMatch(/resuming after 5 designs/);
  expect(JSON.parse(stdout)).toEqual(whole);
  expect(planform(...SWEEP, '--out', 'a', '--width', '8')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/another source, library or options/),
  });
});

test('the project keeps the sweep, and a design that is taken is the one that was listed', () => {
  const { json, at } = shell();
  const { designs } = json(
    ...SWEEP,
    '--units',
    'mul=2',
    '--rewrite',
    'balance',
    '--multicycle',
    '--project',
    'p.planform',
    '--take',
    '3',
  );
  const { areaUm2, latencyNs, peakC } = designs[2];
  expect(
    designs.filter(({ units }) => (units['mul-tree'] ?? 0) + (units['mul-array'] ?? 0) > 2),
  ).toEqual([]);
  expect(json('report', 'p.planform')).toMatchObject({ areaUm2, latencyNs, peakC });
  const { exploration, settings } = openProject(at('p.planform'));
  expect(exploration.designs.map((design) => design.areaUm2)).toEqual(
    designs.map((design) => design.areaUm2),
  );
  expect(settings).toMatchObject({
    reading: { rewrites: ['balance'] },
    constraints: { multicycle: true },
  });
});

test('prediction, advice, clocks, stages and delays each answer in JSON', () => {
  const { planform, json } = shell();
  expect(json('predict', DIFFEQ, '--max-latency', '0.5').styles[0].verdict).toBe('ruled out');
  expect(json('advise', DIFFEQ).advice.map(({ rewrite }) => rewrite)).toContain('alu');
  expect(json('stages', DIFFEQ).best.phasesNs.length).toBeGreaterThan(1);
  expect(json('delays', '1,3,6; 2,3,7; 3,4,5').steps).toBe(9);
  const made = json(
    'synth',
    DIFFEQ,
    '--units',
    'mul=1',
    '--scheduler',
    'freedom',
    '--effort',
    '0.1',
    '--project',
    'p.planform',
  );
  const [shortest] = json('clock', 'p.planform').choices;
  expect(shortest.clockNs).toBeLessThan(made.clockNs);
  expect(json('edit', 'p.planform', '--reclock', `${shortest.clockNs}`).steps).toBe(shortest.steps);
  expect(json('report', 'p.planform').steps).toBe(shortest.steps);
  expect(planform('synth', DIFFEQ, '--rewrite', 'shrink')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/not a rewrite/),
  });
});

test.each(['--across-branches', '--controller-stages=2'])(
  'a sweep with %s has pipelines too',
  (option) => {
    const { designs } = shell().json(
      'explore',
      join(RESOURCES, 'examples', 'fir8.c'),
      '--designs',
      '8',
      '--effort',
      '0',
      '--jobs',
      '1',
      option,
    );
    expect(new Set(designs.map(({ ii }) => ii === null))).toEqual(new Set([true, false]));
  },
);

test('predict follows the options that shape a design, or says why it does not', () => {
  const { planform, json } = shell();
  const gcd = join(RESOURCES, 'examples', 'gcd.vhd');
  const leastCycles = (...options) =>
    Math.min(
      ...json('predict', gcd, ...options).outlines.map(
        ({ estimate }) => estimate.latencyNs / estimate.clockNs,
      ),
    );
  const plain = leastCycles();
  expect(leastCycles('--across-branches')).toBeLessThan(plain);
  expect(leastCycles('--controller-stages', '2')).toBeGreaterThan(plain);
  expect(planform('predict', gcd, '--buses', '2').stderr).toContain(
    'note: --buses changes nothing',
  );
});
