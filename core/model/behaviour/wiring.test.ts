import fc from 'fast-check';
import { expect, test } from 'vitest';
import { commonType, contains, intervalOf, wrap } from '../util/integers.ts';
import {
  cast,
  constant,
  constantValue,
  evaluateWiring,
  shifted,
  whole,
  wiringKey,
} from './wiring.ts';

const type = fc.record({ width: fc.integer({ min: 1, max: 70 }), signed: fc.boolean() });
const integer = fc.bigInt(-(2n ** 72n), 2n ** 72n);

test('any run of casts and shifts is the same on wires as on integers', () => {
  const step = fc.oneof(type, fc.integer({ min: -75, max: 20 }));
  const property = fc.property(
    type,
    integer,
    fc.array(step, { maxLength: 6 }),
    (from, raw, steps) => {
      let [wiring, value] = [whole('x', from), wrap(raw, from)];
      for (const next of steps) {
        [wiring, value] =
          typeof next === 'number'
            ? [shifted(wiring, next), value << BigInt(next)]
            : [cast(wiring, next), wrap(value, next)];
      }
      expect(evaluateWiring(wiring, () => raw)).toBe(value);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('a constant has one wiring, however it came about', () => {
  const property = fc.property(integer, type, (value, to) => {
    expect(constantValue(constant(value))).toBe(value);
    expect(wiringKey(cast(constant(value), to))).toBe(wiringKey(constant(wrap(value, to))));
  });
  fc.assert(property, { seed: 2 });
});

test('the common type holds both types', () => {
  const property = fc.property(type, type, (a, b) =>
    [a, b].every((one) => contains(intervalOf(commonType([a, b])), intervalOf(one))),
  );
  fc.assert(property, { seed: 3 });
});
