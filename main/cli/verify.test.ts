import {
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../../testing/fixtures.ts';
import { shell } from '../../testing/shell.ts';
import { RESOURCES } from '../service/paths.ts';

const example = (name) => [join(RESOURCES, 'examples', name), '--effort', '0.05'];

/** The values that a signal of a dump takes, in order. */
function valuesIn(vcd, name) {
  const [, code] = new RegExp(`\\$var wire \\d+ (\\S+) ${name} `).exec(vcd);
  return vcd
    .split('\n')
    .filter((line) => line.endsWith(` ${code}`))
    .map((line) => parseInt(line.slice(1), 2));
}

test('a saved design is verified on given inputs, and dumps its waveforms', () => {
  const { planform, json, at } = shell();
  const made = json(
    'synth',
    ...example('gcd.vhd'),
    '--trips',
    'reduce=12',
    '--project',
    'p.planform',
  );
  expect(json('report', 'p.planform')).toEqual(made);
  expect(made.loops).toContainEqual(expect.objectContaining({ name: 'reduce', trips: 12 }));
  writeFileSync(at('runs.txt'), '\ufeff# pairs\r\na=84, b=36\r\n\r\nA=0x11\tb=0\r\n,,\r\n');
  const { passed, runs } = json(
    'verify',
    'p.planform',
    '--inputs-file',
    'runs.txt',
    '--vcd',
    'w.vcd',
  );
  expect([passed, ...runs.map(({ outputs }) => outputs.divisor)]).toEqual([true, '12', '17']);
  expect(valuesIn(readFileSync(at('w.vcd'), 'utf8'), 'divisor').slice(-2)).toEqual([12, 17]);
  expect(planform('verify', 'p.planform', '--inputs', 'a=1, b=70000')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/:1:8: 70000 does not fit; use 0 to 65535/),
  });
});

test.each([
  ['histogram.c', [], { memories: [{ kind: 'port' }, { kind: 'ram' }, { kind: 'rom' }] }],
  ['histogram.c', ['--buses', '2', '--controller', 'states'], { controller: { style: 'states' } }],
  ['fir.c', ['--ii', '3', '--flush-rate', '0.2'], { ii: 3, pipeline: { flushRate: 0.2 } }],
])('%s %j reopens whole, and exports its controller', (name, flags, expected) => {
  const { planform, json, at } = shell();
  const made = json('synth', ...example(name), ...flags, '--project', 'p.planform');
  expect(made).toMatchObject(expected);
  expect(json('report', 'p.planform')).toEqual(made);
  expect(planform('verify', 'p.planform', '--runs', '5').stdout).toMatch(
    /agrees with the behaviour in 5 runs/,
  );
  planform('export', 'p.planform', '--out', 'o', '--format', 'controller');
  expect(readdirSync(at('o')).map((file) => file.replace(/.*\./, ''))).toEqual(['kiss2', 'pla']);
});

test("headers come from the source's folder and the include paths alone, and stay in the project", () => {
  const { planform, json, at } = shell();
  for (const folder of ['src', 'inc']) mkdirSync(at(folder));
  writeFileSync(at('inc', 'gain.h'), '#define GAIN (BASE + BOOST)\n');
  symlinkSync(at('inc', 'gain.h'), at('src', 'link.h'));
  for (const header of ['gain.h', '../inc/gain.h', 'link.h', at('inc', 'gain.h')]) {
    writeFileSync(at('src', 'f.c'), `#include "${header}"\nint f(int a) { return a * GAIN + 1; }`);
    expect(planform('synth', 'src/f.c')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/f\.c:1:/),
    });
  }
  json('synth', 'src/f.c', '-I', 'inc', '-DBASE=2', '-D', 'BOOST', '--project', 'p.planform');
  expect(json('edit', 'p.planform', '--source', 'src/f.c', '-I', 'inc').reuse.added).toEqual([]);
  writeFileSync(at('inc', 'gain.h'), '#error gone\n');
  expect(json('verify', 'p.planform', '--inputs', 'a=5')).toMatchObject({
    runs: [{ outputs: { result: '16' } }],
    judge: { name: 'gcc', runs: 1 },
  });
});

test('only verify starts gcc, and it names its judge', () => {
  const tools = scratchFolder();
  const called = join(tools, 'called');
  writeFileSync(join(tools, 'gcc'), `#!/bin/sh\necho clang; : > '${called}'\n`, { mode: 0o755 });
  vi.stubEnv('PATH', tools);
  onTestFinished(() => void vi.unstubAllEnvs());
  const { planform, json } = shell();
  json('synth', ...example('fir.c'), '--project', 'p.planform');
  expect(planform('export', 'p.planform', '--out', 'o').status).toBe(0);
  expect(json('verify', 'p.planform', '--no-native').judge.name).toBe('interpreter');
  expect(existsSync(called)).toBe(false);
  expect(planform('verify', 'p.planform').stdout).toMatch(/interpreter alone.* is clang/);
  expect(existsSync(called)).toBe(true);
});
