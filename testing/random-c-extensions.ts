// Seeded pieces of C that try layout, the preprocessor, folded floating constants and gcc's extensions.
import { range } from '../core/model/util/collections.ts';

const MEMBERS = { char: 8, short: 16, unsigned: 32, long: 64, __int128: 128, _Bool: 1 };

/** A struct or union, and an expression of its size, its alignment and the offset of its last member. */
export function randomStruct(random, name) {
  const sometimes = (text) => (random.chance(0.2) ? text : '');
  const attributes = () =>
    sometimes(' __attribute__((packed))') +
    sometimes(` __attribute__((aligned(${2 ** random.below(6)})))`);
  const members = range(1 + random.below(5)).map((index) => {
    const [type, width] = random.pick(Object.entries(MEMBERS));
    return random.pick([
      () => `${sometimes('_Alignas(16) ')}${type} m${index}${sometimes('[3]')}${attributes()};`,
      () => `${type} m${index} : ${1 + random.below(width)}${attributes()};`,
      () => `${type} m${index} : ${1 + random.below(width)}, : ${random.pick([0, width, 1])};`,
      () => `${random.pick(['double', 'void *', 'struct { char c; int i; }'])} m${index};`,
    ])();
  });
  const type = `${random.chance(0.15) ? 'union' : 'struct'} ${name}`;
  const definition = `${type} { ${members.join(' ')} char last; }${attributes()};`;
  const offset = type.startsWith('struct') ? ` + 999 * __builtin_offsetof(${type}, last)` : '';
  return {
    text: random.chance(0.3)
      ? `#pragma pack(push, ${2 ** random.below(5)})\n${definition}\n#pragma pack(pop)`
      : definition,
    measure: `(sizeof(${type}) + 100000 * _Alignof(${type})${offset})`,
  };
}

const OPERANDS =
  `0 1 2 63 -1 1u 0x7fffffff 0x80000000 0xffffffffffffffff 9223372036854775807 'a' '\\377' UNSET
  defined(__GNUC__) __BYTE_ORDER__ __SIZEOF_LONG__ __INT_MAX__ __SIZE_MAX__`.split(/\s+/);
const OPERATORS = '+ - * & | ^ < <= > >= == != && ||'.split(' ');

/** The condition of an `#if`. */
export function randomCondition(random, depth) {
  if (depth === 0) return random.pick(OPERANDS);
  const operand = () => randomCondition(random, random.below(depth));
  return random.pick([
    () => `${operand()} ${random.pick(OPERATORS)} ${operand()}`,
    () => `(${operand()} ${random.pick(OPERATORS)} ${operand()}) < ${operand()}`,
    () => `(${operand()} ${random.pick(['/', '%'])} ((${operand()}) | 2))`,
    () => `(${operand()} ${random.pick(['<<', '>>'])} ((${operand()}) & 63))`,
    () => `(${operand()} ? ${operand()} : ${operand()})`,
    () => `${random.pick(['-', '~', '!'])} ${operand()}`,
  ])();
}

/** Declarations, and a function `extended(a, b)` that uses a few of them. */
export function randomExtensions(random, types) {
  const pick = (items) => random.pick(items);
  const real = () =>
    `${pick(['', '-'])}${1 + random.below(99)}.${random.below(1000)}${pick(['', '', 'f', 'L', 'e-1'])}`;
  const value = () => pick(['a', 'b', 'r']);
  const wide = () => pick(['__int128', 'unsigned __int128', '__uint128_t', 'long_word']);
  const struct = randomStruct(random, 'laid_out');
  const statements = [
    () => `r ^= (${wide()})${value()} * ${value()} >> ${random.below(128)};`,
    () => `r += (((${wide()})${value()} << ${random.below(100)}) - ${value()}) >> (b & 127);`,
    () => `r += ${value()} * (int)(${real()} ${pick(['+', '-', '*', '/'])} ${real()} * 256);`,
    () => `{ cell (row)[2] = {a, b}, (*whole)[2] = &row; r -= (*whole)[${value()} & 1]; }`,
    () => `{ cell m[2][3] = {a, [1][1] = b, r}; r ^= corner(2, 3, m) + ends(1 + (a & 1), m[1]); }`,
    () => `r += ({ __typeof__(${value()} + (cell)1) t = ${value()}; t >> 3; }) ?: ${value()};`,
    () => `r ^= (cell[4]){[1 ... 2] = ${value()}, ${value()}}[${value()} & 3];`,
    () => `switch ((char)${value()}) { case -9 ... 5: r++; break; case 6 ... 70: r ^= a; }`,
    () => `r += __builtin_${pick(['bswap16', 'bswap32', 'bswap64'])}(${value()});`,
    () =>
      `r += __builtin_${pick(['popcount', 'parity', 'clz', 'ctz', 'ffs'])}((${value()} & 0x1c3) | 16);`,
    () =>
      `{ ${pick(['char', 'unsigned', 'long'])} c; int over = __builtin_${pick(['add', 'sub', 'mul'])}_overflow(a, b, &c); r += c + over; }`,
    () => `{ struct { char c; struct { cell x, y; }; } s = {.x = a, b}; r += s.y - s.x + s.c; }`,
    () => `if ((${value()} & 3) == 2) exit(${value()});`,
    () =>
      `{ cell x[2] = {a, 1}, y[5] = {b}, *p = ${value()} & 1 ? x : y + 1; p[r & 1] ^= a; r += *p + x[1] - y[2]; }`,
    () => `{ volatile cell v = ${value()}; r += v + (enum tiny)${value()}; }`,
  ];
  return `typedef ${pick(types)} cell;
typedef int long_word __attribute__((mode(TI)));
enum __attribute__((packed)) tiny { TINY = ${pick([1, -1, 300, -300, 70000])} };
${struct.text}
_Static_assert(sizeof(long_word) == 16, "mode");
#if ${randomCondition(random, 3)}
#define ARM 1
#else
#define ARM 2
#endif
static inline int (ends)(int n, const cell v[n]) { return v[0] - v[n - 1]; }
static __attribute__((unused)) cell corner(int h, int w, cell v[h][w]) { return v[h - 1][w - 1]; }
static long extended(${pick(types)} a, ${pick(types)} b) {
  long r = ARM + ${struct.measure};
  ${range(1 + random.below(2))
    .map(() => pick(statements)())
    .join('\n  ')}
  return r ^ r >> 32;
}`;
}
