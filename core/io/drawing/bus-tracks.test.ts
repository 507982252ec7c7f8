import { expect, test } from 'vitest';
import { occupancyOf } from '../../model/design/bus-occupancy.ts';
import { busesDownward, segmentPathsOf } from './bus-tracks.ts';

const at = (xUm, yUm) => ({ xUm, yUm, widthUm: 10, heightUm: 10 });
const plan = {
  style: { count: 3, phases: 2, segmented: true },
  blocks: ['a', 'b', 'c'],
  parts: [
    { id: 'low0', bus: 0, block: 0 },
    { id: 'low1', bus: 0, block: 1 },
    { id: 'high0', bus: 2, block: 0 },
  ],
  transfers: [1, 3].map((step) => ({ step, phase: 'read', bus: 0, from: step >> 1, to: [1] })),
};
const places = new Map(
  Object.entries({
    a: at(0, 90),
    b: at(20, 90),
    c: at(40, 90),
    low0: at(0, 0),
    low1: at(20, 0),
    high0: at(0, 30),
  }),
);

test('a bus crosses its switches wherever they are, and runs on past a block that has none', () => {
  const [paths, unused] = segmentPathsOf(plan, new Map([...places, ['low1', at(20, 60)]]));
  expect(paths.map((path) => path.map(({ xUm, yUm }) => `${xUm},${yUm}`).join(' '))).toEqual([
    '0,5 10,5 15,35',
    '15,35 20,65 30,65 35,65',
    '35,65 40,65 50,65',
  ]);
  expect(unused).toEqual([]);
});

test('buses are listed as they lie, from the top down', () => {
  expect(busesDownward(plan, places)).toEqual([2, 0, 1]);
  expect(busesDownward(plan, new Map([...places, ['low1', at(20, 70)]]))).toEqual([0, 2, 1]);
});

test('a pipeline holds a segment for a share of its interval', () => {
  const sharesAt = (interval) => occupancyOf(plan, { blocks: [{ steps: 4, interval }] })[0];
  expect(sharesAt(null)).toEqual([1 / 8, 2 / 8, 0]);
  expect(sharesAt(3)).toEqual([1 / 6, 2 / 6, 0]);
});
