// gcc judges what the reader makes of types, layout, the preprocessor and gcc's extensions.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { judgedByGcc, build, read, scratchFolder } from '../../../testing/fixtures.ts';
import { runInGcc } from '../../../testing/gcc.ts';
import { interpreted, tool } from '../../../testing/judges.ts';
import { randomCondition, randomStruct } from '../../../testing/random-c-extensions.ts';
import { range } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { stimuli } from '../../verify/simulation/vectors.ts';
import { preprocess } from './preprocess.ts';
import { linesOf } from './tokens.ts';

async function expectAsGcc(text) {
  const behaviour = await read('f.c', text, { top: 'f' });
  const inputs = stimuli(behaviour.inputs, 30, new Random(1));
  const vectors = runInGcc(scratchFolder(), text, behaviour, inputs);
  expect(interpreted(behaviour, vectors)).toEqual(vectors);
}

/** A function that stores each expression in a word of its own. */
function listing(declarations, expressions) {
  const stores = expressions.map((expression, index) => `out[${index}] = ${expression};`);
  return `${declarations}
    void f(long a, long b, long out[${expressions.length}]) { ${stores.join('\n')} }`;
}

test.each([
  [
    'integers of 128 bits',
    'typedef unsigned __int128 wide; typedef int word __attribute__((mode(TI)));',
    [
      '(wide)a * (unsigned long)b >> 64',
      '((__int128)a << 70) / (b | 3) >> 9',
      '(__uint128_t)a % 1000003',
      '(word)a * b >> (b & 127)',
      'sizeof 9223372036854775808 + sizeof(word)',
    ],
  ],
  [
    'floating constants',
    '#include <math.h>\n#define Q8(x) ((int)((x) * 256.0 + 0.5))\nstatic const double half = 1 / 2.0; const short T[] = {1.9, -1.9e2};',
    [
      'a * Q8(0.707) >> 8',
      '(long)(0.1f * 1e12)',
      '(long)(0.1 * 1e19L / 3)',
      '(int)(M_PI * 0x1p20 * half)',
      '(long)(float)16777217 + (long)(double)9007199254740993',
      '(0.1 + 0.2 == 0.3) + 2 * !0.5 + 4 * (_Bool)0.5 + sizeof(1 ? 1 : 1.0)',
      'T[a & 1]',
    ],
  ],
  [
    'declarators',
    `typedef int cell; int (twice)(int (x)) { return 2 * x; }
     static int m[2][3] = {1, 2, 3, 4, 5, 6}; int (*row(int i))[3] { return m + i; }
     int total(int n, int v[n]) { return v[0] + v[n - 1]; }
     int corner(int h, int w, int v[static h][w]) { return v[h - 1][w - 2]; }
     extern int late[4]; int late[] = {7}; int x = 5;`,
    [
      '({ cell (r)[2]; r[0] = a; r[1] = b; r[0] - r[1]; })',
      '({ int cell = a; (cell) - b; })',
      '(twice)(a) + (*row(b & 1))[2]',
      'total(1 + (a & 1), m[1]) + corner(2, 3, m) + sizeof late',
      '({ char x = sizeof x; int y = x; { extern int x; y += x; } y; })',
      '({ typedef struct n n; struct n { n *next; int v; } p = {&p, a}; p.next->v; })',
      'sizeof(int) * a + sizeof (cell) - b + sizeof(char) & 7',
    ],
  ],
  [
    'enums and structs',
    `#include <stddef.h>
     enum __attribute__((packed)) small { A = 200 }; enum big { B = 1L << 40, C = -1, D };
     struct s { char c; struct { short x, y; }; long z[3]; unsigned long w : 40; };
     struct tail { char c; double d; union { int i; char k[5]; } u; int rest[]; };`,
    [
      'sizeof(enum small) + 16 * sizeof(enum big) + (enum small)a + B + D',
      '({ struct s v = {.x = a, b, .z[1] = 3, 4, a}; v.x + v.y + v.z[2] + (v.w << 20); })',
      'offsetof(struct s, z[2]) * 100 + offsetof(struct s, y) + 1000 * sizeof(struct tail)',
      '({ int v[2][3] = {1, 2, 3, 4, [0] = {a}, 9}; v[0][2] + v[1][0]; })',
      '({ char t[] = {"ab"}; sizeof t + t[a & 1] + sizeof L"ab" + \'ab\' + sizeof __func__; })',
    ],
  ],
  [
    "gcc's extensions",
    `int kind(int v) { switch (v) { case -3 ... 2: return 1; case 7: __attribute__((fallthrough)); default: return 2; } }`,
    [
      'kind(a % 9) + (a ?: b)',
      '({ __label__ end; __auto_type t = (char)a; if (b & 1) goto end; t += 99; end: ; t; })',
      '({ __typeof__(a + 1u) t = a; asm volatile("" ::: "memory"); t >> 40; })',
      '(int[8]){[2 ... 5] = a, b}[b & 7]',
      '__builtin_bswap32(a) + __builtin_bswap16(b) + __builtin_bswap64(a)',
      '__builtin_popcountl(a) + 99 * __builtin_parity(b) + 999 * __builtin_ffs(a)',
      '__builtin_clz(a | 1) + 99 * __builtin_ctzll(b | 1L << 50)',
      '({ short r; int over = __builtin_mul_overflow(a, (char)b, &r); 2 * r + over; })',
    ],
  ],
  [
    'pointers that branches choose',
    'int x[9], y[9] = {1, 2, 3}, z[2]; struct pair { int l, r[2]; } s, t = {4, 5, 6};',
    [
      '({ int *p = a & 1 ? x : a & 2 ? y + 1 : z; for (int i = 0; i <= (b & 1); i++) p[i] += a; *p + x[1] + y[2]; })',
      '({ int *p = b & 1 ? x : y, n = 0; for (int *q = p; q < p + 3; q++) n += *q; n + (p == x) + 2 * (p != y); })',
      '({ struct pair *p = a & 4 ? &s : &t; int *r = p->r; r[b & 1] ^= p->l++; s.r[0] + t.r[1] + t.l; })',
      '(a & 1 ? "ab" : "cde")[b & 1]',
    ],
  ],
  [
    'side effects in arguments',
    `#include <assert.h>
     #include <stdio.h>
     int n; int next(void) { return ++n; } int less(int x, int y) { return x - y; }
     double shown(int x) { double d = x; d /= 2; return d; }`,
    ['less(next(), next())', '({ printf("%d %f", next(), shown(a)); assert(next()); n; })'],
  ],
])('%s', (_, declarations, expressions) => expectAsGcc(listing(declarations, expressions)));

test('two calls that return a large struct each keep their own', () =>
  expectAsGcc(`struct big { int v[100]; };
    struct big make(int a) { struct big r = {{a}}; return r; }
    int less(struct big x, struct big y) { return x.v[0] - y.v[0]; }
    int f(int a, int b) { return less(make(a), make(b)); }`));

test('structs are laid out as gcc lays them out', () => {
  const random = new Random(1);
  const structs = range(150).map((index) => randomStruct(random, `s${index}`));
  const texts = structs.map(({ text }) => text);
  return expectAsGcc(
    listing(
      texts.join('\n'),
      structs.map(({ measure }) => measure),
    ),
  );
});

function expectTokensOfGcc(text) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'f.c'), text);
  const expanded = tool(folder, 'gcc', '-w', '-E', '-P', 'f.c');
  expect(preprocess({ name: 'f.c', text }).tokens.map((token) => token.text)).toEqual(
    linesOf({ name: 'f.c', text: expanded }).flatMap((line) => line.map((token) => token.text)),
  );
}

test("conditions have gcc's arithmetic", () => {
  const random = new Random(1);
  expectTokensOfGcc(
    range(500)
      .map((index) => `#if ${randomCondition(random, 3)}\n${index}\n#endif\n`)
      .join(''),
  );
});

test("gcc's macros of the target have its values", () => {
  const pattern =
    /(?<=^#define )(__(SIZEOF_(?!FLOAT\d)\w+|(ORDER|BYTE_ORDER|CHAR_BIT|LP64|x86_64|linux|ELF)\w*|(U?INT|LONG|SHRT|SCHAR|SIZE|PTRDIFF|WCHAR)\w*_(MAX|WIDTH))__)(?= )/gm;
  const names = tool(scratchFolder(), 'gcc', '-dM', '-E', '-xc', '/dev/null').match(pattern);
  expect(names.length).toBeGreaterThan(60);
  expectTokensOfGcc(names.join('\n'));
});

test('macros count, quote and take optional arguments', () => {
  expectTokensOfGcc(`#define S(...) #__VA_ARGS__
    #define O(a, ...) f(a __VA_OPT__(,) __VA_ARGS__) g(a, ##__VA_ARGS__)
    #define T(x) x x
    #pragma push_macro("T")
    #undef T
    T(1)
    #pragma pop_macro("T")
    S(a  "b\\n", 'c') O(1) O(1, 2) T(__COUNTER__) __COUNTER__ __LINE__
    #line 70
    __LINE__ __FILE__
    #if __has_include(<stdint.h>) && !__has_include("absent.h") && __has_builtin(__builtin_clz)
    yes
    #endif`);
});

test('exit ends the run from within loops and calls', async () => {
  const text = `#include <stdlib.h>
    static int runs;
    static int check(int v) { for (int i = 0; i < (v & 7); i++) if (i * v == 6) exit(40 + i); return v; }
    int f(int a, int b) { int s = 0; runs++; for (int i = 0; i < (b & 3); i++) s += check((a & 7) + i); return s + (runs += 2); }`;
  expect(judgedByGcc(text, build(await read('f.c', text)).design)).toBe('PASS: 30 runs');
});
