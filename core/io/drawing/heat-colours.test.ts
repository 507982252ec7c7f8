import { expect, test } from 'vitest';
import { type Thermogram, formatCelsius, formatKelvin } from '../../model/physical/heat.ts';
import {
  cornerOf,
  differenceMap,
  heatMapOf,
  isothermsOf,
  scaleOver,
  shareOf,
  ticksOf,
} from './heat-colours.ts';
import { inkOver, stepFromRing } from './heat-labels.ts';

/** Two equal rows of cells, each 10 µm square. */
function strip(...riseK: number[]): Thermogram {
  const die = { widthUm: 10 * riseK.length, heightUm: 20 };
  return { die, columns: riseK.length, rows: 2, ambientC: 45, riseK: [...riseK, ...riseK] };
}

test('a cold die looks cold, and one without power has no isotherms', () => {
  expect(shareOf(heatMapOf(strip(0.01, 0.026)), 0.026)).toBeLessThan(0.05);
  const unpowered = heatMapOf(strip(0, 0));
  expect(shareOf(unpowered, 0)).toBe(0);
  expect(isothermsOf(unpowered)).toEqual([]);
});

test('a warm die uses the whole ramp, unless it is even', () => {
  expect(scaleOver([strip(2.1, 6)])).toMatchObject({ least: 2, most: 6 });
  const even = heatMapOf(strip(30, 30.01));
  expect(shareOf(even, 30.01) - shareOf(even, 30)).toBeLessThan(0.05);
});

test('one scale covers several thermograms', () => {
  expect(scaleOver([strip(2, 8), strip(0.2, 3)])).toMatchObject({ least: 0, most: 8 });
});

test('ticks have the same decimals, and keep the zero when they are thinned', () => {
  const texts = (least: number, most: number, room?: number): string[] =>
    ticksOf({ least, most }, room).map(({ text }) => text);
  expect(texts(0, 2)).toEqual(['0', '+0.5', '+1.0', '+1.5', '+2.0']);
  expect(texts(-2, 2, 3)).toEqual(['−2', '0', '+2']);
});

test('temperatures are printed to hundredths at the finest', () => {
  expect(formatCelsius(45.0163, 0.016)).toBe('45.02 °C');
  expect([3.821, -41.27, -0.002].map((kelvin) => formatKelvin(kelvin))).toEqual([
    '+3.82 K',
    '−41.3 K',
    '0.00 K',
  ]);
});

test('a difference follows the modules when the die grows to the left', () => {
  const placed = (...xs: number[]) => ({
    modules: xs.map((xUm, index) => ({ id: `m${index}`, xUm, yUm: 0 })),
  });
  const corner = cornerOf(placed(0, 5, 10), placed(10, 15, 0));
  expect(corner).toEqual({ xUm: 10, yUm: 0 });
  const { values, least, most } = differenceMap(strip(9, 1, 5), strip(1, 3), corner);
  expect(values.slice(0, 3)).toEqual([NaN, 0, 2]);
  expect([least, most]).toEqual([-2, 2]);
});

test('letters are light on the cool end and dark on the hot end', () => {
  const map = heatMapOf(strip(0, 8));
  const [cool, hot] = [0, 10].map((xUm) =>
    inkOver(map, { xUm, yUm: 0, widthUm: 10, heightUm: 20 }),
  );
  expect([cool.colour, hot.colour]).toEqual(['#fff', '#14100a']);
});

test("a label steps aside only when the hot spot's ring is on it", () => {
  const label = { length: 40, height: 12 };
  expect(stepFromRing(5, 4, label)).toBe(12);
  expect(stepFromRing(5, -4, label)).toBe(-12);
  expect(stepFromRing(35, 0, label)).toBe(0);
  expect(stepFromRing(0, 20, label)).toBe(0);
});
