import { describe, expect, test } from 'vitest';
import { build, buildExample, read, scratchFolder } from '../../../testing/fixtures.ts';
import { runInGcc } from '../../../testing/gcc.ts';
import { runInGhdl } from '../../../testing/ghdl.ts';
import { runInIcarus } from '../../../testing/judges.ts';
import { trialOf } from '../../io/waveforms/trial.ts';
import { cycleCounts } from '../../model/design/cycles.ts';
import { DEFAULT_STIMULUS } from '../../model/results/trial.ts';
import { DEFAULT_METHOD } from '../../model/settings/settings.ts';
import { Random } from '../../model/util/random.ts';
import { stimuli, testVectors } from '../../verify/simulation/vectors.ts';
import { verify } from '../../verify/verify.ts';
import { coolDown } from '../edit/apply.ts';

const cyclesFor = (design, given) =>
  trialOf(design, { ...DEFAULT_STIMULUS, given }).runs.map(({ cycles }) => cycles);

function agreesWithGcc(text, design) {
  const folder = scratchFolder();
  const inputs = stimuli(design.behaviour.inputs, 30, new Random(1));
  return (
    runInIcarus(folder, design, runInGcc(folder, text, design.behaviour, inputs)) ===
    'PASS: 30 runs'
  );
}

describe('nested loops with carried values', () => {
  const text = `entity servo is port (gain, goal, outer, inner : in integer; drive : out integer); end;
    architecture a of servo is begin process (gain, goal, outer, inner)
      variable i, j, last, error, model : integer;
    begin
      last := 0; model := 1; j := 0; drive <= 0;
      slow : while j < outer loop
        j := j + 1; error := goal - last; i := 0;
        fast : while i < inner loop
          i := i + 1; model := (model + gain * error) mod 1000; drive <= model - last; last := model;
        end loop;
      end loop;
    end process; end;`;
  const trips = [
    [0, 0],
    [0, 3],
    [2, 0],
    [1, 1],
    [3, 5],
    [-1, 2],
    [7, 2],
  ];

  test.each(['status', 'states'])('are right for any trip counts, with %s', async (controller) => {
    const folder = scratchFolder();
    const { design } = build(await read('servo.vhd', text), { constraints: { controller } });
    const inputs = trips.map((counts, run) => [run + 2, 40, ...counts].map(BigInt));
    expect(runInIcarus(folder, design, runInGhdl(folder, text, design.behaviour, inputs))).toBe(
      'PASS: 7 runs',
    );
  });

  test('take the cycles that are reported for their trip counts', async () => {
    const { design } = build(await read('servo.vhd', text, { trips: { slow: 3, fast: 5 } }));
    const { paths, loops } = cycleCounts(design.behaviour, design.schedule);
    const taken = cyclesFor(
      design,
      'gain=1, goal=1, outer=3, inner=5\ngain=1, goal=1, outer=0, inner=5',
    );
    expect(loops).toMatchObject([
      { name: 'slow', depth: 0, trips: 3 },
      { name: 'fast', depth: 1, trips: 5 },
    ]);
    expect(taken[0]).toBe(paths.find(({ skipped }) => skipped.length === 0).cycles);
    expect(taken[1]).toBeLessThan(design.schedule.steps);
  });
});

describe('exclusive branches', () => {
  const text = `int f(int a, int b, int c, int d, _Bool s) {
    if (s) return a * b + c;
    return c * d + a;
  }`;

  // This multiplier takes two cycles. Its multiplexers' selects are registered, and need the condition a step early.
  test.each([
    [{}, 2],
    [{ bus: { count: 2, phases: 2, segmented: true } }, 1],
  ])('share a unit in one step, with %j', async (more, first) => {
    const { design } = build(await read('f.c', text), {
      library: 'classic',
      constraints: { units: { mul: 1, alu: 1 }, ...more },
    });
    const products = design.schedule.operations.filter(({ unit }) => unit === 'mul0');
    expect(products.map(({ step }) => step)).toEqual([first, first]);
    expect(agreesWithGcc(text, design)).toBe(true);
  });

  test('spend power as often as they are taken', async () => {
    const rare = 'int f(int a, int b, _Bool s) {\nif (s) a = a * b;\nreturn a + 1; }';
    const switchingW = async (if2) =>
      build(await read('f.c', rare, { odds: { if2 } })).analysis.modules.find(
        ({ kind }) => kind === 'mul',
      ).parts.switchingW;
    expect((await switchingW(0.1)) / (await switchingW(0.9))).toBeCloseTo(1 / 9, 1);
  });
});

test.each(['gcd.vhd', 'histogram.c'])('%s stays right when it is cooled', async (name) => {
  const { design, analysis } = await buildExample(name);
  const remedies = coolDown(design, { ...DEFAULT_METHOD, effort: 0.1 });
  expect(remedies.length).toBeGreaterThan(0);
  for (const remedy of remedies) {
    expect(remedy.analysis.peakC).toBeLessThan(analysis.peakC);
    expect(verify(remedy.design)).toEqual([]);
    expect(
      runInIcarus(scratchFolder(), remedy.design, testVectors(design.behaviour, 4, new Random(1))),
    ).toBe('PASS: 4 runs');
  }
});
