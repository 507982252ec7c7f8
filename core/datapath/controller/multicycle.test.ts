import { expect, test } from 'vitest';
import { build, buildExample, read, scratchFolder } from '../../../testing/fixtures.ts';
import { runAsGates } from '../../../testing/gate-level.ts';
import { lint } from '../../../testing/judges.ts';
import { randomC } from '../../../testing/random-c.ts';
import { sdcText } from '../../io/layout/sdc.ts';
import { DEFAULT_BUS_STYLE } from '../../model/design/bus.ts';
import { range } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { testVectors } from '../../verify/simulation/vectors.ts';
import { stateTableOf } from './controller.ts';
import { logicOf } from './logic.ts';

const SLOW = { units: { mul: 1 }, clockNs: 4, multicycle: true };
const SHARED = `int pick(short a, short b, short c, short d, int n) {
  int sum = 0;
  for (int i = 0; i < (n & 3); i++) sum += a < b ? (a + i + n + b) * c : (b + i + n + d) * d;
  return sum;
}`;
const FRESH = 'short pick(_Bool s, short a, short b, short c) { return s ? a * c : b * b; }';

function verdict(made, sdc = sdcText(made, expect.unreachable)) {
  const vectors = testVectors(made.design.behaviour, 12, new Random(1));
  return runAsGates(scratchFolder(), made.design, vectors, sdc);
}

const fromC = async (text, options) => build(await read('pick.c', text), options);
const onClassic = (constraints) => ({
  library: 'classic',
  constraints: { units: { mul: 1 }, ...constraints },
});

test.each([
  [
    'one multiplier',
    () => buildExample('diffeq.vhd', { library: 'osu018', constraints: SLOW, seed: 2 }),
  ],
  ['a controller in blocks', () => buildExample('diffeq.vhd', onClassic({ controllerBlocks: 3 }))],
  ['a pipeline', () => buildExample('fir.c', onClassic({ units: { mul: 4 }, ii: 4 }))],
  ['buses', () => buildExample('elliptic.c', onClassic({ bus: DEFAULT_BUS_STYLE }))],
  ['a condition from a pin', () => fromC(FRESH, onClassic())],
  ['conditions in status bits', () => fromC(SHARED, onClassic({ controller: 'status' }))],
  ['conditions in states', () => fromC(SHARED, onClassic({ controller: 'states' }))],
])('paths that the SDC relaxes are stable in gates, with %s', async (_, make) => {
  const made = await make();
  expect(sdcText(made, expect.unreachable)).toContain('set_multicycle_path');
  expect(verdict(made)).toBe('PASS: 12 runs');
  expect(lint(scratchFolder(), made.design)).toBe('');
});

test('operations that exclude each other still share a multi-cycle unit', async () => {
  const { schedule } = (await fromC(SHARED, onClassic())).design;
  const starts = schedule.operations.filter(({ unit }) => unit === 'mul0').map(({ step }) => step);
  expect(starts).toEqual([starts[0], starts[0]]);
});

test.each(range(4))('and so they are in a random program, seed %i', async (seed) => {
  const made = build(await read('top.c', randomC(new Random(seed))), { ...onClassic(), seed });
  expect(verdict(made)).toMatch(/^PASS/);
});

test('selects straight from the PLA do glitch, and the SDC does not relax them', async () => {
  const made = await buildExample('diffeq.vhd', { library: 'osu018', constraints: SLOW, seed: 2 });
  const withLogic = (logic) => {
    const { netlist } = made.design;
    return {
      ...made.design,
      netlist: { ...netlist, controller: { ...netlist.controller, logic } },
    };
  };
  const { logic } = made.design.netlist.controller;
  const lines = logic.lines.map(({ registered: _, ...line }) => line);
  const earlier = {
    ...made,
    design: withLogic(logicOf(stateTableOf(withLogic({ ...logic, lines })))),
  };
  expect(() => verdict(earlier, sdcText(made, expect.unreachable))).toThrow('FAIL');
  expect(verdict(earlier, '')).toBe('PASS: 12 runs');
  const omitted = [];
  expect(sdcText(earlier, (what) => omitted.push(what))).not.toContain('set_multicycle_path');
  expect(omitted).toEqual([expect.stringContaining('through mul0')]);
});
