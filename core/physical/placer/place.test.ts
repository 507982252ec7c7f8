import { describe, expect, test } from 'vitest';
import { bookshelf, randomBookshelf } from '../../../testing/blocks.ts';
import { parseBookshelf, parseDescription } from '../../io/bookshelf/read.ts';
import { hpwlOf } from '../../model/physical/hpwl.ts';
import { areaOf } from '../../model/physical/placement.ts';
import { riseOf } from '../../model/results/analysis.ts';
import { range } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { verifyFloorplans } from '../../verify/verify.ts';
import { analyseBlocks } from '../analysis/blocks.ts';
import { explainNoRoom, framed, placedPlan } from './block-plans.ts';

const METHOD = { seed: 1, effort: 0.3 };
const planOf = (files, framing) =>
  framed(
    parseBookshelf(...Object.entries(files).map(([name, text]) => ({ name: `p.${name}`, text }))),
    framing,
  );

describe.each(range(8))('a random problem, seed %i', (seed) => {
  const plan = planOf(
    randomBookshelf(new Random(seed), 12 + 3 * seed, { b0: [45, 45, '/FIXED'] }),
    { whitespace: 0.3 },
  );

  test('is placed legally around its fixed block and a keep-out, with every block its own size', () => {
    const keepOuts = [{ xUm: 10, yUm: 0, widthUm: 15, heightUm: 25 }];
    const placed = placedPlan({ ...plan, placement: { ...plan.placement, keepOuts } }, METHOD);
    const { modules } = placed.placement;
    const sides = ({ widthUm, heightUm }) => [widthUm, heightUm].sort();
    expect(verifyFloorplans(placed)).toEqual([]);
    expect(modules[0]).toEqual(plan.placement.modules[0]);
    expect(
      modules.filter(({ xUm, yUm, widthUm }) => xUm < 25 && xUm + widthUm > 10.0001 && yUm < 25),
    ).toEqual([]);
    expect(modules.map(sides)).toEqual(plan.placement.modules.map(sides));
  });
});

test('a mesh of squares is laid out as the mesh that it is', () => {
  const name = (x, y) => `b${x}_${y}`;
  const cells = range(5).flatMap((x) => range(5).map((y) => [x, y]));
  const nets = cells.flatMap(([x, y]) => [
    ...(x ? [[name(x - 1, y), name(x, y)]] : []),
    ...(y ? [[name(x, y - 1), name(x, y)]] : []),
  ]);
  const plan = planOf(
    bookshelf(Object.fromEntries(cells.map(([x, y]) => [name(x, y), [10, 10]])), nets),
    { whitespace: 0.15 },
  );
  expect(hpwlOf(placedPlan(plan, { seed: 1, effort: 1 })) / (10 * nets.length)).toBeCloseTo(1, 1);
});

test('a pinwheel, which no slicing tree can make, is found', () => {
  const blocks = { a: [30, 20], b: [30, 20], c: [30, 20], d: [30, 20], e: [10, 10] };
  expect(
    verifyFloorplans(
      placedPlan(planOf(bookshelf(blocks, [['a', 'e']]), { whitespace: 0.05 }), {
        seed: 1,
        effort: 1,
      }),
    ),
  ).toEqual([]);
});

test.each([0, 0.1])(
  'soft blocks keep their areas and aspects with a whitespace of %d',
  (whitespace) => {
    const areas = [4, 9, 2, 6, 5, 3, 7];
    const text = `${areas.map((area, block) => `b${block} ${area}e-6 1 3 1\n`).join('')}b0 b1 1\nb2 b5 2`;
    const placed = placedPlan(
      framed(parseDescription({ name: 'p.desc', text }), { whitespace }),
      METHOD,
    );
    expect(verifyFloorplans(placed)).toEqual([]);
    placed.placement.modules.forEach((module, block) => {
      expect(areaOf(module) / 1e6).toBeCloseTo(areas[block], 3);
      expect(Math.abs(Math.log(module.widthUm / module.heightUm))).toBeLessThan(Math.log(3.001));
    });
  },
);

test('hot blocks that a net draws together are kept apart, as the grid solver confirms', () => {
  const names = range(16).map((block) => `b${block}`);
  const nets = [...names.slice(1).map((name, index) => [names[index], name]), names.slice(0, 3)];
  const plan = planOf(
    bookshelf(Object.fromEntries(names.map((name) => [name, [300, 300]])), nets),
    { whitespace: 0.2 },
  );
  const powerOverridesW = Object.fromEntries(names.map((name, block) => [name, block < 3 ? 1 : 0]));
  const [blind, aware] = [plan, { ...plan, powerOverridesW }].map((one) =>
    riseOf(analyseBlocks({ ...placedPlan(one, METHOD), powerOverridesW })),
  );
  expect(aware).toBeLessThan(0.95 * blind);
});

test('where there is no room, the whitespace that is advised works', () => {
  const files = bookshelf({ a: [10, 10], b: [10, 10] }, []);
  const tight = planOf(files, { whitespace: 0.1 });
  expect(placedPlan(tight, METHOD)).toBeUndefined();
  const whitespace = Number(
    /--whitespace (\S+) works/.exec(explainNoRoom(tight, METHOD).message)[1],
  );
  expect(placedPlan(planOf(files, { whitespace }), METHOD)).toBeDefined();
});
