import { expect, test } from 'vitest';
import { type Version, chooseCooling } from './cooling.ts';

const AMBIENT_C = 45;

/** Area and clock are relative to those of the design as it is. */
function version(riseK: number, area = 1, clock = 1, brokenLimits: string[] = []): Version {
  return { peakC: AMBIENT_C + riseK, areaUm2: 1000 * area, clockNs: 10 * clock, brokenLimits };
}

function under(limitC: number, riseK: number, versions: readonly Version[]) {
  const limited = (one: Version): Version =>
    one.peakC > limitC ? { ...one, brokenLimits: [...one.brokenLimits, 'too hot'] } : one;
  return chooseCooling(limited(version(riseK)), versions.map(limited), riseK, limitC);
}

const LADDER = [version(3.8, 1.05), version(2.6, 1.2), version(2.2, 1.6), version(2, 2.2)];

test('without a limit, the knee of the trade-off is recommended', () => {
  const { recommended, reason } = chooseCooling(version(4), LADDER, 4);
  expect(recommended).toBe(1);
  expect(reason).toMatch(/knee/);
});

test('a version is passed over for one that does as well for less', () => {
  const advice = chooseCooling(version(4), [version(1.9, 1.71), version(1.92, 1.49)], 4);
  expect(advice).toMatchObject({ recommended: 1, dominatedBy: [1, null] });
});

test('a longer clock counts in the price', () => {
  const versions = [version(2.5, 1.1, 1.5), version(2.5, 1.3)];
  expect(chooseCooling(version(4), versions, 4).recommended).toBe(1);
});

test.each([
  [0.016, version(0.014, 1.2), /takes off less than 0.01 K/],
  [40, version(39, 1.6), /cost far more/],
  [4, version(2, 1.1, 1, ['too large']), /breaks another constraint/],
])('at a rise of %d K, nothing is worth buying', (riseK, offered, why) => {
  const { recommended, reason } = chooseCooling(version(riseK), [offered], riseK);
  expect(recommended).toBeNull();
  expect(reason).toMatch(/^Nothing is worth buying/);
  expect(reason).toMatch(why);
});

test('with a limit, the cheapest version that meets it is recommended', () => {
  expect(under(48.9, 4, LADDER).recommended).toBe(0);
  expect(under(47.3, 4, LADDER).recommended).toBe(2);
});

test('a version that just misses the limit does not stand in for one that meets it', () => {
  const advice = under(47, 4, [version(2.01, 1.3), version(1.99, 1.5)]);
  expect(advice).toMatchObject({ recommended: 1, dominatedBy: [null, null] });
});

test('a design within its limit is only offered what is free', () => {
  const { recommended, reason } = under(50, 4, LADDER);
  expect(recommended).toBeNull();
  expect(reason).toMatch(/already meets/);
  expect(under(50, 4, [...LADDER, version(3.5)]).recommended).toBe(4);
});

test('a limit out of reach is said to be so', () => {
  const { recommended, reason } = under(46, 4, LADDER);
  expect(reason).toMatch(/^No version meets the limit of 46 °C\./);
  expect(recommended).toBe(3);
});
