import { expect, test } from 'vitest';
import { applyEdit } from '../../core/flow/edit/apply.ts';
import { describeHandWork, lostHandWork } from '../../core/model/design/hand-work.ts';
import { islandsOf, workingIslandsOf } from '../../core/model/design/islands.ts';
import { isRegisterFile } from '../../core/model/design/netlist.ts';
import { areaOf, enclosing } from '../../core/model/physical/placement.ts';
import { withValues } from '../../core/model/settings/setting-values.ts';
import { sum } from '../../core/model/util/collections.ts';
import { inputsOf, judgedByGcc } from '../../testing/fixtures.ts';
import { waitingSource } from '../../testing/island-sources.ts';
import { WORK } from './work.ts';

const TEXT = waitingSource();
const inputsWith = (values, text = TEXT) => {
  const inputs = inputsOf('top.c', text, 'scaled-45nm', { effort: 0.02 });
  const change = { units: { add: 3, mul: 3 }, ...values };
  return { ...inputs, settings: withValues(inputs.settings, change) };
};
const three = inputsWith({ islands: 3 });
const { design } = await WORK.synthesise(three);
const flat = (await WORK.synthesise(inputsWith({ islands: 1 }))).design;

const unitsByIsland = (one) =>
  islandsOf(one).map(({ members }) => members.filter((id) => /^(add|mul)\d+$/.test(id)).sort());
const places = ({ reuse }) => reuse.kept.length + reuse.resized.length;

test('the same source keeps every place and register file, without being told of the islands', async () => {
  const made = (await WORK.resynthesise(inputsWith({}), design)).design;
  expect(made.netlist.datapath.some(isRegisterFile)).toBe(true);
  expect(made.schedule.steps).toBeLessThanOrEqual(design.schedule.steps);
  expect(unitsByIsland(made)).toEqual(unitsByIsland(design));
  expect(places(made)).toBeGreaterThan(0.9 * made.placement.modules.length);
});

test.each([
  ['links', {}],
  ['buses', { buses: 2 }],
])(
  'a changed source keeps its islands on %s, their units, its locks and most places',
  async (_, values) => {
    const inputs = inputsWith({ islands: 3, ...values });
    const plain = values.buses ? (await WORK.synthesise(inputs)).design : design;
    const before = applyEdit(plain, { kind: 'lock', ids: ['mul0', 'r1'], locked: true }).design;
    // One operation is of a kind that no unit can do, and one lies in the middle of a chain.
    const text = waitingSource(32, '(p3 ^ p8)').replace('(p5 * b)', '((p5 + p2) * b)');
    const earlier = { ...inputs, design: before };
    const made = (await WORK.synthesise({ ...inputs, source: { name: 'top.c', text }, earlier }))
      .design;
    expect(unitsByIsland(made).slice(0, 3)).toEqual(unitsByIsland(before).slice(0, 3));
    expect(made.schedule.steps).toBeLessThan(1.25 * before.schedule.steps);
    expect(made.reuse.added).toContain('logic0');
    expect(places(made)).toBeGreaterThan(0.7 * before.placement.modules.length);
    expect(describeHandWork(lostHandWork(before.placement, made.placement))).toBe('');
    expect(judgedByGcc(text, made)).toBe('PASS: 30 runs');
  },
);

test('a source that leaves most units without work is built onto the rest', async () => {
  const text = waitingSource(1);
  const made = (await WORK.resynthesise(inputsWith({}, text), design)).design;
  expect(made.reuse.removed.some((id) => /^mul\d$/.test(id))).toBe(true);
  expect(judgedByGcc(text, made)).toBe('PASS: 30 runs');
});

test.each([
  [/design to build onto is a single datapath.*leave out --islands/, { islands: 2 }, flat],
  [/sketch to build onto is a single datapath.*leave out --buses/, { buses: 2 }, { modules: [] }],
  [/has 3 islands, and another number/, { islands: 2 }, design],
  [/has 3 islands, which cannot go with --across-branches/, { acrossBranches: true }, design],
])('another architecture is refused: %s', async (reason, values, onto) => {
  await expect(WORK.resynthesise(inputsWith(values), onto)).rejects.toThrow(reason);
});

test('a source without operations is refused, and the window synthesises it afresh', async () => {
  const inputs = inputsWith({ islands: 3 }, 'int top(int a) { return a; }');
  await expect(WORK.resynthesise(inputs, design)).rejects.toThrow('no operation to run on them');
  const made = await WORK.synthesise({ ...inputs, earlier: { ...three, design } });
  expect(islandsOf(made.design)).toEqual([]);
});

test('with other islands, one that was locked stays, as part of one island', async () => {
  const ids = islandsOf(design)[1].members.filter((id) => /^(mul\d+|r\d)$/.test(id));
  const before = applyEdit(design, { kind: 'lock', ids, locked: true }).design;
  const earlier = { ...three, design: before };
  const made = (await WORK.synthesise({ ...inputsWith({ islands: 2 }), earlier })).design;
  expect(workingIslandsOf(made.behaviour)).toBe(2);
  expect(lostHandWork(before.placement, made.placement).locked).toEqual([]);
  const holding = islandsOf(made).filter(({ members }) => ids.some((id) => members.includes(id)));
  expect(holding).toHaveLength(1);
  const parts = made.placement.modules.filter(({ id }) => holding[0].members.includes(id));
  expect(sum(parts, areaOf)).toBeGreaterThan(areaOf(enclosing(parts)) / 4);
});
