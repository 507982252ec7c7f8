import { existsSync, readdirSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { DEFAULT_STIMULUS, describeJudge, describeTrial } from '../../core/model/results/trial.ts';
import { build, read, scratchFolder } from '../../testing/fixtures.ts';
import { verifyDesign } from './verify.ts';

/** Verifies the design of `misread` against the source `text`, which stands for a fault of a reader. */
async function verified(name, text, { misread = text, given = '', reading = {} } = {}) {
  const { design } = await build(await read(name, misread, reading), { effort: 0.01 });
  const folder = scratchFolder();
  const stimulus = { ...DEFAULT_STIMULUS, runs: 12, given };
  const trial = verifyDesign(design, stimulus, {}, { source: { name, text }, reading, folder });
  return { ...trial, folder, said: [describeTrial(trial), ...describeJudge(trial)].join('\n') };
}

const entity = (body, clock = '') => `
  library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
  entity e is port (${clock} a, b : in unsigned(7 downto 0); y : out unsigned(7 downto 0)); end;
  architecture rtl of e is begin ${body} end;`;
const clocked = (value) => entity(`y <= ${value} when rising_edge(clk);`, 'clk : in std_logic;');

test.each([
  ['f.c', (value) => `int f(int a, int b) { return ${value}; }`, 'result is 2, but gcc gives 8'],
  ['e.vhd', (value) => entity(`y <= ${value};`), 'y is 2, but GHDL gives 8'],
  ['e.vhd', clocked, 'y is 2, but GHDL gives 8'],
])('a misreading of %s fails with both values', async (name, sourceOf, fault) => {
  const [text, given] = [sourceOf('a + b'), 'a=5, b=3\na=5, b=3'];
  expect(await verified(name, text, { given })).toMatchObject({ passed: true, judge: { runs: 2 } });
  const { passed, runs, said } = await verified(name, text, { misread: sourceOf('a - b'), given });
  expect([passed, runs[1]]).toMatchObject([false, { inputs: { a: '5', b: '3' }, faults: [fault] }]);
  expect(said).toMatch(/differs from the source.*\nJudge: (gcc|GHDL) \d.* ran the source itself/);
});

test('a wrong word in an array is found', async () => {
  const sourceOf = (value) => `void f(int x[64], int n) { x[n & 63] = ${value}; }`;
  const { runs } = await verified('f.c', sourceOf('n'), { misread: sourceOf('-n'), given: 'n=9' });
  expect(runs[0].faults).toEqual(['x[9] is -9, but gcc gives 9']);
});

test.each([
  ['return 7 / (a - 40);', /f\.c:1 divides by zero/],
  ['return 7 << a;', /f\.c:1 shifts by a count outside the width/],
  ['int t[4] = {1, 2, 3, 4}; return t[a - 35];', /f\.c:1 goes outside an array/],
  ['int v; if (a < 9) v = 1; return v;', /never set/],
  ['return a++ + a++;', /may be undefined/],
])('undefined behaviour is no fault of the design: %s', async (body, why) => {
  const { passed, runs, judge, said } = await verified('f.c', `int f(int a) { ${body} }`, {
    misread: 'int f(int a) { return a + 12345; }',
    given: 'a=40',
  });
  expect([passed, judge.runs, runs[0].unjudged]).toEqual([true, 0, expect.stringMatching(why)]);
  expect(said).toMatch(why);
});

test('a run with undefined behaviour hides no fault in the next', async () => {
  const { runs } = await verified('f.c', 'int f(int a) { return 8 / a; }', {
    misread: 'int f(int a) { return 9 - a; }',
    given: 'a=0\na=2',
  });
  expect(runs.map(({ faults }) => faults)).toEqual([[], ['result is 7, but gcc gives 4']]);
});

test.each([
  [
    'f.c',
    'int f(int a) { return a + 1; }',
    '\nint g(void) { return nope; }',
    /gcc .*f\.c:2:.*nope/,
  ],
  ['e.vhd', entity('y <= a + b;'), '\nnope', /GHDL cannot compile the source: e\.vhd:5:/],
])('a judge that cannot compile %s says why', async (name, misread, more, why) => {
  const { judge, said } = await verified(name, misread + more, { misread });
  expect(judge).toEqual({ name: 'interpreter', runs: 12, reason: expect.stringMatching(why) });
  expect(said).toMatch(/interpreter alone. The source itself was not run/);
});

test('a judge that is not installed is named', async () => {
  vi.stubEnv('PATH', scratchFolder());
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(await verified('f.c', 'int f(int a) { return a + 1; }')).toMatchObject({
    passed: true,
    judge: { name: 'interpreter', reason: 'gcc is not installed' },
  });
});

test('a name with the signs of a shell stays text, and macros reach gcc', async () => {
  const name = `-o "it's" $(touch made); touch made.c`;
  const { judge, passed, folder } = await verified(name, 'int f(int a) { return a * GAIN; }', {
    reading: { defines: { GAIN: 3 } },
  });
  expect([passed, judge]).toMatchObject([true, { name: 'gcc', runs: 12 }]);
  expect(readdirSync(folder).filter((file) => file.includes('made'))).toEqual([]);
  expect(existsSync('made')).toBe(false);
});

test('a source without inputs runs to its end, and the cycles are counted', async () => {
  const text =
    'unsigned f(void) { unsigned s = 1; for (int i = 0; i < 12000; i++) s = s * 5 + i; return s; }';
  const { passed, cycles, judge, said } = await verified('f.c', text);
  expect([passed, judge.name, judge.runs > 0, cycles > 12000]).toEqual([true, 'gcc', true, true]);
  expect(said).toContain(`Simulated: ${cycles} cycles.`);
});
