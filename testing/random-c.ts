// Seeded C functions over everything that the front end accepts, free of undefined behaviour.
import { range } from '../core/model/util/collections.ts';
import { randomExtensions } from './random-c-extensions.ts';

const TYPES = [
  'int8_t',
  'uint8_t',
  'int16_t',
  'uint16_t',
  'int32_t',
  'uint32_t',
  'int64_t',
  'uint64_t',
  'int',
  'unsigned',
  'short',
  'char',
  'unsigned char',
  'long',
  'bool',
  'word',
];
const CONSTANTS = [
  '0',
  '1',
  '2',
  '3',
  '7',
  '8',
  '-1',
  '-4',
  '255',
  '256',
  '0x7fff',
  '0x80000000',
  '1u',
  '-2147483648',
  '0xffffffffu',
  '5L',
  '017',
  "'a'",
  '(LIMIT)',
  'INT16_MIN',
];
const OPERATORS = [
  '+',
  '+',
  '-',
  '-',
  '*',
  '&',
  '|',
  '^',
  '<',
  '<=',
  '>',
  '>=',
  '==',
  '!=',
  '&&',
  '||',
];

const OTHERS = ['table[1]', 'pair.low', 'pair.bits', 'ROM[3]', 'GREEN', 'sizeof pair.low'];

/** With `flat`, every loop counts to a constant, as a pipeline needs. */
export function randomC(random, flat = false) {
  const pick = (items) => random.pick(items);
  const inputs = range(2 + random.below(3)).map((index) => `p${index}`);
  const locals = range(2 + random.below(2)).map((index) => `v${index}`);
  const hasArrays = random.chance(0.7);
  const [cell, given] = [pick(TYPES.slice(0, 8)), pick(TYPES.slice(0, 6))];
  let labels = 0;

  const element = (names) => {
    const index = (count) =>
      count === 8
        ? `${expression(names, 0)} & 7`
        : `(unsigned char)${expression(names, 0)} % ${count}`;
    return pick([
      () => `table[${index(3)}]`,
      ...(hasArrays
        ? [
            () => `ram[${index(8)}]`,
            () => `grid[${expression(names, 0)} & 1][${index(3)}]`,
            () => `history[${index(6)}]`,
            () => `given[${index(8)}]`,
            () => `(pairs + (${expression(names, 0)} & 1))->low`,
          ]
        : []),
    ])();
  };

  const expression = (names, depth) => {
    if (depth === 0) return random.chance(0.75) ? pick(names) : pick(CONSTANTS);
    const operand = () => expression(names, random.below(depth));
    const divisor = (name) =>
      random.chance(0.5)
        ? pick(['1', '2', '3', '8', '-2', '-7', '16u'])
        : `(${name} == 0 || ${name} == -1 ? 5 : ${name})`;
    const inTop = (make) => () => (names.includes('v0') ? make() : operand());
    return pick([
      () => `(${operand()} ${pick(OPERATORS)} ${operand()})`,
      () => `(${operand()} ${pick(OPERATORS)} ${operand()})`,
      () => `((${pick(names)}) ${pick(OPERATORS)} ${operand()} ${pick(OPERATORS)} ${operand()})`,
      () => `(${operand()} ${pick(['/', '%'])} ${divisor(pick(names))})`,
      () =>
        `(${operand()} ${pick(['<<', '>>', '>>'])} ${random.chance(0.5) ? random.below(32) : `(${operand()} & 31)`})`,
      () => `(${pick(['-', '~', '!'])} ${operand()})`,
      () => `((${pick(TYPES)})${pick(['', '- '])}${operand()})`,
      () => `(${operand()} ? ${operand()} : ${operand()})`,
      () => `${pick(['MAX', 'JOIN(M, AX)'])}(${operand()}, ${operand()})`,
      inTop(() =>
        pick([`helper(${operand()}, ${operand()})`, `old((int)${operand()}, (int)${operand()})`]),
      ),
      inTop(() => element(names)),
      inTop(() => pick([`ROM[${operand()} & 7]`, `(${pick(OTHERS)})`])),
    ])();
  };

  const block = (names, depth, around) =>
    `{ ${range(1 + random.below(2))
      .map(() => statement(names, depth, around))
      .join(' ')} }`;
  const loop = (names, depth, around) => {
    const i = `i${depth}`;
    const isPipelined = !flat && !around.isFlat && random.chance(0.25);
    const isFlat = flat || around.isFlat;
    const body = () =>
      block([...names, i], depth - 1, { inLoop: true, isFlat: isFlat || isPipelined });
    const pragma = isPipelined
      ? `pipeline II=${1 + random.below(3)}`
      : isFlat
        ? 'unroll'
        : pick(['nounroll', 'nounroll', 'unroll 2', 'other']);
    const bound = `(${expression(names, 0)} & 3)`;
    const counted = () =>
      `\n#pragma ${pragma}\nL${labels++}: for (int ${i} = 0; ${i} < ${2 + random.below(isFlat ? 2 : 4)}; ${i}++) ${body()}`;
    if (isFlat) return `{ ${counted()} }`;
    return pick([
      () => `{ ${counted()} }`,
      () =>
        `{ \n#pragma ${pragma}\nfor (int ${i} = ${bound}, n = ${expression(names, 0)} & 7; ${i} < n; ${i} += 2) ${body()} }`,
      () =>
        `{ int ${i} = ${bound}; \n#pragma ${pragma}\nwhile (${i}-- > 0 && ${expression(names, 1)}) ${body()} }`,
      () =>
        `{ unsigned char ${i} = ${expression(names, 0)}; do { \n#pragma HLS ${pragma}\n${body()} } while (${i} >>= 2); }`,
      () =>
        `{ int ${i} = 0; for (;;) { if (++${i} > ${bound}) break; ${block([...names, i], depth - 1, { inLoop: true })} } }`,
      () =>
        hasArrays
          ? `{ ${cell} *p = ram + ${bound}, *end = &ram[6]; for (; p < end; p++) p[1] ^= *p + ${expression(names, 0)}; }`
          : `{ ${counted()} }`,
      () => {
        const at = pick([i, `${i} + 1`, `${i} & 1`, `2 * ${i}`, `${i} + (p0 & 1)`]);
        const last = pick([`ram[${at}]`, 'ram[1]']);
        return hasArrays
          ? `{ for (int ${i} = 0; ${i} < 4; ${i} += ${1 + random.below(2)}) {\n#pragma HLS pipeline II=${1 + random.below(3)}\nram[${at}] = ${last} * 3 * ram[${at}] + ${expression([...names, i], 1)}; } }`
          : `{ ${counted()} }`;
      },
    ])();
  };

  const statement = (names, depth, around) => {
    const value = (deep = 2) => expression(names, deep);
    const operator = () => pick(['=', '=', '+=', '-=', '*=', '^=', '|=']);
    const assign = () =>
      `${pick([...locals, 'kept', 'table[1]', 'pair.low', 'pair.bits', 'shared'])} ${operator()} ${value()};`;
    const simple = [
      assign,
      assign,
      assign,
      () => `${element(names)} ${operator()} ${value(1)};`,
      () => `${pick(locals)}${pick(['++', '--'])};`,
      () => `*out = ${value()};`,
      () => pick([`swap(&pair, ${value(1)});`, 'pairs[p0 & 1] = pair;', 'pair = pairs[p1 & 1];']),
      ...(hasArrays
        ? [
            () =>
              `${pick(locals)} += total(ram + (p1 & 3), ${flat || around.isFlat ? 2 : `${value(0)} & 3`});`,
          ]
        : []),
    ];
    if (depth === 0) return pick(simple)();
    const inner = () => block(names, depth - 1, around);
    return pick([
      pick(simple),
      () => `if (${value(1)}) ${inner()}`,
      () => `if (${value(1)}) ${inner()} else ${inner()}`,
      () =>
        `if (${value(1)}) ${around.inLoop ? pick(['break;', 'continue;', 'goto last;']) : `return ${value(1)};`}`,
      () => `if (${pick(inputs)} > 3 && ++v0 > 0) ${pick([assign(), `return ${value(1)};`])}`,
      () =>
        `switch (${value(1)} & 7) { case RED: case 5: ${inner()} break; case GREEN: ${inner()} ${pick(['default', 'case 6'])}: ${assign()} break; case 7: ${assign()} }`,
      () => loop(names, depth, around),
      () => loop(names, depth, around),
    ])();
  };

  const names = [...inputs, ...locals, 'kept'];
  const arrays = `${cell} ram[8] = {${pick(inputs)}, 2, [5] = ${pick(CONSTANTS)}}, grid[2][3];
  static ${pick(TYPES)} history[6] = {${pick(['0', '4, 5'])}};
  memset(grid, ${pick(['0', '1', 'p1'])}, sizeof grid);`;
  const program = `#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#define LIMIT 100 + 27
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define JOIN(a, b) a##b
#if defined(LIMIT) && LIMIT * 2 == 154
typedef ${pick(TYPES.slice(0, -1))} word;
#else
#error "the preprocessor is wrong"
#endif
enum colour { RED, GREEN = 3 };
typedef struct { ${pick(TYPES)} low; ${pick(['int', 'unsigned'])} bits : ${2 + random.below(9)}; } pair_t;
static const ${pick(TYPES)} ROM[8] = {${range(7)
    .map(() => pick(CONSTANTS))
    .join(', ')}};
${pick(TYPES)} shared = 3;
static ${pick(TYPES)} helper(${pick(TYPES)} a, ${pick(TYPES)} b) {
  if (${expression(['a', 'b'], 1)}) return ${expression(['a', 'b'], 1)};
  return ${expression(['a', 'b'], 1)};
}
EXTENSIONS
static old(a, b) short a; { return ${expression(['a', 'b'], 1)}; }
static void swap(pair_t *p, int by) { pair_t was = *p; p->low = was.bits + by; (*p).bits = was.low; }
static int total(const ${cell} *p, int n) { int sum = 0; while (n--) sum += *p++; return sum; }
${pick(TYPES.slice(0, 8))} top(${inputs.map((name) => `${pick(TYPES)} ${name}`).join(', ')}, ${pick(TYPES)} *out${hasArrays ? `, ${given} given[8]` : ''}) {
  static ${pick(TYPES)} kept = ${pick(CONSTANTS)};
  ${pick(TYPES)} table[3] = {${pick(inputs)}, ${pick(CONSTANTS)}};
  pair_t pair = {.bits = p1}, pairs[2] = {{1, 1}, p0};
  ${hasArrays ? arrays : ''}
  ${locals.map((name) => `${pick(TYPES)} ${name} = ${expression(inputs, 1)};`).join('\n  ')}
  if (p0 != 1) *out = ${expression(names, 1)};
  ${range(2 + random.below(2))
    .map(() => statement(names, 2, {}))
    .join('\n  ')}
  v1 ^= pair.low + extended(p0, v0);
last:
  return ${expression(names, 2)} ^ v0 ^ v1 ^ table[1] ^ shared${hasArrays ? ' ^ ram[p0 & 7]' : ''};
}
`;
  return program.replace('EXTENSIONS', () => randomExtensions(random, TYPES));
}
