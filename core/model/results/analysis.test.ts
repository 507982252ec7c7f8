import { expect, test } from 'vitest';
import { formatTime } from '../util/quantities.ts';
import { missesClock, slackOf } from './analysis.ts';
import { formatClockChange } from './differences.ts';

test('a clock that reads the same has no slack and no change', () => {
  expect(formatTime(80.744)).toBe(formatTime(80.743));
  expect(slackOf(80.744, 80.743)).toBe(0);
  expect(missesClock(80.744, 80.743)).toBe(false);
  expect(formatClockChange(80.743, 80.744)).toBe('');
});

test('a clock that reads longer misses its target, by the difference of the digits', () => {
  expect(slackOf(80.746, 80.744)).toBe(-0.01);
  expect(formatClockChange(80.744, 80.746)).toBe('+0.01%');
  expect(slackOf(5.8621, 5.862)).toBe(-0.001);
  expect(formatClockChange(5.862, 5.863)).toBe('+0.02%');
});

test("a limit of the designer's is held to the picosecond", () => {
  expect(slackOf(80.0004, 80, 80)).toBe(-0.001);
  expect(missesClock(80.003, 80, 80)).toBe(true);
  expect(missesClock(80, 80, 80)).toBe(false);
});

test('slack is negative exactly when the clock reads longer than its target', () => {
  for (const targetPs of [862, 5862, 9998, 80_743, 99_990, 114_849])
    for (let ps = targetPs - 120; ps < targetPs + 120; ps++) {
      const [clock, target] = [ps, targetPs].map((one) => parseFloat(formatTime(one / 1000)));
      expect(missesClock(ps / 1000, targetPs / 1000), `${ps} ps`).toBe(clock > target);
    }
});
