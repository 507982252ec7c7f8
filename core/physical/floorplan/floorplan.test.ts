import { describe, expect, test } from 'vitest';
import { range } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { ClusterTree } from './cluster-tree.ts';
import { legalise } from './legalise.ts';
import { placePins } from './pins.ts';
import { ShapeCurve, bodyShapes } from './shape-curve.ts';
import { SlicingTree } from './slicing-tree.ts';

const soft = (areaUm2, shapes = [1, 2, 4]) => ({ areaUm2, shapes, haloUm: 0 });
const points = ({ sizes, count }) =>
  range(count).map((point) => sizes.slice(2 * point, 2 * point + 2));

describe('shape functions', () => {
  test.each([0, 1])('merge along axis %i to the best of all pairs', (axis) => {
    const random = new Random(axis);
    for (let trial = 0; trial < 50; trial++) {
      const [a, b] = [soft(10 + 90 * random.next()), soft(10 + 90 * random.next(), [1.5, 3])];
      const pairs = bodyShapes(a).flatMap((p) =>
        bodyShapes(b).map((q) =>
          axis === 0
            ? [p.widthUm + q.widthUm, Math.max(p.heightUm, q.heightUm)]
            : [Math.max(p.widthUm, q.widthUm), p.heightUm + q.heightUm],
        ),
      );
      const best = pairs
        .filter(([w, h]) => !pairs.some(([x, y]) => x <= w && y <= h && x + y < w + h))
        .sort(([p], [q]) => p - q);
      expect(points(new ShapeCurve().setJoined(ShapeCurve.of(a), ShapeCurve.of(b), axis))).toEqual(
        best,
      );
    }
  });

  test('a cluster finds the slicing that wastes nothing', () => {
    const figures = [soft(8, [2]), soft(4, [1]), soft(2, [2]), soft(2, [2])];
    const tree = new ClusterTree(2);
    figures.forEach((own, id) => tree.fill(tree.claim([]), { id, figures: own }));
    const layout = new SlicingTree(tree.slice(1), 4);
    figures.forEach((own, id) => layout.setModule(id, own));
    expect(layout.measure(1)).toMatchObject({ widthUm: 4, heightUm: 4 });
  });
});

describe('legalising', () => {
  const block = (id, xUm, yUm, widthUm = 10, heightUm = 10, locked = false) => ({
    id,
    xUm,
    yUm,
    widthUm,
    heightUm,
    haloUm: 0,
    locked,
  });
  const plan = (modules, side = 100, dieLocked = false) => ({
    die: { widthUm: side, heightUm: side },
    dieLocked,
    modules,
    pins: [{ port: 'p', xUm: side, yUm: 5 }],
  });
  const corners = ({ modules }) => modules.map(({ xUm, yUm }) => [xUm, yUm]);

  test('a lone neighbour moves as little as any free place allows', () => {
    const random = new Random(1);
    for (let trial = 0; trial < 60; trial++) {
      const walls = [
        block('a', random.below(12), random.below(12), 4 + random.below(8), 4 + random.below(8)),
        block('wall', 24, random.below(12), 4, 18, true),
      ];
      const mover = block(
        'b',
        walls[0].xUm + random.below(4),
        walls[0].yUm + random.below(4),
        3 + random.below(4),
        3 + random.below(4),
      );
      const free = range(31 - mover.widthUm)
        .flatMap((x) => range(31 - mover.heightUm).map((y) => [x, y]))
        .filter(([x, y]) =>
          walls.every(
            (w) =>
              x >= w.xUm + w.widthUm ||
              x + mover.widthUm <= w.xUm ||
              y >= w.yUm + w.heightUm ||
              y + mover.heightUm <= w.yUm,
          ),
        );
      const travel = ([x, y]) => Math.abs(x - mover.xUm) + Math.abs(y - mover.yUm);
      expect(
        travel(corners(legalise(plan([...walls, mover], 30, true), { pinned: ['a'] }))[2]),
      ).toBe(Math.min(...free.map(travel)));
    }
  });

  test('a row is shoved along when that is less than a jump', () => {
    const row = [block('a', 2, 0), block('b', 10, 0), block('c', 20, 0), block('d', 50, 0)];
    expect(corners(legalise(plan(row), { pinned: ['a'] }))).toEqual([
      [2, 0],
      [12, 0],
      [22, 0],
      [50, 0],
    ]);
  });

  test('a heap of modules is spread around those that are fixed, and around a keep-out on the edge', () => {
    const random = new Random(2);
    const keepOut = { xUm: 60, yUm: 0, widthUm: 30, heightUm: 12 };
    for (let trial = 0; trial < 40; trial++) {
      const fixed = [block('a', 20, 20), block('wall', 35, 10, 4, 30, true)];
      const heap = range(20).map((index) =>
        block(
          `m${index}`,
          random.below(60),
          random.below(60),
          4 + random.below(10),
          4 + random.below(10),
        ),
      );
      const given = { ...plan([...fixed, ...heap], 70, trial % 2 === 0), keepOuts: [keepOut] };
      const { die, modules } = legalise(given, { pinned: ['a'] });
      const clash = (a, b) =>
        a !== b &&
        a.xUm < b.xUm + b.widthUm &&
        b.xUm < a.xUm + a.widthUm &&
        a.yUm < b.yUm + b.heightUm &&
        b.yUm < a.yUm + a.heightUm;
      const isInside = ({ xUm, yUm, widthUm, heightUm }) =>
        Math.min(xUm, yUm, die.widthUm - xUm - widthUm, die.heightUm - yUm - heightUm) >= 0;
      expect(modules.slice(0, 2)).toEqual(fixed);
      expect(
        modules.filter((a) => !isInside(a) || [keepOut, ...modules].some((b) => clash(a, b))),
      ).toEqual([]);
    }
  });

  test('the die grows for a module, and its pins follow', () => {
    const grown = legalise(plan([block('a', 95, 0)]), { pinned: ['a'] });
    expect([grown.die.widthUm, grown.pins[0].xUm]).toEqual([105, 105]);
    expect(legalise(plan([block('a', 95, 0)]), { pinned: ['a'], aspect: 1 }).die.heightUm).toBe(
      105,
    );
  });

  test.each([
    [
      plan([block('a', 5, 5), block('b', 0, 0, 10, 10, true)]),
      {},
      'a would overlap b, which is locked',
    ],
    [
      plan([block('a', 95, 0)], 100, true),
      {},
      'a would lie outside the die: the die is too small; enlarge or unlock it',
    ],
    [plan([block('a', 95, 0)]), { maxAreaUm2: 10_000 }, 'the die may not grow past 10,000 µm²'],
    [plan([block('a', 5, 5), block('b', 0, 0)], 20, true), {}, 'there is no room for b'],
  ])('refuses with the reason: %#', (placement, rules, reason) => {
    expect(() => legalise(placement, { pinned: ['a'], ...rules })).toThrow(reason);
  });
});

test('pins that want one place are spread around it, on the edge', () => {
  const die = { widthUm: 100, heightUm: 80 };
  const pins = placePins(
    range(5).map((index) => ({ port: `p${index}`, near: { xUm: 98, yUm: 40 }, lengthUm: 4 })),
    die,
  );
  expect(pins.map(({ xUm, yUm }) => [xUm, yUm])).toEqual([32, 36, 40, 44, 48].map((y) => [100, y]));
});
