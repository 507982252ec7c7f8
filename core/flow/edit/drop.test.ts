import { describe, expect, test } from 'vitest';
import { randomBookshelf } from '../../../testing/blocks.ts';
import { outcomeOf, randomDrop, summaryOf } from '../../../testing/drops.ts';
import { build, buildExample, example, read } from '../../../testing/fixtures.ts';
import { parseBookshelf } from '../../io/bookshelf/read.ts';
import { submodulesOf } from '../../model/design/submodules.ts';
import {
  areaOf,
  centreOf,
  enclosing,
  movedBy,
  onGrid,
  withHalo,
} from '../../model/physical/placement.ts';
import { range } from '../../model/util/collections.ts';
import { unlessInfeasible } from '../../model/util/errors.ts';
import { Random } from '../../model/util/random.ts';
import { framed, placedPlan } from '../../physical/placer/block-plans.ts';
import { verifyFloorplans } from '../../verify/verify.ts';
import { applyEdit } from './apply.ts';
import { editFloorplan } from './floorplan-edits.ts';
import { EditPreview } from './preview.ts';

const placed = ({ placement }, id) => placement.modules.find((module) => module.id === id);
const after = (design, ...edits) =>
  edits.reduce((from, edit) => applyEdit(from, edit).design, design);

function blockPlan() {
  const files = Object.entries(randomBookshelf(new Random(1), 25));
  const plan = parseBookshelf(...files.map(([name, text]) => ({ name: `p.${name}`, text })));
  return placedPlan(framed(plan, { whitespace: 0.2 }), { seed: 1, effort: 0.1 });
}

const fir = (await buildExample('fir.c')).design;
const diffeq = (await buildExample('diffeq.vhd')).design;
const { die } = fir.placement;
const DESIGNS = Object.entries({
  'a filter': fir,
  'locks and a keep-out': after(
    diffeq,
    { kind: 'keepOut', rects: [{ xUm: 100, yUm: 100, widthUm: 60, heightUm: 80 }] },
    { kind: 'lock', ids: ['mul0', 'r1'], locked: true },
  ),
  'a fixed aspect ratio': (await buildExample('diffeq.vhd', { constraints: { aspect: 2 } })).design,
  'blocks in a locked die': blockPlan(),
});

describe.each(DESIGNS)('with %s', (_, start) => {
  test('each drop gives what its drag showed, and leaves the locks alone', () => {
    const random = new Random(1);
    let design = start;
    let made = 0;
    for (const turn of range(12)) {
      const preview = new EditPreview(design);
      const { ids, by } = randomDrop(design.placement, random);
      const company = turn % 4 ? [] : randomDrop(design.placement, random).ids;
      const drop = (share) => ({
        kind: 'drop',
        ids: [...ids, ...company],
        by: { xUm: share * by.xUm, yUm: share * by.yUm },
        exact: turn % 5 === 4,
      });
      // The way that the pointer took must not matter.
      const shown = [0.3, 1.7, 1].map((share) =>
        unlessInfeasible(() => preview.of(drop(share))),
      )[2];
      const given = unlessInfeasible(() => applyEdit(design, drop(1)));
      expect(shown?.placement).toEqual(given?.design.placement);
      if (!given) continue;
      made++;
      const { analysis, corner } = given;
      expect(verifyFloorplans(given.design)).toEqual([]);
      expect(shown.areaUm2).toBeCloseTo(analysis.areaUm2, 6);
      expect(shown.peakC).toBeCloseTo(analysis.peakC, 5);
      expect(shown.powerW).toBeCloseTo(analysis.powerW, 9);
      if (shown.timing) expect(analysis).toMatchObject(shown.timing);
      else expect(shown.hpwl).toBe(analysis.hpwl);
      for (const module of design.placement.modules.filter(({ locked }) => locked))
        expect(movedBy(placed(given.design, module.id), corner)).toEqual(module);
      design = given.design;
    }
    expect(made).toBeGreaterThan(7);
  });

  test('drops inside the die disturb it little, and the way back restores it', () => {
    const random = new Random(2);
    const summary = summaryOf(
      range(40).map(() => outcomeOf(start, randomDrop(start.placement, random))),
    );
    expect(summary.meanGrowth).toBeLessThan(0.03);
    expect(summary.worstGrowth).toBeLessThan(0.1);
    expect(summary.refused).toBeLessThanOrEqual(0.05);
    expect(summary.covered).toBeGreaterThan(2 / 3);
    expect(summary.worstLeftOver).toBeLessThan(0.01);
  });
});

test.each([
  ['left', -2, 0],
  ['right', 2, 0],
  ['bottom', 0, -2],
  ['top', 0, 2],
])('the die follows a module out at the %s, and back', (_, across, up) => {
  const by = { xUm: across * die.widthUm, yUm: up * die.heightUm };
  const out = applyEdit(fir, { kind: 'drop', ids: ['mul0'], by });
  const reached = movedBy(placed(out.design, 'mul0'), out.corner);
  expect(reached).toMatchObject(movedBy(placed(fir, 'mul0'), by));
  expect(out.analysis.areaUm2).toBeGreaterThan(1.5 * areaOf(die));
  const back = after(out.design, {
    kind: 'drop',
    ids: ['mul0'],
    by: { xUm: -by.xUm, yUm: -by.yUm },
  });
  expect(back.placement.die).toEqual(die);
  expect(back.placement.modules).toMatchObject(fir.placement.modules);
});

test('a multiplier does not leap for a register, unless the place is insisted on', () => {
  const [register, multiplier] = ['r0', 'mul0'].map((id) => placed(fir, id));
  const [from, to] = [register, multiplier].map(centreOf);
  for (const share of [-0.45, -0.2, 0, 0.2, 0.45]) {
    const by = {
      xUm: onGrid(to.xUm + share * multiplier.widthUm - from.xUm),
      yUm: onGrid(to.yUm - from.yUm),
    };
    const drop = { kind: 'drop', ids: ['r0'], by };
    const made = editFloorplan(fir, drop);
    const now = centreOf(movedBy(placed(made, 'mul0'), made.corner));
    expect(Math.hypot(now.xUm - to.xUm, now.yUm - to.yUm)).toBeLessThan(multiplier.widthUm / 2);
    const exact = editFloorplan(fir, { ...drop, exact: true });
    expect(movedBy(placed(exact, 'r0'), exact.corner)).toMatchObject(movedBy(register, by));
  }
});

test("a function's module moves as one block, though others lie inside its outline", async () => {
  const { source } = example('lattice.c');
  const { design } = build(await read(source.name, source.text, { modules: [] }));
  const [{ members }] = submodulesOf(design);
  const shapeOf = (made) => {
    const own = members.map((id) => placed(made, id));
    return own.map((module) => movedBy(module, { xUm: -own[0].xUm, yUm: -own[0].yUm }));
  };
  const { widthUm, heightUm } = design.placement.die;
  for (const [across, up] of [
    [0.25, 0],
    [-0.25, 0],
    [0, 0.25],
    [0, -0.25],
  ]) {
    const drop = { kind: 'drop', ids: members, by: { xUm: across * widthUm, yUm: up * heightUm } };
    const near = unlessInfeasible(() => editFloorplan(design, drop)) ?? design;
    for (const made of [near, editFloorplan(design, { ...drop, exact: true })]) {
      expect(shapeOf(made)).toMatchObject(shapeOf(design));
      expect(verifyFloorplans({ ...design, placement: made.placement })).toEqual([]);
    }
  }
});

test('a locked die and a limit on the area hold against a pull', () => {
  const pull = { kind: 'drop', ids: ['r0'], by: { xUm: 3 * die.widthUm, yUm: 0 } };
  const locked = after(fir, { kind: 'lockDie', locked: true });
  expect(after(locked, pull).placement.die).toEqual(die);
  expect(() => after(locked, { ...pull, exact: true })).toThrow("the die's size is locked");
  const maxAreaUm2 = 1.2 * areaOf(die);
  const limited = after({ ...fir, constraints: { ...fir.constraints, maxAreaUm2 } }, pull);
  expect(areaOf(limited.placement.die)).toBeLessThanOrEqual(maxAreaUm2);
});

test('trimming takes in all four sides, also around a lock', () => {
  const ids = fir.placement.modules.map(({ id }) => id);
  const loose = after(
    fir,
    { kind: 'resizeDie', die: { widthUm: 3 * die.widthUm, heightUm: 3 * die.heightUm } },
    { kind: 'move', ids, by: { xUm: die.widthUm, yUm: die.heightUm } },
    { kind: 'lock', ids: ['mul0'], locked: true },
  );
  const trimmed = after(loose, { kind: 'trimDie' }).placement;
  const { widthUm, heightUm } = enclosing(fir.placement.modules.map(withHalo));
  expect(trimmed.die.widthUm).toBeCloseTo(widthUm, 2);
  expect(trimmed.die.heightUm).toBeCloseTo(heightUm, 2);
});
