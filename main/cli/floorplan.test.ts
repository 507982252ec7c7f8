import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { judge } from '../../bench/bookshelf-judge.ts';
import { Random } from '../../core/model/util/random.ts';
import { bookshelf, randomBookshelf } from '../../testing/blocks.ts';
import { randomGraph } from '../../testing/fixtures.ts';
import { shell } from '../../testing/shell.ts';

const PLACE = ['floorplan', 'p.blocks', '--whitespace', '0.2', '--scale-pads', '--effort', '0.2'];

function withProblem() {
  const made = shell();
  for (const [extension, text] of Object.entries(randomBookshelf(new Random(1), 20)))
    writeFileSync(made.at(`p.${extension}`), text);
  return made;
}

test('the files are legal and as long in wire as is reported, and their placement is kept', () => {
  const { json, at } = withProblem();
  const made = json(...PLACE, '--keep-out', '0,0,10,10', '--out', 'out', '--project', 'p.planform');
  expect(judge(at('p'), 0.2, at('out', 'p.pl'))).toEqual({
    isLegal: true,
    hpwl: expect.closeTo(made.hpwl, 0),
  });
  expect(json('report', 'p.planform')).toEqual(made);
  expect(json('floorplan', at('out', 'p.pl')).modules).toEqual(made.modules);
});

test('restarts do no worse than their first seed, and repeat', () => {
  const { json } = withProblem();
  const best = json(...PLACE, '--restarts', '3');
  expect(best.hpwl).toBeLessThanOrEqual(json(...PLACE).hpwl);
  expect(json(...PLACE, '--restarts', '3')).toEqual(best);
});

test("a user's files are not written over, and a placement with overlaps is not kept", () => {
  const { planform, at } = withProblem();
  const before = readFileSync(at('p.pl'), 'utf8');
  expect(planform(...PLACE, '--out', '.').status).toBe(2);
  expect(readFileSync(at('p.pl'), 'utf8')).toBe(before);
  expect(planform('floorplan', 'p.pl')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/cannot be kept/),
  });
});

test('the exact scheduler reports its proof', () => {
  const { json, at } = shell();
  writeFileSync(at('g.dot'), randomGraph(new Random(3), 25));
  const { steps, proof } = json(
    'synth',
    'g.dot',
    '--library',
    'classic',
    '--units',
    'alu=2,mul=1',
    '--scheduler',
    'exact',
    '--effort',
    '0.1',
  );
  expect(proof).toEqual({ bound: steps, gap: 0, optimal: true });
});

test.each([
  [[35, 0], [], /^p.pl:\d+:1: a and b are fixed and overlap/],
  [[35, 0], ['--keep'], /^p.pl:\d+:1: a and b are fixed and overlap/],
  [[0, 30], ['--keep-out', '5,35,5,5'], /^p.pl:\d+:1: b is fixed on the keep-out 5,35,5,5/],
  [[900, 0], [], /^p.pl:\d+:1: b is fixed outside the outline of/],
  [[-1, 30], [], /^p.pl:\d+:1: b is fixed outside the outline, which begins at 0, 0/],
])('a block fixed at %j with %j is refused at its line', (place, options, message) => {
  const { planform, at } = shell();
  const files = bookshelf(
    { a: [40, 30], b: [40, 30], c: [30, 30] },
    [['a', 'b']],
    {},
    { a: [0, 0, '/FIXED'], b: [...place, '/FIXED'] },
  );
  for (const [extension, text] of Object.entries(files)) writeFileSync(at(`p.${extension}`), text);
  const { status, stderr } = planform('floorplan', 'p.blocks', '--whitespace', '1', ...options);
  const line = files.pl.split('\n').findIndex((one) => one.startsWith('b ')) + 1;
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(stderr).toContain(`p.pl:${line}:`);
});
