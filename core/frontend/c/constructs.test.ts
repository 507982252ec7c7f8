// Nothing is ignored: what is not implemented is harmless, warned of, or refused by its true name.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { read, refusal } from '../../../testing/fixtures.ts';
import { operationsOf } from '../../model/behaviour/behaviour.ts';
import { IMPLEMENTED, READ_EARLIER, REFUSED } from './constructs.ts';
import { DISGUISED } from './stand-ins.ts';

test("each of the grammar's node types is in exactly one list", () => {
  const path = createRequire(import.meta.url).resolve('tree-sitter-c/src/node-types.json');
  const types = JSON.parse(readFileSync(path, 'utf8'))
    .filter(({ named, subtypes }) => named && !subtypes)
    .map(({ type }) => type);
  expect([...IMPLEMENTED, ...READ_EARLIER, ...REFUSED.keys()].sort()).toEqual(
    [...new Set([...types, ...DISGUISED.values()])].sort(),
  );
});

const inFunction = (body, before = '') => `${before}\nint f(int a) { ${body} }`;

test.each([
  ['unsigned __int64 k = a; return k;', '', /'__int64' is not a known type/],
  ['short long k = a; return k;', '', /'short long' is not a known type/],
  ['unsigned _BitInt(5) k = a; return k;', '', /_BitInt is not supported/],
  ['_Complex int k = a; return k;', '', /floating point/],
  ['long double k = a; return k;', '', /floating point/],
  ['return (int)1e10;', '', /does not fit/],
  ['return a * gain;', 'extern int gain;', /^1:12: 'gain' .* no definition/],
  ['v k = {a}; return k[0];', 'typedef int v __attribute__((vector_size(16)));', /vector_size/],
  ['int k __attribute__((cleanup(g))) = a; return k;', '', /attribute cleanup/],
  ['return a;', '__attribute__((constructor)) static void g(void) {}', /attribute constructor/],
  ['return k;', 'int j; extern int k __attribute__((alias("j")));', /attribute alias/],
  ['return a;', '#pragma scalar_storage_order big-endian', /scalar_storage_order/],
  ['return a;', '_Static_assert(sizeof(int) == 2, "16 bits");', /assertion fails: "16 bits"/],
  ['struct { int i; _Static_assert(0, "no"); } s; return a;', '', /assertion fails/],
  ['int v[a]; v[0] = 1; return v[0];', '', /variable length/],
  ['return _Generic(a, int: 1);', '', /_Generic/],
  ['asm("nop"); return a;', '', /assembly/],
  ['register int k asm("eax"); return k;', '', /assembly/],
  ['void *p = &&end; end: return a;', '', /address of a label/],
  ['int g(int b) { return b; } return g(a);', '', /function inside a function/],
  ['switch (a) { { case 1: return 2; } } return 3;', '', /not directly inside its switch/],
  ['int (*p)(int) = 0; return p(a);', '', /pointers to functions/],
  ['struct { union { int i; char c; }; } s; s.i = a; return s.i;', '', /unions/],
  ['int v[2] = {a}; return (char *)(v + 1) - (char *)v;', '', /another size/],
  ['int v[2] = {a, a}; memset(v, 0, 6); return v[1];', '', /part of an element/],
  ['return (long)&a;', '', /number of a pointer/],
  ['return __real__ a;', '', /floating point/],
  ['return __DATE__[a];', '', /__DATE__ is not supported/],
  ['(int){1} = a; return a;', '', /compound literal/],
  ['return int(a);', '', /C\+\+/],
  ['return rand();', '', /library function rand/],
  ['return __sync_fetch_and_add(&a, 1);', '', /built-in function __sync/],
  ['return a;', 'template <int N> int g() { return N; }', /C\+\+/],
  ['return a;', '#include <ap_int.h>', /C\+\+/],
  ['return a;', '#if 1 / 0\n#endif', /divides by zero/],
  ['while (!ready) {} return a;', 'volatile int ready;', /polls a volatile/],
  [
    'for (;;) if (get()) return a;',
    'volatile struct { int i; } s; static int get() { return s.i; }',
    /polls/,
  ],
])('refuses %s %s', async (body, before, expected) => {
  expect(await refusal('f.c', inFunction(body, before))).toMatch(expected);
});

test('a poll of a port is refused, and a file of C++ by its language', async () => {
  const poll = 'int f(volatile int *ready) { while (!*ready) {} return 1; }';
  expect(await refusal('f.c', poll)).toMatch(/^1:36: this loop polls a volatile/);
  expect(await refusal('f.cpp', inFunction('return a;'))).toMatch(/C\+\+ is not supported/);
});

async function warningsOf(text) {
  const { warnings = [] } = await read('f.c', text);
  return warnings.map(({ span, message }) => `${span.line}: ${message}`);
}

test.each([
  ['do a = r; while (a > 9); return a;', 'typedef volatile int reg; reg r;', /^1: volatile/],
  ['int t[2] = {1, a}; return t[2];', '', /^2: index 2 is outside t, which has 0 to 1/],
  ['while (a > 9) a -= t[-1] + 1; return a;', 'int t[2];', /^2: index -1 is outside t/],
  ['for (int i = 0; i <= 99; i++) t[i] = a; return t[a & 7];', 'int t[99];', /^2: index 99/],
  ['return a;', '#pragma HLS array_partition variable=t', /^1: #pragma HLS array_partition/],
  ['return g(a);', 'int g(int b) {\n#pragma HLS pipeline\nreturn b; }', /^1: g is inlined/],
  ['return a;', '#warning soon', /^1: #warning soon/],
  ['return a;', '#include <sys/param.h>', /^1: sys\/param.h is not built in/],
])('warns of %s %s', async (body, before, expected) => {
  expect(await warningsOf(inFunction(body, before))).toEqual([expect.stringMatching(expected)]);
});

test('what is harmless or within bounds gets no warning', async () => {
  const before = `#pragma GCC diagnostic ignored "-Wall"
    static inline __attribute__((always_inline, pure)) int g(int *restrict p) { return *p; }
    int t[99]; volatile int unused; typedef int odd __attribute__((vector_size(8)));`;
  const body = `for (register int i = 0; i < a; i++) if (a & i) t[i - 1] = i;
    for (int i = 98; i >= 0; i--) a += g(t + i); return a;`;
  expect(await warningsOf(inFunction(body, before))).toEqual([]);
});

test.each([
  ['factor=2 off=false', 2],
  ['factor=2 off=true', 1],
  ['off', 1],
])('#pragma HLS unroll %s', async (options, loads) => {
  const text = `int f(int v[64]) { int s = 0; for (int i = 0; i < 64; i++) {
    #pragma HLS unroll ${options}
    s += v[i]; } return s; }`;
  const operations = operationsOf(await read('f.c', text));
  expect(operations.filter(({ kind }) => kind === 'load')).toHaveLength(loads);
});
