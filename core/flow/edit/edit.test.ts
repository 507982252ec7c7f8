import { describe, expect, test } from 'vitest';
import { History } from '../../../renderer/state/history.ts';
import { buildExample, scratchFolder } from '../../../testing/fixtures.ts';
import { lint, runInIcarus } from '../../../testing/judges.ts';
import { ALIGNMENTS } from '../../model/design/edit.ts';
import { islandsOf } from '../../model/design/islands.ts';
import { ORIGIN, centreOf, movedBy } from '../../model/physical/placement.ts';
import { DEFAULT_METHOD } from '../../model/settings/settings.ts';
import { range, sameData } from '../../model/util/collections.ts';
import { InfeasibleError } from '../../model/util/errors.ts';
import { Random } from '../../model/util/random.ts';
import { analyse } from '../../physical/analysis/analyse.ts';
import { Analyser } from '../../physical/analysis/analyser.ts';
import { testVectors } from '../../verify/simulation/vectors.ts';
import { verify } from '../../verify/verify.ts';
import { applyEdit, legalCells, rework } from './apply.ts';
import { Rebinding } from './rebind.ts';
import { Reclocking } from './reclock.ts';

const QUICK = { ...DEFAULT_METHOD, effort: 0.1 };
const EDITED = [
  ['fir.c'],
  ['elliptic.c'],
  ['diffeq.vhd'],
  ['dct.vhd'],
  ['gcd.vhd'],
  ['histogram.c'],
  ['fir.c', { ii: 4 }],
];
const bus = (segmented) => ({ count: 2, segmented });
const ON_ISLANDS = [
  ['elliptic.c', { islands: 3, units: { add: 3, mul: 2 } }],
  ['fir.c', { islands: 3, units: { add: 2, mul: 2 }, bus: bus(true) }],
  ['diffeq.vhd', { islands: 2, units: { mul: 2 }, bus: bus(false) }],
  ['histogram.c', { islands: 2 }],
  ['fir.c', { islands: 2, ii: 4 }],
  ['gcd.vhd', { islands: 2, bus: bus(true) }],
];
const placed = (design, id) => design.placement.modules.find((module) => module.id === id);
const after = (design, ...edits) =>
  edits.reduce((from, edit) => applyEdit(from, edit).design, design);

function randomEdit(design, random) {
  const { modules, pins, die } = design.placement;
  const some = (count) => range(count).map(() => random.pick(modules).id);
  const within = (share) => ({
    xUm: share * die.widthUm * (random.next() - 0.4),
    yUm: share * die.heightUm * (random.next() - 0.4),
  });
  const rebind = () => {
    const { id, step, unit } = random.pick(design.schedule.operations);
    const cell = random.pick([...legalCells(design, id), { step: step + 1, unit }]);
    return { kind: 'rebind', operation: id, ...cell };
  };
  const islands = islandsOf(design);
  const ofIslands = [
    () => ({ kind: 'drop', ids: random.pick(islands).members, by: within(6), exact: true }),
    () => ({ kind: 'reschedule' }),
    () => {
      const { choices } = new Reclocking(design).curve({});
      return { kind: 'reclock', clockNs: random.pick(choices).clockNs };
    },
    rebind,
  ];
  return random.pick([
    ...(islands.length > 0 ? ofIslands : []),
    () => ({ kind: 'move', ids: some(1), by: within(1) }),
    () => ({ kind: 'move', ids: some(3), by: within(0.2) }),
    () => ({
      kind: 'drop',
      ids: some(1 + random.below(2)),
      by: within(1),
      exact: random.chance(0.3),
    }),
    () => ({ kind: 'rotate', ids: some(1 + random.below(3)) }),
    () => ({ kind: 'reshape', id: some(1)[0], widthUm: die.widthUm * random.next() * 0.3 }),
    () => ({ kind: 'swap', ids: some(2) }),
    () => ({ kind: 'align', ids: some(2), to: random.pick(ALIGNMENTS) }),
    () => ({ kind: 'lock', ids: some(1), locked: random.chance(0.6) }),
    () => ({ kind: 'lockDie', locked: random.chance(0.3) }),
    () => ({
      kind: 'resizeDie',
      die: { widthUm: die.widthUm * (0.8 + 0.4 * random.next()), heightUm: die.heightUm },
    }),
    () => ({ kind: 'trimDie' }),
    () => ({ kind: 'movePin', port: random.pick(pins).port, to: within(3) }),
    () =>
      design.alternatives.length > 0
        ? { kind: 'chooseAlternative', index: random.below(5) }
        : rebind(),
    () => ({ kind: random.pick(['replace', 'reschedule']) }),
    rebind,
    rebind,
  ])();
}

function expectSoundAfterEdits(start, random, edits) {
  const untouched = structuredClone(start);
  let history = History.of(start);
  let incremental = new Analyser(start.design);
  let accepted = 0;
  for (const turn of range(edits)) {
    const { design } = history.present;
    const edit = randomEdit(design, random);
    let made;
    try {
      made =
        edit.kind === 'replace' || edit.kind === 'reschedule'
          ? rework(design, edit.kind, { ...QUICK, effort: 0.02 })
          : applyEdit(design, edit);
    } catch (error) {
      expect(error, JSON.stringify(edit)).toBeInstanceOf(InfeasibleError);
    }
    if (!made) continue;
    accepted++;
    history = history.record(made, { label: edit.kind }, turn);
    expect(verify(made.design)).toEqual([]);
    const { placement, netlist } = made.design;
    const isFloorplanEdit = netlist === design.netlist;
    if (edit.kind !== 'lock' && isFloorplanEdit) {
      for (const module of design.placement.modules.filter(({ locked }) => locked))
        expect(movedBy(placed(made.design, module.id), made.corner ?? ORIGIN)).toEqual(module);
    }
    const changed = (kind) =>
      placement[kind].filter((item) => !design.placement[kind].some((old) => sameData(old, item)));
    incremental = isFloorplanEdit
      ? incremental.move({ modules: changed('modules'), pins: changed('pins') })
      : new Analyser(made.design);
    expect(analyse(made.design)).toMatchObject(incremental.timing());
  }
  expect(accepted).toBeGreaterThan(0.3 * edits);
  const { design } = history.present;
  expect(runInIcarus(scratchFolder(), design, testVectors(design.behaviour, 12, random))).toBe(
    'PASS: 12 runs',
  );
  while (history.undoLabel !== undefined) history = history.undo();
  expect(history.present).toEqual(untouched);
}

test.each(range(Number(process.env.PLANFORM_EDIT_SEEDS ?? 14)))(
  'random edits keep the design sound, analysis exact and undo complete, seed %i',
  async (seed) => {
    const random = new Random(seed);
    const [name, constraints] = EDITED[seed % EDITED.length];
    const start = await buildExample(
      name,
      seed % 3
        ? { seed, ...(constraints && { constraints }) }
        : {
            seed,
            library: seed % 2 ? 'classic' : 'classic-pipelined',
            constraints: constraints ?? {},
          },
    );
    expectSoundAfterEdits(start, random, 40);
  },
);

test.each(range(Number(process.env.PLANFORM_EDIT_SEEDS ?? ON_ISLANDS.length)))(
  'and so they do on islands, seed %i',
  async (seed) => {
    const [name, constraints] = ON_ISLANDS[seed % ON_ISLANDS.length];
    const start = await buildExample(name, { seed, library: 'scaled-45nm', constraints });
    expect(islandsOf(start.design)).toHaveLength(constraints.islands);
    expectSoundAfterEdits(start, new Random(seed), 16);
  },
);

describe('on the FIR', async () => {
  const { design, analysis } = await buildExample('fir.c', { effort: 1 });
  const away = after(design, {
    kind: 'move',
    ids: ['mul0'],
    by: { xUm: 2 * design.placement.die.widthUm, yUm: 0 },
  });

  test('four quarter turns come back, and a swap and an alignment do as they say', () => {
    const roomy = after(away, { kind: 'move', ids: ['r0'], by: { xUm: 4000, yUm: 4000 } });
    const turned = after(roomy, ...Array(4).fill({ kind: 'rotate', ids: ['r0'] }));
    expect(placed(turned, 'r0').xUm).toBeCloseTo(placed(roomy, 'r0').xUm, 2);
    const swapped = after(roomy, { kind: 'swap', ids: ['r0', 'mul0'] });
    expect(centreOf(placed(swapped, 'mul0')).yUm).toBeCloseTo(centreOf(placed(roomy, 'r0')).yUm, 2);
    const aligned = after(roomy, { kind: 'align', ids: ['r0', 'mul0'], to: 'left' });
    expect(placed(aligned, 'r0').xUm).toBe(placed(aligned, 'mul0').xUm);
  });

  test('re-placing mends a bad floorplan, around a lock or without one', () => {
    const farNs = analyse(away).clockNs;
    expect(farNs).toBeGreaterThan(analysis.clockNs * 1.05);
    for (const from of [away, after(away, { kind: 'lock', ids: ['mul0'], locked: true })]) {
      const made = rework(from, 'replace', DEFAULT_METHOD);
      expect(made.analysis.clockNs).toBeLessThan(analysis.clockNs * 1.02);
      expect(made.design.schedule).toBe(design.schedule);
    }
  });

  test('rescheduling takes the work from a unit that is far away, and moves no other', async () => {
    const two = (await buildExample('fir.c', { constraints: { units: { add: 2, mul: 2 } } }))
      .design;
    const far = after(two, { kind: 'move', ids: ['mul1'], by: { xUm: 200_000, yUm: 0 } });
    const made = rework(far, 'reschedule', DEFAULT_METHOD);
    expect(made.analysis.latencyNs).toBeLessThan(analyse(far).latencyNs * 0.8);
    for (const id of ['mul0', 'ctrl']) expect(placed(made.design, id)).toEqual(placed(far, id));
  });

  test('every cell that is called legal can be taken, and gives sound Verilog', () => {
    const cells = new Rebinding(design, 'pair_6').legalCells();
    expect(cells.length).toBeGreaterThan(4);
    const moved = cells.map(({ step, unit }) =>
      after(design, { kind: 'rebind', operation: 'pair_6', step, unit }),
    );
    expect(
      moved.map(({ schedule }) => schedule.operations.find(({ id }) => id === 'pair_6')),
    ).toMatchObject(cells.map(({ step, unit }) => ({ step, unit })));
    expect(lint(scratchFolder(), moved[0])).toBe('');
  });

  test.each([
    [{ operation: 'term', step: 1, unit: 'add0' }, 'term cannot run on add0; choose from mul0'],
    [{ operation: 'sum_7', step: 1, unit: 'add0' }, /sum_7 needs \w+ first/],
    [{ operation: 'term', step: 99, unit: 'mul0' }, 'it must start within steps 1 to 11'],
  ])('the move %j is refused', (move, reason) => {
    expect(() => applyEdit(design, { kind: 'rebind', ...move })).toThrow(reason);
  });
});
