import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BYTE_RAM } from '../../testing/rams.ts';
import { shell } from '../../testing/shell.ts';
import { withNinthTap } from '../../testing/system-papers.ts';
import { RESOURCES } from '../service/paths.ts';

const source = (name) => join(RESOURCES, 'examples', name);
const QUICK = ['--effort', '0.05', '--project', 'p.planform'];

test.each([
  [
    'smooth.c',
    '--memories area --memory-groups once+twice',
    { memories: [{}, { part: 'dual-port' }, { name: 'once+twice' }] },
  ],
  [
    'lattice.c',
    '--modules rotate --sample-period 90 --supply auto',
    {
      nominalV: 1.8,
      submodules: expect.arrayContaining([expect.objectContaining({ id: 'rotate0' })]),
    },
  ],
  [
    'relay.vhd',
    '--lockstep --units add=1',
    { sharedUnits: [{ id: 'add0' }], clocking: { channels: [{ name: 'raw_ready' }, {}] } },
  ],
  [
    'fir.c',
    '--ii 7 --samples 2 --self-loops fewest --supply 1.5',
    { supplyV: 1.5, pipeline: { ii: 7, samples: 2, gaps: [3, 4] } },
  ],
])('%s with %s is reported, saved and exported', (name, options, expected) => {
  const { planform, json } = shell();
  const made = json('synth', source(name), ...options.split(' '), ...QUICK);
  expect(made).toMatchObject(expected);
  const reported = planform('report', 'p.planform', '--json');
  expect([JSON.parse(reported.stdout), reported.stderr]).toEqual([made, '']);
  expect(
    json('export', 'p.planform', '--out', 'o', '--format', 'verilog,def,html').files.length,
  ).toBeGreaterThan(3);
});

test('a clocked RAM is saved, verified, exported and kept through an edit of its source', () => {
  const { planform, json, at } = shell();
  writeFileSync(at('bytes.vhd'), BYTE_RAM);
  const made = json('synth', 'bytes.vhd', ...QUICK);
  expect(made.memories).toMatchObject([{ name: 'store', words: 1024, lanes: 2, part: 'two-port' }]);
  expect(json('report', 'p.planform')).toEqual(made);
  expect(planform('verify', 'p.planform')).toMatchObject({ status: 0, stderr: '' });
  json('export', 'p.planform', '--out', 'o', '--format', 'verilog,def,html');
  expect(readFileSync(at('o/bytes.v'), 'utf8')).toContain('reg [15:0] cells [0:1023];');
  writeFileSync(at('next.vhd'), BYTE_RAM.replace('to_integer(get)', 'to_integer(get + 1)'));
  const after = json('edit', 'p.planform', '--source', 'next.vhd');
  expect(after.reuse.kept).toEqual(expect.arrayContaining(['ram_store', 'ram_store_port1']));
});

test('an edited source keeps the locks of a project, and a report is a sketch', () => {
  const { json, at } = shell();
  const before = json('synth', source('fir.c'), '--units', 'add=2,mul=1', ...QUICK);
  writeFileSync(at('fir9.c'), withNinthTap(readFileSync(source('fir.c'), 'utf8')));
  writeFileSync(at('sketch.json'), JSON.stringify(before));
  const after = json('edit', 'p.planform', '--lock', 'mul0', '--source', 'fir9.c');
  const multiplier = ({ modules }) => modules.find(({ id }) => id === 'mul0');
  expect(after.operations).toHaveLength(before.operations.length + 3);
  expect(multiplier(after)).toMatchObject({
    xUm: multiplier(before).xUm,
    yUm: multiplier(before).yUm,
    locked: true,
  });
  expect(json('report', 'p.planform')).toEqual(after);
  expect(json('synth', 'fir9.c', '--onto', 'sketch.json', '--effort', '0.05').reuse.kept).toContain(
    'mul0',
  );
});

test('a design in modules is rescheduled, reclocked and built onto, and stays in its modules', () => {
  const { planform, json, at } = shell();
  const before = json('synth', source('lattice.c'), '--modules', '--steps', '60', ...QUICK);
  const text = readFileSync(source('lattice.c'), 'utf8');
  writeFileSync(at('next.c'), text.replace('im * c + re * s', 'im * c + re * s + c'));
  const multiplier = ({ modules }) => modules.find(({ id }) => id === 'rotate0-mul0');
  const reclocked = json('edit', 'p.planform', '--reschedule', '--reclock', '4');
  expect(reclocked.steps).toBeGreaterThan(before.steps);
  const after = json('edit', 'p.planform', '--lock', 'rotate0-mul0', '--source', 'next.c');
  expect(after.operations).toHaveLength(before.operations.length + 4);
  expect(after.submodules).toMatchObject([{ id: 'rotate0', calls: { length: 4 } }]);
  expect(multiplier(after)).toMatchObject({ xUm: multiplier(reclocked).xUm, locked: true });
  expect(json('report', 'p.planform')).toEqual(after);
  expect(planform('verify', 'p.planform')).toMatchObject({ status: 0, stderr: '' });
});

test('memories lists a curve whose groups can be given to synth', () => {
  const { plans } = shell().json('memories', source('smooth.c'));
  expect(plans.map(({ groups }) => groups.length)).toEqual([1, 2, 2]);
});

test.each([
  ['fir.c --samples 2', '--samples needs --ii'],
  ['fir.c --lockstep', '--lockstep needs clocked VHDL'],
  ['fir.c --supply auto', 'give --sample-period or --clock'],
  ['lattice.c --modules --buses 4 --phases 2', 'cannot go with --modules'],
])('synth %s is refused', (words, message) => {
  const [name, ...options] = words.split(' ');
  const { status, stderr } = shell().planform('synth', source(name), ...options);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test('hand work is kept under other limits, and a warning names what is not', () => {
  const { planform, json } = shell();
  json('synth', source('fir.c'), '--units', 'add=2,mul=1', ...QUICK);
  const before = json(
    'edit',
    'p.planform',
    '--move',
    'mul0=400,20',
    '--lock',
    'add1',
    '--replace-rest',
  );
  const mul0 = { id: 'mul0', xUm: 400, yUm: 20, locked: false };
  expect(before.modules).toContainEqual(expect.objectContaining(mul0));
  const onto = ['--onto', 'p.planform', '--units', 'add=1,mul=1', '--effort', '0.05', '--json'];
  const { stdout, stderr } = planform('synth', source('fir.c'), ...onto);
  expect(stderr).toBe('warning: the new design cannot keep 1 lock (add1)\n');
  expect(JSON.parse(stdout).modules).toContainEqual(expect.objectContaining(mul0));
});
