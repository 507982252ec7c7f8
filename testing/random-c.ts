// Seeded C functions over everything that the front end accepts, free of undefined behaviour.
import { range } from '../core/model/collections.ts';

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
  'LIMIT',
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

export function randomC(random) {
  const pick = (items) => random.pick(items);
  const inputs = range(2 + random.below(3)).map((index) => `p${index}`);
  const locals = range(2 + random.below(2)).map((index) => `v${index}`);

  const expression = (names, depth) => {
    if (depth === 0) return random.chance(0.75) ? pick(names) : pick(CONSTANTS);
    const operand = () => expression(names, random.below(depth));
    const divisor = (name) =>
      random.chance(0.5)
        ? pick(['1', '2', '3', '8', '-2', '-7', '16u'])
        : `(${name} == 0 || ${name} == -1 ? 5 : ${name})`;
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
      () => (names.includes('v0') ? `helper(${operand()}, ${operand()})` : operand()),
    ])();
  };

  const block = (names, depth, inLoop) =>
    `{ ${range(1 + random.below(2))
      .map(() => statement(names, depth, inLoop))
      .join(' ')} }`;
  const statement = (names, depth, inLoop) => {
    const value = (deep = 2) => expression(names, deep);
    const assign = () =>
      `${pick([...locals, 'kept', 'table[1]'])} ${pick(['=', '=', '+=', '-=', '*=', '^=', '|='])} ${value()};`;
    const simple = [
      assign,
      assign,
      assign,
      () => `${pick(locals)}${pick(['++', '--'])};`,
      () => `*out = ${value()};`,
    ];
    if (depth === 0) return pick(simple)();
    const counter = `i${depth}`;
    return pick([
      assign,
      () => `if (${value(1)}) ${block(names, depth - 1, inLoop)}`,
      () =>
        `if (${value(1)}) ${block(names, depth - 1, inLoop)} else ${block(names, depth - 1, inLoop)}`,
      () => `if (${value(1)}) ${inLoop ? pick(['break;', 'continue;']) : `return ${value(1)};`}`,
      () => `if (${pick(inputs)} > 3 && ++v0 > 0) ${pick([assign(), `return ${value(1)};`])}`,
      () =>
        `for (int ${counter} = 0; ${counter} < ${2 + random.below(2)}; ${counter}++) ${block([...names, counter, `table[${counter}]`], depth - 1, true)}`,
    ])();
  };

  const names = [...inputs, ...locals, 'kept'];
  return `#include <stdbool.h>
#include <stdint.h>
#define LIMIT (100 + 27)
typedef ${pick(TYPES.slice(0, -1))} word;
static ${pick(TYPES)} helper(${pick(TYPES)} a, ${pick(TYPES)} b) {
  if (${expression(['a', 'b'], 1)}) return ${expression(['a', 'b'], 1)};
  return ${expression(['a', 'b'], 1)};
}
${pick(TYPES.slice(0, 8))} top(${inputs.map((name) => `${pick(TYPES)} ${name}`).join(', ')}, ${pick(TYPES)} *out) {
  static ${pick(TYPES)} kept = ${pick(CONSTANTS)};
  ${pick(TYPES)} table[3] = {${pick(inputs)}, ${pick(CONSTANTS)}};
  ${locals.map((name) => `${pick(TYPES)} ${name} = ${expression(inputs, 1)};`).join('\n  ')}
  if (p0 != 1) *out = ${expression(names, 1)};
  ${range(2 + random.below(3))
    .map(() => statement(names, 2, false))
    .join('\n  ')}
  return ${expression(names, 2)} ^ v0 ^ table[1];
}
`;
}
