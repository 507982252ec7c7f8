import { expect, test } from 'vitest';
import { applyEdit } from '../../core/flow/edit/apply.ts';
import { handWorkLostBy } from '../../core/model/design/hand-work.ts';
import { islandsOf, outlineOf } from '../../core/model/design/islands.ts';
import { areaOf, rectOnGrid } from '../../core/model/physical/placement.ts';
import { buildExample } from '../../testing/fixtures.ts';
import { EDIT_FLAGS, editFrom } from './edit-actions.ts';

let building;
const built = () =>
  (building ??= buildExample('dct.vhd', {
    library: 'scaled-45nm',
    constraints: { units: { add: 3, sub: 2, mul: 3 }, islands: 4 },
  }));

function edited(design, flag, value) {
  const own = EDIT_FLAGS.find((one) => one.flag.startsWith(`${flag} `));
  return applyEdit(design, editFrom(own, value, design)).design;
}

const outlinesOf = (design) =>
  islandsOf(design).map((island) => outlineOf(island, design.placement));
const areasOf = (design) => outlinesOf(design).map((outline) => areaOf(outline).toFixed(1));

test.each([
  ['--move', 'island2=0,0'],
  ['--move', 'island0=33.0005,41.0005'],
  ['--drop', 'island0=2000,-900'],
  ['--drop', 'island0,island2=-700,10'],
  ['--swap', 'island0,island2'],
  ['--rotate', 'island1'],
])('%s %s breaks no island up', async (flag, value) => {
  const { design } = await built();
  const after = edited(design, flag, value);
  expect(outlinesOf(after)).not.toEqual(outlinesOf(design));
  expect(areasOf(after)).toEqual(areasOf(design));
});

test("--move puts the corner of an island's outline at the point, and --align lines outlines up", async () => {
  const moved = edited((await built()).design, '--move', 'island1=500,600');
  expect(rectOnGrid(outlinesOf(moved)[1])).toMatchObject({ xUm: 500, yUm: 600 });
  const [first, second] = outlinesOf(edited(moved, '--align', 'island0,island1=right'));
  expect(first.xUm + first.widthUm).toBeCloseTo(second.xUm + second.widthUm, 2);
});

test('--lock holds every member of an island, and an unknown island is refused', async () => {
  const { design } = await built();
  const locked = edited(design, '--lock', 'island1');
  expect(
    locked.placement.modules.flatMap((module) => (module.locked ? module.id : [])).sort(),
  ).toEqual(islandsOf(design)[1].members.toSorted());
  expect(() => edited(locked, '--swap', 'island0,island1')).toThrow('is locked');
  expect(() => edited(design, '--lock', 'island9')).toThrow('island9');
});

test('an island that was placed by hand is kept while most of its members are', async () => {
  const moved = edited((await built()).design, '--move', 'island1=500,600');
  const { members } = islandsOf(moved)[1];
  const lostWithout = (ids) => {
    const modules = moved.placement.modules.filter(({ id }) => !ids.includes(id));
    return handWorkLostBy(moved, { ...moved, placement: { ...moved.placement, modules } }).placed;
  };
  expect(lostWithout(members.slice(0, 1))).toEqual([]);
  expect(lostWithout(members.slice(1))).toHaveLength(members.length - 1);
});
