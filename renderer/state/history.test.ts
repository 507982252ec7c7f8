import { expect, test } from 'vitest';
import { History } from './history.ts';

const typing = { label: 'Typing', mergeKey: 'source' };

test('quick changes of one kind are one step; a pause or an undo ends it', () => {
  const typed = History.of('')
    .record('a', typing, 0)
    .record('ab', typing, 900)
    .record('abc', typing, 5000);
  expect([typed.present, typed.undo().present, typed.undo().undo().present]).toEqual([
    'abc',
    'ab',
    '',
  ]);
  expect(typed.undo().record('abX', typing, 5001).undo().present).toBe('ab');
});

test('a new change drops what could be redone', () => {
  const undone = History.of(0)
    .record(1, { label: 'Move' }, 0)
    .record(2, { label: 'Swap' }, 0)
    .undo();
  expect([undone.undoLabel, undone.redoLabel, undone.redo().present]).toEqual(['Move', 'Swap', 2]);
  expect(undone.record(3, { label: 'Lock' }, 0).redoLabel).toBeUndefined();
});

test('a revision changes every step, and adds none', () => {
  const revised = History.of(1)
    .record(2, { label: 'Typing' }, 0)
    .record(3, { label: 'Typing' }, 0)
    .undo()
    .revise((value, isPresent) => (isPresent ? 0 : -value));
  expect([revised.present, revised.undo().present]).toEqual([0, -1]);
  expect([revised.undo().undoLabel, revised.redoLabel]).toEqual([undefined, undefined]);
});
