import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { shell } from '../../testing/shell.ts';
import { RESOURCES } from '../service/paths.ts';

function withFiles() {
  const made = shell();
  writeFileSync(made.at('a.flp'), 'low 0.004 0.002 0 0\r\nhigh 0.004 0.002 0 0.002');
  writeFileSync(made.at('a.ptrace'), 'low high\r\n0 4\r\n0 6');
  return {
    ...made,
    lines: (name) =>
      readFileSync(made.at(name), 'utf8')
        .trim()
        .split('\n')
        .map((line) => line.split('\t')),
  };
}

test("our spelling and HotSpot's agree, and its files have its layout", () => {
  const { planform, json, lines } = withFiles();
  const { blocks } = json('thermal', 'a.flp', '--power', 'a.ptrace', '--grid', '8');
  const options =
    '-f a.flp -p a.ptrace -model_type grid -grid_rows 8 -grid_cols 8 -steady_file s -grid_steady_file g -o t';
  expect(planform('thermal', ...options.split(' ')).status).toBe(0);
  expect(lines('s').slice(0, 2)).toEqual(
    blocks.map(({ name, kelvin }) => [name, kelvin.toFixed(2)]),
  );
  expect(
    lines('s')
      .map(([name]) => name)
      .slice(2, 9),
  ).toEqual([
    'iface_low',
    'iface_high',
    'hsp_low',
    'hsp_high',
    'hsink_low',
    'hsink_high',
    'inode_0',
  ]);
  expect(lines('g')).toHaveLength(4 * 65);
  // Row 0 is the top of the die, where the power is.
  expect(Number(lines('g')[1][1])).toBeGreaterThan(Number(lines('g')[64][1]) + 1);
  expect(lines('t')).toHaveLength(3);
});

test('a trace of one line gives a transient of one line', () => {
  const { planform, at, lines } = withFiles();
  writeFileSync(at('a.p'), 'low 1\nhigh 2');
  planform('thermal', 'a.flp', '--power', 'a.p', '--grid', '8', '--transient', 't');
  expect(lines('t')).toHaveLength(2);
});

test('the series agrees with the grid, and a picture is written', () => {
  const { json, at } = withFiles();
  const [grid, series] = ['grid', 'series'].map(
    (method) =>
      json(
        'thermal',
        'a.flp',
        '--power',
        'a.ptrace',
        '--package',
        'four-layer',
        '--method',
        method,
        '--picture',
        'a.png',
      ).peakC - 45,
  );
  expect(grid / series).toBeCloseTo(1, 2);
  expect(readFileSync(at('a.png')).subarray(1, 4).toString()).toBe('PNG');
});

test.each([
  ['-f a.flp -p a.ptrace -model_type block', /block model/],
  ['-f a.flp -p a.ptrace -model_secondary 1', /-model_secondary asks for/],
  ['a.flp --power a.ptrace --gird 8', /--gird is not an option/],
  ['a.flp a.ptrace', /after --power/],
  ['a.flp', /give a floorplan and its power/],
])('thermal %s is refused', (words, message) => {
  const { status, stderr } = withFiles().planform('thermal', ...words.split(' '));
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});

test('a design is cooled, repackaged and given a limit, and the project keeps it all', () => {
  const { json, planform } = shell();
  const source = join(RESOURCES, 'examples', 'fir8.c');
  const hot = json(
    'synth',
    source,
    ...'--library thermal-8bit --units add=8,mul=4 --steps 2 --effort 0.2 --project p.planform'.split(
      ' ',
    ),
  );
  const { remedies, recommended, reason } = json('cool', 'p.planform');
  expect(Object.keys(remedies[0])).toEqual(
    expect.arrayContaining(['kind', 'name', 'peakC', 'areaUm2', 'clockNs', 'brokenLimits']),
  );
  expect(remedies[recommended - 1].dominatedBy).toBeNull();
  expect(reason).toMatch(/knee/);
  const listed = planform('cool', 'p.planform').stdout;
  expect(listed).toMatch(new RegExp(`^\\s*${recommended} .*Recommended`, 'm'));
  expect(listed).toContain(`--take ${recommended}.`);
  const cooled = json('cool', 'p.planform', '--take', String(remedies.length));
  expect(cooled.peakC).toBe(remedies.at(-1).peakC);
  expect(cooled.peakC).toBeLessThan(hot.peakC);
  const edited = json(
    'edit',
    'p.planform',
    ...'--package four-layer --power ctrl=0.01 --max-temp 90 --activity simulated --grid 32'.split(
      ' ',
    ),
  );
  expect(edited.modules.find(({ id }) => id === 'ctrl').powerW).toBe(0.01);
  expect(json('report', 'p.planform')).toEqual(edited);
});
