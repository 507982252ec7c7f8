import { expect, test } from 'vitest';
import { read, refusal, scratchFolder } from '../../../testing/fixtures.ts';
import { runInGcc } from '../../../testing/gcc.ts';
import { interpreted } from '../../../testing/judges.ts';
import { Random } from '../../model/util/random.ts';
import { interpret } from '../../verify/simulation/interpreter.ts';
import { stimuli } from '../../verify/simulation/vectors.ts';

test.each([
  [
    'bracketed names are not casts',
    'return (a) + b * 3 + ((a) * (b)) - (b) - 1 * a + (a * (b)) - 2;',
  ],
  [
    'casts to typedefs are casts',
    'typedef signed char tiny; return 2 * (tiny) -a + (tiny)(b) * 3 + (tiny) -1;',
  ],
  ['an arm that is not taken sets the type', 'return (1 ? -1 : 0u) > 0 ? a : b;'],
  [
    'a guard protects an index',
    'int t[2] = {a, b}, s = 0; for (int i = 0; i < 2; i++) s += i > 0 ? t[i - 1] : 7; return s;',
  ],
  [
    'arrays take partial and flat initialisers',
    'int m[2][3] = {{a}, 1, 2}; return m[0][0] + m[0][2] + m[1][1] * b + sizeof m / sizeof(int);',
  ],
  [
    'do, while and comma',
    'int i = 0, j = 5; do a += i; while (++i, i < 3); while (j--) b ^= a << j; return b;',
  ],
  [
    'side effects stay behind a short circuit',
    'int n = 0; if (a > 0 && ++n && b > 0 || (n += 10) < 0) n += 100; return n;',
  ],
  [
    'literals take their own types',
    "return (-0x80000000 > 0) + 2 * (-2147483648 > 0) + '\\xff' + 010 + abs(a % 100);",
  ],
  [
    'a static table in a branch',
    'for (int i = 0; i < 2; i++) if (a >> i & 1) { static const int t[] = {3, 4}; b += t[i]; } return b;',
  ],
])('%s', async (_, body) => {
  const text = `#include <stdlib.h>\nint f(int a, int b) { ${body} }`;
  const behaviour = await read('f.c', text);
  const inputs = stimuli(behaviour.inputs, 40, new Random(1));
  expect(inputs.map(interpret(behaviour))).toEqual(
    runInGcc(scratchFolder(), text, behaviour, inputs).map(({ outputs }) => outputs),
  );
});

test.each([
  [
    'macros paste, nest and do not expand themselves',
    `#define N 1 + 2
     #define CAT(x, y) x##y
     #define TWICE(f, ...) f(f(__VA_ARGS__))
     #define NEXT(x) ((x) + \\
                      1)
     #define b (b - 1)
     #if defined(N) && N * 2 == 5 && !UNSET
     #define K 7
     #elif 1 / 0
     #endif
     int f(int a, int c) { int a1 = a * N, v = c; return TWICE(NEXT, CAT(a, 1)) + K * v; }`,
  ],
  [
    'a switch falls through, and a goto leaves two loops',
    `enum mode { OFF, SLOW = 4, FAST };
     int f(int a, int b) {
       switch (a & 7) { case OFF: return b; case SLOW: b *= 3; default: b++; break; case FAST: b = -b; }
       for (int i = 0; i < (a & 3); i++) for (int j = 0; j < 9; j++) if ((b += j) % 5 == 0) goto out;
       b = 0;
     out:
       return b;
     }`,
  ],
  [
    'structs are copied, and a K&R function moves a pointer',
    `typedef struct { short re, im; } pair;
     static int total(p, n) pair *p; int n; { int s = 0; while (n-- > 0) s += p->re - p->im, p++; return s; }
     int f(int a, int b) { pair v[3] = {{a, b}, {.im = 3}}; v[2] = v[a & 1]; return total(v, b & 3); }`,
  ],
])('%s', async (_, text) => {
  const behaviour = await read('f.c', text);
  const vectors = runInGcc(
    scratchFolder(),
    text,
    behaviour,
    stimuli(behaviour.inputs, 40, new Random(1)),
  );
  expect(interpreted(behaviour, vectors)).toEqual(vectors);
});

test.each([
  ['int f(int a) {\n  return a + 1\n}', /^2:15: syntax error: write ';' here/],
  [
    'int f(int a) {\n  return a * 1.5;\n}',
    /^2:14: floating point is not supported; use scaled integers/,
  ],
  [
    'int f(int n) { return n ? f(n - 1) : 0; }',
    /^1:27: recursion is not supported; write f as a loop/,
  ],
  ['int f(int n) { int m; return m; }', /^1:30: 'm' is read before it is set/],
  ['int f(int n) { return malloc(n); }', /^1:23: dynamic memory \(malloc\) is not supported/],
  ['int f(int n) { return g(n); }', /^1:23: 'g' is not/],
  ['int f(int n) {\n  float x = n;\n  return x;\n}', /^2:3: floating point/],
  [
    'int g(int n);\nint h(int n) { return g(n); }\nint g(int n) { return h(n); }\nint f(int n) { return g(n); }',
    /^2:23: recursion/,
  ],
  ['#define HALF(x) ((x) * 0.5)\nint f(int n) {\n  return HALF(n);\n}', /^3:10: floating point/],
  ['#if 1\nint f(int n) { return n; }', /^1:\d+: .*#endif/],
  ['#include "absent.h"\nint f(int n) { return n; }', /^1:\d+: .*absent\.h/],
  ['#error not ready\nint f(int n) { return n; }', /^1:\d+: .*not ready/],
  ['int f(int n) {\nagain:\n  if (--n) goto again;\n  return n;\n}', /^3:\d+: .*goto/],
  [
    'int f(int n) { return n; }\nint g(int n) { return n; }',
    /^2:5: more than one function .* name one of f, g with --top/,
  ],
  ['int f(int n) { for (;;) n = 1; }', /^1:16: this loop never ends/],
  ['', /^1:1: there is no function to synthesise/],
])('refuses with its place: %#', async (text, expected) => {
  expect(await refusal('f.c', text)).toMatch(expected);
});

test('a very long run of blanks is not taken for nesting', async () => {
  expect((await read('f.c', `${' '.repeat(15e6)}int f(int a) { return a; }`)).name).toBe('f');
});

test('what the top does not reach may be anything', async () => {
  const text =
    'double scale = 1.5;\nint f(int a) { return a + 1; }\nint main(void) { printf("%f", scale * f(2)); }';
  expect((await read('F.C', text)).name).toBe('f');
});

test('directives may end in blanks, comments or the end of the file', async () => {
  const text =
    '#include <stdint.h> \t\n#include <limits.h> // why\n#include <stdbool.h> /* why */\n' +
    '#define N 3 // taps \nint f(int a) { return a * N; }\n#include <stdio.h>';
  expect(interpret(await read('f.c', text))([5n])).toEqual([15n]);
});
