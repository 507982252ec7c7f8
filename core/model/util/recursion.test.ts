import { expect, test } from 'vitest';
import { SlicingTree } from '../../physical/floorplan/slicing-tree.ts';
import { maxOf, minOf, pushAll, range } from './collections.ts';
import { Memo, postOrder, trampoline } from './recursion.ts';

const LONG = 200_000;

test('a trampoline returns through any depth', () => {
  function* total(count) {
    return count === 0 ? 0 : count + (yield total(count - 1));
  }
  expect(trampoline(total(LONG))).toBe((LONG * (LONG + 1)) / 2);
});

test('a post-order has successors first, and survives cycles and long chains', () => {
  const successors = { a: ['b', 'c'], b: ['d'], c: ['d', 'a'], d: [] };
  expect(postOrder(['a'], (node) => successors[node])).toEqual(['d', 'b', 'c', 'a']);
  expect(postOrder([LONG - 1], (node) => (node ? [node - 1] : []))).toEqual(range(LONG));
});

test('a memo finishes each node once, in the order of plain recursion, and begins few again', () => {
  const operandsOf = (node) => [node - 3, node >> 1, node - 1].filter((one) => one > 0);
  const finished = [];
  let begun = 0;
  const depths = new Memo((node) => {
    begun++;
    const depth = 1 + Math.max(0, ...operandsOf(node).map((one) => depths.get(one)));
    finished.push(node);
    return depth;
  });
  expect(depths.get(50_000)).toBe(50_000);
  expect(finished).toEqual(postOrder([50_000], operandsOf));
  expect(begun).toBeLessThan(3 * 50_000);
});

test('a memo reports a cycle, passes errors on, and works after both', () => {
  const memo = new Memo((node) => {
    if (node === 1000) throw new Error('its own');
    if (node < 0) return memo.get((node % 100) - 1);
    return node > 0 ? memo.get(node - 1) : 7;
  });
  expect(() => memo.get(-1)).toThrow('depends on itself');
  expect(() => memo.get(1100)).toThrow('its own');
  expect(memo.get(999)).toBe(7);
});

test('lists may be longer than a call can have arguments', () => {
  const list = [];
  pushAll(list, range(LONG));
  expect([minOf(list), maxOf(list)]).toEqual([0, LONG - 1]);
});

test('a slicing tree may be as deep as it has leaves', () => {
  const leaves = 20_000;
  const row = range(leaves).reduce((first, second) => ({ along: 0, first, second }));
  const tree = new SlicingTree(row, leaves);
  for (const leaf of [0, leaves - 1])
    tree.setModule(leaf, { shapes: [1], areaUm2: 100, haloUm: 0 });
  tree.mirror(leaves + 1, 0);
  expect(tree.measure(2)).toMatchObject({ widthUm: 20, heightUm: 10 });
  expect(tree.place()).toMatchObject({ widthUm: 20 });
});
