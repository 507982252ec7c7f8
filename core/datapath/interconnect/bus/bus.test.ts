import { describe, expect, test } from 'vitest';
import { LIBRARIES, build, buildExample, randomGraph, read } from '../../../../testing/fixtures.ts';
import { applyEdit, coolDown, legalCells, rework } from '../../../flow/edit/apply.ts';
import { DEFAULT_BUS_STYLE, describeDeferral, fullestBlock } from '../../../model/design/bus.ts';
import { centreOf } from '../../../model/physical/placement.ts';
import { DEFAULT_METHOD } from '../../../model/settings/settings.ts';
import { range } from '../../../model/util/collections.ts';
import { attempt, unlessInfeasible } from '../../../model/util/errors.ts';
import { Random } from '../../../model/util/random.ts';
import { analyse } from '../../../physical/analysis/analyse.ts';
import { LiveAnalysis } from '../../../physical/analysis/live.ts';
import { verify } from '../../../verify/verify.ts';

const elliptic = (units, style = {}, options = {}) =>
  buildExample('elliptic.c', {
    library: 'classic',
    constraints: { units, bus: { ...DEFAULT_BUS_STYLE, ...style } },
    ...options,
  });
const made = await elliptic({ alu: 2, mul: 2 });
const { design } = made;

test.each([
  ['classic', 3, 3, 17],
  ['classic', 2, 2, 18],
  ['classic', 2, 1, 21],
  ['classic-pipelined', 2, 1, 19],
])(
  'on %s with %i adders and %i multipliers, two buses keep the proven optimum of %i steps',
  async (library, alu, mul, steps) => {
    const { design: own, analysis } = await elliptic({ alu, mul }, {}, { library, effort: 1 });
    expect(own.schedule.steps).toBe(steps);
    expect(analysis.clockNs).toBe(100);
    expect(own.bus.registers.after).toBeLessThanOrEqual(own.bus.registers.before);
  },
);

test.each(range(80))(
  'a random graph gives a valid design or a count of buses that does, seed %i',
  async (seed) => {
    const random = new Random(seed);
    const behaviour = await read('g.dot', randomGraph(random, 1 + random.below(30)));
    const library = random.pick(LIBRARIES);
    const bus = {
      count: 1 + (seed % 4),
      phases: random.pick([1, 2, 2]),
      segmented: random.chance(0.8),
    };
    const units = library.startsWith('classic')
      ? { alu: 1 + random.below(4), mul: 1 + random.below(3) }
      : random.pick([undefined, { add: 3, mul: 2 }]);
    const on = (count) =>
      build(behaviour, {
        library,
        constraints: { units, bus: { ...bus, count } },
        effort: 0.01,
        seed,
      });
    const result = await attempt(() => on(bus.count));
    if (!result.ok)
      expect(result.problem).toMatchObject({
        kind: 'infeasible',
        message: expect.stringMatching(/in one phase.*--buses \d works$/),
      });
    expect(
      verify((result.value ?? on(Number(/--buses (\d)/.exec(result.problem.message)[1]))).design),
    ).toEqual([]);
  },
);

describe('the verifier', () => {
  const { transfers } = design.bus;
  const withTransfers = (changed) =>
    verify({ ...design, bus: { ...design.bus, transfers: changed } })
      .map(({ message }) => message)
      .join('\n');

  test('finds two values on one segment', () => {
    expect(withTransfers(transfers.map((transfer) => ({ ...transfer, bus: 0 })))).toMatch(
      /share segment/,
    );
  });

  test('misses no lost transfer', () => {
    for (const index of range(transfers.length))
      expect(withTransfers(transfers.toSpliced(index, 1))).not.toBe('');
  });

  test('finds a value that is read from where it is not', () => {
    const index = transfers.findIndex(
      ({ phase, value }) => phase === 'write' && value === 'centre',
    );
    expect(
      withTransfers(
        transfers.with(index, { ...transfers[index], from: (transfers[index].from + 1) % 4 }),
      ),
    ).toMatch(/centre is not at/);
  });
});

test('unsegmented buses take more steps, and a deferral names the segment', async () => {
  const { design: whole } = await elliptic({ alu: 2, mul: 2 }, { segmented: false });
  expect(whole.schedule.steps).toBeGreaterThan(design.schedule.steps + 5);
  expect(describeDeferral(whole.bus, whole.bus.deferrals[0])).toMatch(
    /^Step \d+: no bus was free to \w+ at the segment of \w+/,
  );
});

test('a limit on registers in a block is kept, or answered with one that can be', async () => {
  expect(
    fullestBlock(
      (await elliptic({ alu: 2, mul: 2 }, { blockRegisters: 4 }, { effort: 0.3 })).design.bus,
    ),
  ).toBeLessThanOrEqual(4);
  await expect(elliptic({ alu: 2, mul: 2 }, { blockRegisters: 1 })).rejects.toThrow(
    /--block-registers \d works/,
  );
});

test('a block that is dragged past the others changes the row, and the routes with it', () => {
  const [first, ...others] = design.bus.blocks;
  const { xUm } = centreOf(design.placement.modules.find(({ id }) => id === first));
  const moved = applyEdit(design, {
    kind: 'move',
    ids: [first],
    by: { xUm: design.placement.die.widthUm - xUm, yUm: 0 },
  }).design;
  expect(moved.bus.blocks).toEqual([...others, first]);
  expect(moved.bus.transfers).not.toEqual(design.bus.transfers);
  const locked = applyEdit(design, { kind: 'lock', ids: [first, others[0]], locked: true }).design;
  expect(() => applyEdit(locked, { kind: 'reorder', ids: [...others, first] })).toThrow(
    /is locked, so \w+ cannot stand to its (left|right)/,
  );
});

test('an operation moves to a free cell, and all others stay in theirs', () => {
  const moves = design.schedule.operations.flatMap((slot) =>
    legalCells(design, slot.id)
      .filter(({ step, unit }) => step !== slot.step || unit !== slot.unit)
      .slice(0, 1)
      .map(({ step, unit }) => ({ ...slot, step, unit })),
  );
  const done = moves.slice(0, 5).flatMap((slot) => {
    const after = unlessInfeasible(() =>
      applyEdit(design, { kind: 'rebind', operation: slot.id, step: slot.step, unit: slot.unit }),
    );
    return after
      ? [
          [
            after.design.schedule.operations,
            design.schedule.operations.map((other) => (other.id === slot.id ? slot : other)),
          ],
        ]
      : [];
  });
  expect(done.length).toBeGreaterThan(2);
  for (const [actual, wanted] of done) expect(actual).toEqual(wanted);
});

test('a longer segment costs time and energy, and Re-place takes it back', async () => {
  const start = await buildExample('fir.c', {
    constraints: { units: { add: 2, mul: 1 }, bus: DEFAULT_BUS_STYLE },
  });
  const { id } = start.design.bus.parts.find(({ role }) => role === 'switch');
  const far = applyEdit(start.design, { kind: 'move', ids: [id], by: { xUm: 0, yUm: 20_000 } });
  const wireEnergy = ({ analysis }) =>
    analysis.latencyNs * analysis.modules.find((module) => module.id === id).parts.wiresW;
  expect(far.analysis.clockNs).toBeGreaterThan(start.analysis.clockNs);
  expect(wireEnergy(far)).toBeGreaterThan(2 * wireEnergy(start));
  const live = new LiveAnalysis(start.design);
  live.figures();
  expect(live.move(far.design.placement).figures().timing.timing).toEqual(
    analyse(far.design).timing,
  );
  expect(rework(far.design, 'replace', DEFAULT_METHOD).design.placement).toEqual(
    start.design.placement,
  );
  expect(coolDown(start.design, DEFAULT_METHOD).map(({ kind }) => kind)).toContain('spread');
});
