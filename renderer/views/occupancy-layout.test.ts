import { expect, test } from 'vitest';
import { columnEdges, columnsOf, inTwoLines } from './occupancy-layout.ts';

const transfer = (value, step, phase, from, to) => ({ value, step, phase, bus: 0, from, to: [to] });
const planOf = (transfers, style = {}) => ({
  style: { count: 1, phases: 2, segmented: true, ...style },
  blocks: ['a', 'b', 'c'],
  transfers,
});
const scheduleOf = (steps, interval = null) => ({ steps, blocks: [{ steps, interval }] });

test('a transfer is one bar over its segments, and those that share one lie side by side', () => {
  const [read, write] = columnsOf(
    planOf([
      transfer('x', 1, 'read', 1, 0),
      transfer('y', 1, 'read', 2, 2),
      transfer('p', 1, 'write', 0, 1),
      transfer('q', 1, 'write', 1, 2),
    ]),
    scheduleOf(1),
  );
  expect(read.bars).toMatchObject([
    { firstBlock: 0, blocks: 2, lane: 0, lanes: 1 },
    { firstBlock: 2, blocks: 1, lane: 0, lanes: 1 },
  ]);
  expect(write.bars).toMatchObject([
    { lane: 0, lanes: 2 },
    { lane: 1, lanes: 2 },
  ]);
});

test('with one phase a step is one column, and a pipeline shows the other runs', () => {
  const columns = columnsOf(
    planOf([transfer('x', 1, 'read', 0, 0)], { phases: 1 }),
    scheduleOf(4, 2),
  );
  expect(columns.map(({ bars }) => bars.map(({ isOverlap }) => isOverlap))).toEqual([
    [false],
    [],
    [true],
    [],
  ]);
});

test('columns fill the room, and scroll rather than cut a name', () => {
  const columns = [{ bars: [{ lanes: 1 }] }, { bars: [] }];
  const edgesIn = (roomPx) => columnEdges(columns, () => 100, 30, roomPx);
  expect(edgesIn(230)).toEqual([0, 150, 230]);
  expect(edgesIn(60)).toEqual([0, 100, 130]);
});

test('a name is broken before an operator, near its middle', () => {
  expect(['(b+right)*k4', 'a[i]*b[i]', 'term #3', 'centre'].map(inTwoLines)).toEqual([
    ['(b+right)', '*k4'],
    ['a[i]', '*b[i]'],
    ['term', '#3'],
    ['centre'],
  ]);
});
