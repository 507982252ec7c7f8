import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { read } from '../../../testing/fixtures.ts';
import { operationsOf } from '../../model/behaviour/behaviour.ts';
import { compute } from '../../model/behaviour/operators.ts';
import { range } from '../../model/util/collections.ts';
import { resultInterval } from './intervals.ts';

async function operations(body, signature = 'int f(int a, int b, int c)') {
  return operationsOf(await read('f.c', `${signature} { ${body} }`)).map(
    ({ kind, type }) => `${kind}${type.width}`,
  );
}

describe('the front end', () => {
  test.each([
    ['folds constants', 'int k = 6 * 7; if (k > 41) return a + (k - 2); return a * b;', ['add32']],
    [
      'shares subexpressions, in either order',
      'return (a * b) ^ (b * a + c);',
      ['mul32', 'add32', 'xor32'],
    ],
    ['drops dead code', 'int unused = a / b; return a - b;', ['sub32']],
    ['narrows to the bits that are used', 'return (char)(a * b + c);', ['mul8', 'add8']],
    ['narrows to the range of the operands', 'return (a & 15) * (b & 7) + 3;', ['mul7', 'add7']],
    ['keeps the bits that a right shift needs', 'return (char)((a * b) >> 4);', ['mul12']],
    [
      'makes masks, shifts and rotations into wires',
      'unsigned x = a; return (x << 3 | x >> 29) & 0xff0f;',
      [],
    ],
    ['divides by a power of two without a divider', 'return a / 8;', ['add32']],
    [
      'merges an if and its else with one select',
      'int y; if (a < b) y = b; else y = c; return y;',
      ['lt1', 'select32'],
    ],
    [
      'unrolls loops',
      'for (int i = 0; i < 3; i++) a = a * b; return a;',
      ['mul32', 'mul32', 'mul32'],
    ],
  ])('%s', async (_, body, expected) => {
    expect(await operations(body)).toEqual(expected);
  });

  test('keeps only the state that is read before it is set', async () => {
    const { state } = await read(
      'f.c',
      'int f(int a) { static int sum = 5, scratch; scratch = a * a; return sum += scratch; }',
    );
    expect(state.map(({ name, initial }) => [name, initial])).toEqual([['sum', '5']]);
  });

  test('names operations after their variables, and keeps their places', async () => {
    const [product, total] = operationsOf(
      await read('f.c', 'int f(int a) {\n  int total = a * a + 1;\n  return total;\n}'),
    );
    expect([product.id, total.id]).toEqual(['t1', 'total']);
    expect(product.span).toEqual({ file: 'f.c', line: 2, column: 15, endLine: 2, endColumn: 20 });
  });
});

test('a result interval holds every result', () => {
  const interval = (least) =>
    fc
      .tuple(fc.integer({ min: least, max: 9 }), fc.nat(9))
      .map(([min, more]) => range(more + 1).map((offset) => BigInt(min + offset)));
  const kinds = fc.constantFrom(
    'add',
    'sub',
    'neg',
    'mul',
    'div',
    'rem',
    'mod',
    'and',
    'or',
    'xor',
    'shl',
    'shr',
    'eq',
    'ne',
    'lt',
    'le',
  );
  const property = fc.property(
    kinds,
    interval(-12),
    interval(-12),
    interval(0),
    (kind, as, signed, counts) => {
      const bs = kind.startsWith('sh') ? counts : signed;
      const { min, max } = resultInterval(
        kind,
        [as, bs].map((values) => ({ min: values[0], max: values.at(-1) })),
      );
      return as.every((a) =>
        bs.every((b) => min <= compute(kind, [a, b]) && compute(kind, [a, b]) <= max),
      );
    },
  );
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
