import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { shell } from '../../testing/shell.ts';
import { RESOURCES } from '../service/paths.ts';

const FIR = [
  join(RESOURCES, 'examples', 'fir.c'),
  '--units',
  'add=2',
  '--units',
  'MUL=1',
  '--effort',
  '0.1',
];

test('synth, report and export agree, in the documented JSON', () => {
  const { planform, json, at } = shell();
  const made = json('synth', ...FIR, '--out', 'a', '--project', 'p.planform');
  const number = expect.any(Number);
  expect(made).toMatchObject({
    top: 'fir',
    steps: 10,
    ii: null,
    clockNs: number,
    die: { widthUm: number, heightUm: number },
  });
  expect(made.latencyNs).toBeCloseTo(10 * made.clockNs);
  expect(made.operations[1]).toMatchObject({
    id: 'term',
    kind: 'mul',
    step: number,
    cycles: 1,
    unit: 'mul0',
  });
  expect(made.modules).toContainEqual(
    expect.objectContaining({
      id: 'ctrl',
      kind: 'controller',
      xUm: number,
      yUm: number,
      widthUm: number,
      heightUm: number,
      powerW: number,
    }),
  );
  expect(json('report', 'p.planform')).toEqual(made);
  planform('export', 'p.planform', '--out', 'b');
  expect(readdirSync(at('b'))).toEqual(['fir.json', 'fir.v', 'fir_tb.v']);
  for (const name of readdirSync(at('b')))
    expect(readFileSync(at('b', name), 'utf8')).toBe(readFileSync(at('a', name), 'utf8'));
  planform('export', 'p.planform', '--out', 'c', '--format', 'png');
  expect(readFileSync(at('c', 'fir.png')).toString('latin1', 1, 4)).toBe('PNG');
});

test('edit --drop goes near a place, where --move goes exactly there', () => {
  const { planform, json } = shell();
  const before = json('synth', ...FIR, '--project', 'p.planform');
  const { xUm, yUm, widthUm } = before.modules.find(({ id }) => id === 'mul0');
  const onEdge = `r0=${xUm + 0.1 * widthUm},${yUm + 0.4 * widthUm}`;
  expect(json('edit', 'p.planform', '--drop', onEdge).areaUm2).toBeLessThan(1.1 * before.areaUm2);
  const out = json('edit', 'p.planform', '--drop', 'r0=-500,100');
  expect(out.die.widthUm).toBeGreaterThan(before.die.widthUm + 400);
  expect(planform('edit', 'p.planform', '--lock', 'r0', '--drop', 'r0=1,1')).toMatchObject({
    status: 1,
    stderr: 'r0 is locked; unlock it first\n',
  });
});

test('edit acts in order, all or nothing, and commits outlive a new synthesis', () => {
  const { planform, json } = shell();
  planform('synth', ...FIR, '--project', 'p.planform');
  const edited = json(
    'edit',
    'p.planform',
    '--commit',
    'one',
    '--move',
    'mul0=5000,100',
    '--lock',
    'mul0',
    '--replace',
    '--commit',
    'two',
  );
  expect(edited.modules.find(({ id }) => id === 'mul0')).toMatchObject({
    xUm: 5000,
    yUm: 100,
    locked: true,
  });
  expect(planform('edit', 'p.planform', '--trim-die', '--rotate', 'mul0')).toMatchObject({
    status: 1,
    stderr: 'mul0 is locked; unlock it first\n',
  });
  expect(planform('edit', 'p.planform', '--move', 'r0=1')).toMatchObject({
    status: 2,
    stderr: "'r0=1' does not fit; write --move <ids=x,y>\n",
  });
  expect(json('report', 'p.planform')).toEqual(edited);
  planform('synth', ...FIR, '--seed', '2', '--project', 'p.planform');
  expect(json('log', 'p.planform').commits).toMatchObject([
    { name: 'one', parent: null },
    { name: 'two', parent: 'one', head: true },
  ]);
  expect(json('report', 'p.planform', '--design', 'two')).toEqual(edited);
  expect(json('compare', 'p.planform', 'one', 'two').operations).toEqual([]);
});

test('a graph of precedence only is placed, and says why it has no Verilog', () => {
  const { planform, at } = shell();
  writeFileSync(at('g.dot'), 'digraph g { a [label=MUL]; b [label=ADD]; a -> b }');
  expect(planform('synth', 'g.dot', '--out', 'o')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('no Verilog is written: the graph gives precedence only'),
  });
  expect(readdirSync(at('o'))).toEqual(['g.json']);
});

test.each([
  [['synth', './bad.c'], 2, /^\.\/bad\.c:1:23: 'b' is not declared/],
  [['synth', 'missing.c'], 2, /^missing.c: there is no such file/],
  [
    ['synth', ...FIR, '--steps', '5'],
    1,
    /15 operations on 2 add units need at least 8 steps; --steps \d+ works/,
  ],
  [['synth', ...FIR, '--clock', '1,5'], 2, /with a point for decimals/],
  [['synth', ...FIR, '--library', 'nope'], 2, /choose from classic, classic-pipelined/],
  [['synth', ...FIR, '--units', 'adder=1'], 2, /^--units: 'adder' is unknown/],
  [['report', 'bad.c'], 2, /^bad.c: this is not a Planform project/],
  [['snyth'], 2, /unknown command 'snyth'/],
])('%j exits with %i and one line', (args, status, message) => {
  const { planform, at } = shell();
  writeFileSync(at('bad.c'), 'int f(int a) { return b; }');
  const result = planform(...args);
  expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(message) });
  expect(result.stderr.trimEnd().split('\n')).toHaveLength(1);
});
