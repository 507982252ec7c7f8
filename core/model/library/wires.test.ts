import { expect, test } from 'vitest';
import { WireModel } from './wires.ts';

const wires = new WireModel({
  resistanceOhmPerUm: 2,
  capacitanceFfPerUm: 0.2,
  driverOhm: 1000,
  pinCapacitanceFf: 10,
  bufferDelayNs: 0.05,
  trackPitchUm: 1,
  trackUtilisation: 1,
});

test("a short net follows Sakurai's formula", () => {
  const [R, C, Rt, Ct] = [200, 20e-15, 1000, 20e-15];
  expect(wires.delayNs(100, 100, 2)).toBeCloseTo(
    1e9 * (1.02 * R * C + 2.21 * (Ct * Rt + Ct * R + C * Rt)),
    12,
  );
});

test('repeaters make a long wire linear, and buffers make fan-out logarithmic', () => {
  expect(
    wires.unbufferedNs(40_000, 40_000, 1) / wires.unbufferedNs(20_000, 20_000, 1),
  ).toBeGreaterThan(3.8);
  expect(wires.delayNs(40_000, 40_000, 1) / wires.delayNs(20_000, 20_000, 1)).toBeCloseTo(2, 1);
  const [a, b, c] = [64, 256, 1024].map((pins) => wires.delayNs(10, 10, pins));
  expect(c - b).toBeCloseTo(b - a, 12);
});
