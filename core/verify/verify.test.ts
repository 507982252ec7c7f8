import { beforeAll, expect, test } from 'vitest';
import { buildExample } from '../../testing/fixtures.ts';
import { whole } from '../model/behaviour/wiring.ts';
import { sum } from '../model/util/collections.ts';
import { verify, verifyLimits, verifyTiming } from './verify.ts';

let sound;
beforeAll(async () => void (sound = await buildExample('elliptic.c')));

const slot = (design, id) => design.schedule.operations.find((operation) => operation.id === id);
const part = (design, id) => design.netlist.datapath.find((module) => module.id === id);
/** Cuts one of the control signals off from all its terms. */
function cutLine({ netlist: { controller } }, wanted) {
  const { lines, terms, stateBits, statusBits } = controller.logic;
  const before = lines.slice(
    0,
    lines.findIndex(({ module }) => module === wanted),
  );
  const column = stateBits + statusBits + 1 + sum(before, ({ width }) => width);
  for (const term of terms) term[1] = [...term[1]].with(column, '0').join('');
}

test('a synthesised design passes', () => {
  expect([
    ...verify(sound.design),
    ...verifyTiming(sound.design, sound.analysis),
    ...verifyLimits(sound.design, sound.analysis),
  ]).toEqual([]);
});

test.each([
  ['dependence', /y starts in step 1, before/, (design) => (slot(design, 'y').step = 1)],
  ['unit', /both need mul0/, (design) => (slot(design, 't2').step = slot(design, 't1').step)],
  ['unit', /mul0 cannot perform a/, (design) => (slot(design, 'a').unit = 'mul0')],
  ['register', /both need/, (design) => (design.schedule.stays[0].to += 20)],
  ['dataflow', /operand \d of \w+ is not at/, (design) => cutLine(design, 'r0')],
  ['dataflow', /is not at mul0/, (design) => (part(design, 'mul0').ports[0].type.width = 15)],
  [
    'dataflow',
    /the output result/,
    (design) => (design.netlist.outputs[0].source = whole('@x', { width: 16, signed: true })),
  ],
  [
    'dataflow',
    /s\d is not carried/,
    (design) => (design.netlist.datapath.find(({ initial }) => initial === '0').initial = '1'),
  ],
  [
    'simulation',
    /^for the inputs .* is .*, not/,
    (design) => design.netlist.datapath.find(({ kind }) => kind === 'mux').sources.reverse(),
  ],
  [
    'structure',
    /combinational loop among .*mul0/,
    (design) => (part(design, 'mul0').ports[0].source = whole('mul0', { width: 16, signed: true })),
  ],
  [
    'structure',
    /reads bits that nothing drives/,
    (design) => (part(design, 'r0').source = whole('ghost', { width: 1, signed: false })),
  ],
  [
    'placement',
    /overlaps/,
    ({ placement: { modules } }) =>
      Object.assign(modules[0], { xUm: modules[1].xUm, yUm: modules[1].yUm }),
  ],
  [
    'placement',
    /outside the die/,
    ({ placement }) => (placement.modules[0].xUm = placement.die.widthUm),
  ],
  [
    'placement',
    /smaller than its library says/,
    ({ alternatives }) => (alternatives[0].modules[0].widthUm *= 0.99),
  ],
  ['placement', /is not placed/, ({ placement }) => placement.modules.pop()],
  [
    'placement',
    /no pin on the die's edge/,
    ({ placement }) => Object.assign(placement.pins[0], { xUm: 1, yUm: 1 }),
  ],
])('a %s fault is found: %s', (rule, message, spoil) => {
  const design = structuredClone(sound.design);
  spoil(design);
  expect(verify(design)).toContainEqual({ rule, message: expect.stringMatching(message) });
});

test('a clock that the units and wires alone exceed is found, without the timer', () => {
  expect(verifyTiming(sound.design, { clockNs: 50 })[0].message).toMatch(
    /cannot finish within the clock/,
  );
});

test.each([
  { steps: 3 },
  { clockNs: 60 },
  { maxAreaUm2: 1e6 },
  { aspect: 9 },
  { units: { add: 1 } },
])('the broken limit %j is found', (constraints) => {
  expect(verifyLimits({ ...sound.design, constraints }, sound.analysis)).toHaveLength(1);
});
