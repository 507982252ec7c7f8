import { describe, expect, test } from 'vitest';
import { loadExamples } from '../../../main/service/examples.ts';
import { LIBRARIES, build, buildExample, read, scratchFolder } from '../../../testing/fixtures.ts';
import { runInGcc } from '../../../testing/gcc.ts';
import { runInGhdl } from '../../../testing/ghdl.ts';
import { lint, runInIcarus } from '../../../testing/judges.ts';
import { LANGUAGES, tryRandomProgram } from '../../../testing/random-trial.ts';
import { SYSTEM_METHODS, trySystem } from '../../../testing/system-trial.ts';
import { range } from '../../model/util/collections.ts';
import { wrap } from '../../model/util/integers.ts';
import { Random } from '../../model/util/random.ts';
import { stimuli, testVectors } from '../../verify/simulation/vectors.ts';

const RUNS = 40;
const PASS = `PASS: ${RUNS} runs`;
const PROGRAMS = 24;
const PIPELINED_FUNCTION = /^(\S.*)?\{\n#pragma pipeline/m;

function butterfly([aRe, aIm, bRe, bIm, wRe, wIm]) {
  const [re, im] = [bRe * wRe - bIm * wIm, bRe * wIm + bIm * wRe];
  return [aRe + re, aIm + im, aRe - re, aIm - im].map((value) =>
    wrap(value, { width: 16, signed: true }),
  );
}

function judge(folder, { name, text }, behaviour, inputs) {
  if (name === 'butterfly.dot')
    return inputs.map((values) => ({ inputs: values, outputs: butterfly(values) }));
  return (name.endsWith('.c') ? runInGcc : runInGhdl)(folder, text, behaviour, inputs);
}

const SET_UPS = [
  ...LIBRARIES.map((library) =>
    library.startsWith('classic') ? { library, constraints: {} } : { library },
  ),
  { library: 'cmos-1200nm', constraints: { bus: { count: 2, phases: 2, segmented: true } } },
  { library: 'classic-pipelined', constraints: { bus: { count: 2, phases: 2, segmented: false } } },
  { library: 'classic', constraints: { bus: { count: 3, phases: 1, segmented: true } } },
];

describe.each(
  loadExamples().filter(
    ({ source, settings }) =>
      // Too large to try with every set-up. The tests of island reports judge it.
      source.name !== 'fft.c' &&
      !settings.constraints.bus &&
      !settings.reading.modules &&
      !source.text.includes('rising_edge'),
  ),
)('the example $title', ({ source, settings }) => {
  test.each(SET_UPS)('simulates as its source says, and lints clean, with %j', async (setUp) => {
    const folder = scratchFolder();
    const { design } = await buildExample(source.name, {
      ...setUp,
      ...((settings.constraints.ii || PIPELINED_FUNCTION.test(source.text)) && {
        constraints: { ...setUp.constraints, ii: setUp.constraints?.bus ? 30 : 16 },
      }),
    });
    const vectors = judge(
      folder,
      source,
      design.behaviour,
      stimuli(design.behaviour.inputs, RUNS, new Random(7)),
    );
    expect(runInIcarus(folder, design, vectors)).toBe(PASS);
    expect(lint(folder, design)).toBe('');
  });
});

describe.each(Object.keys(LANGUAGES))('a random %s program', (language) => {
  test.each(range(PROGRAMS))('agrees with its compiler, and lints clean, seed %i', async (seed) => {
    await expect(tryRandomProgram(scratchFolder(), language, seed)).resolves.toBeDefined();
  });
});

test.each(range(4 * SYSTEM_METHODS.length))(
  'a random system agrees with its compiler, and lints clean, seed %i',
  async (seed) => {
    await expect(trySystem(scratchFolder(), seed)).resolves.toBeDefined();
  },
);

describe('edge values', () => {
  const all = (width) => range(2 ** width).map((value) => BigInt(value - 2 ** (width - 1)));

  test('signed division, remainder and right shift agree with gcc for every small pair', async () => {
    const folder = scratchFolder();
    const text =
      'int f(signed char a, signed char b, int *r, int *s, unsigned *u) { *r = a % b; *s = a >> (b & 7); *u = a / (unsigned)b; return a / b; }';
    const { design } = build(await read('f.c', text), { constraints: { units: { div: 1 } } });
    const operands = [...all(4), -128n, 127n];
    const pairs = operands.flatMap((a) => operands.filter((b) => b !== 0n).map((b) => [a, b]));
    expect(runInIcarus(folder, design, runInGcc(folder, text, design.behaviour, pairs))).toBe(
      `PASS: ${pairs.length} runs`,
    );
  });

  test('division by zero gives 0 and the dividend, and the most negative number over −1 wraps', async () => {
    const { design } = build(
      await read('f.c', 'long f(long a, long b, long *r) { *r = a % b; return a / b; }'),
    );
    const least = -(2n ** 63n);
    const vectors = [
      { inputs: [-5n, 0n], outputs: [-5n, 0n] },
      { inputs: [least, -1n], outputs: [0n, least] },
    ];
    expect(runInIcarus(scratchFolder(), design, vectors)).toBe('PASS: 2 runs');
  });

  test.each([
    ['a constant', 'int f(int a) { return 42; }'],
    ['an input passed through', 'short f(int a) { return a >> 3; }'],
    [
      'a delay line',
      'int f(int a) { static int x, y = 5; int out = y; y = x; x = a; return out; }',
    ],
    [
      'two state variables that swap',
      'int f(int a) { static int x = 1, y = 2; int t = x; x = y; y = t; return x + a; }',
    ],
    [
      'an operand that its select never chooses',
      'int f(int a, int b) { int c = a < b, d = c ? a * b : a - b, e = c ? b + 1 : d; return c ? e ^ a : e * b; }',
    ],
    [
      'a load and a store that end in one cycle',
      'int f(int a, int m[4]) { int x = m[0], y = m[1]; m[2] = a; m[3] = x; return x ^ y ^ m[a & 3]; }',
    ],
    [
      'ports named like keywords, pins and modules',
      'int module(int wire, int clk, int add0, int wire_, int run, int *done) { *done = wire + clk; return add0 - wire_ * run; }',
    ],
  ])('%s gives sound hardware', async (_, text) => {
    const folder = scratchFolder();
    const { design } = build(await read('f.c', text));
    const vectors = runInGcc(
      folder,
      text,
      design.behaviour,
      stimuli(design.behaviour.inputs, RUNS, new Random(1)),
    );
    expect(runInIcarus(folder, design, vectors)).toBe(PASS);
    expect(lint(folder, design)).toBe('');
  });

  test('the testbench fails when an output is wrong', async () => {
    const { design } = await buildExample('fir.c');
    const [{ inputs, outputs }] = testVectors(design.behaviour, 1, new Random(1));
    expect(() =>
      runInIcarus(scratchFolder(), design, [{ inputs, outputs: [outputs[0] ^ 1n] }]),
    ).toThrow(/FAIL in run 1: result is/);
  });
});
