import { expect, test } from 'vitest';
import { read, refusal } from '../../testing/fixtures.ts';
import { range } from '../model/util/collections.ts';
import { DEEPEST } from './nesting.ts';

const { levels, arms, operators } = DEEPEST;

/** Each step begins a line, from the second on, so that a refusal's line says which step was too many. */
const steps = (count, step) =>
  range(count)
    .map((index) => `\n${step(index)}`)
    .join('');
const nest = (count, open, inner, close) => steps(count, () => open) + inner + close.repeat(count);
const c = (body, before = '') => ['f.c', `${before}int f(int a) { int y = 0; ${body} return y; }`];
const vhdl = (body, declared = '') => [
  'f.vhd',
  `entity f is port (a : in integer; y : out integer); end; architecture b of f is begin process (a) ${declared} begin y <= 0; ${body} end process; end;`,
];

const NESTS = {
  'C brackets': (n) => c(`y = ${nest(n, '(', 'a', ')')};`),
  'C blocks': (n) => c(nest(n, '{', 'y = a;', '}')),
  'C ifs': (n) => c(nest(n, 'if (a) {', 'y = a;', '}')),
  'C ifs without braces': (n) => c(nest(n, 'if (a)', 'y = a;', '')),
  'C indices': (n) => c(`int t[2] = {a, 1}; y = ${nest(n, 't[0 &', 'a', ']')};`),
  'C arguments': (n) => c(`y = ${nest(n, 'abs(', 'a', ')')};`),
  'macro arguments': (n) => c(`y = ${nest(n, 'M(', 'a', ')')};\n#undef M\n`, '#define M(x) x\n'),
  'VHDL brackets': (n) => vhdl(`y <= ${nest(n, '(', 'a', ')')};`),
  'VHDL ifs': (n) => vhdl(nest(n, 'if a > 0 then', ' y <= a;', 'end if;')),
  'VHDL cases': (n) => vhdl(nest(n, 'case a is when others =>', 'y <= a;', 'end case;')),
  'VHDL subprograms': (n) =>
    vhdl('', nest(n, 'procedure p (x : bit; z : bit) is ', '', 'begin end;')),
  'DOT subgraphs': (n) => ['f.dot', `digraph f ${nest(n, '{', 'a [label=add]', '}')}`],
};

test.each(Object.entries(NESTS))('%s nest up to the limit', async (what, source) => {
  const lineOfExcess = levels + 2 + Number(what === 'macro arguments');
  expect((await read(...source(levels))).name).toBe('f');
  for (const count of [levels + 1, 5000])
    expect(await refusal(...source(count))).toMatch(
      new RegExp(`^${lineOfExcess}:\\d+: this nests more than ${levels} deep`),
    );
});

test.each([
  ['C else if', (n) => c(`${steps(n, (i) => `if (a == ${i}) y = ${i % 7}; else`)} y = 9;`)],
  ['C ?:', (n) => c(`y = ${steps(n, (i) => `a == ${i} ? ${i % 7} :`)} 9;`)],
  [
    'VHDL elsif',
    (n) => vhdl(`${steps(n, (i) => `${i ? 'elsif' : 'if'} a = ${i} then y <= ${i % 7};`)} end if;`),
  ],
  ['VHDL when', (n) => vhdl(`y <= ${steps(n, (i) => `${i % 7} when a = ${i} else`)} 9;`)],
])('a ladder of %s is read up to the limit', async (_, source) => {
  expect((await read(...source(arms))).name).toBe('f');
  expect(await refusal(...source(5000))).toMatch(
    new RegExp(`^${arms + 2}:\\d+: this chain of conditions grows past ${arms} arms`),
  );
});

test.each([
  ['C', (n) => c(`return\n a${' + a'.repeat(n)};`)],
  ['VHDL', (n) => vhdl(`y <=\n a${' + a'.repeat(n)};`)],
  [
    'DOT',
    (n) => [
      'f.dot',
      `digraph f { node [label=neg];\n a${range(n)
        .map((i) => ` -> n${i}`)
        .join('')} }`,
    ],
  ],
])('a flat chain in %s is read up to the limit', async (_, source) => {
  expect((await read(...source(operators))).name).toBe('f');
  for (const count of [operators + 1, 20_000])
    expect(await refusal(...source(count))).toMatch(
      new RegExp(`^2:\\d+: this \\w+ chains more than ${operators}`),
    );
});

test('the condition of an #if has the same limit', async () => {
  const source = (n) => c('', `#if ${'('.repeat(n)}1${')'.repeat(n)}\n#endif\n`);
  expect((await read(...source(levels))).name).toBe('f');
  expect(await refusal(...source(5000))).toMatch(`1:${levels + 5}: this nests more than`);
});

test('calls in C are refused where they go too deep, alone or with their chains', async () => {
  const calls = (n, rest = '') =>
    c(
      `y = g${n - 1}(a);`,
      `${steps(n, (i) => `int g${i}(int a) { return ${i ? `g${i - 1}(a)` : 'a'}${rest}; }`)}\n`,
    );
  expect((await read(...calls(levels))).name).toBe('f');
  expect(await refusal(...calls(levels + 1))).toMatch(/^3:24: this nests more than/);
  expect(await refusal(...calls(levels, ' + a'.repeat(1000)))).toMatch(
    /^\d+:5: this nests too deeply once it is inlined/,
  );
});

test('what follows on is not nested', async () => {
  const declared = steps(
    100,
    (i) => `procedure p${i}; procedure p${i} is begin end; attribute k of p${i} : procedure is 1;`,
  );
  const body = steps(100, () => 'l : loop if (a > 0) then exit; end if; exit; end loop l;');
  expect((await read(...vhdl(body, declared))).name).toBe('f');
});

test('edges in DOT are counted by the statement, with or without semicolons', async () => {
  const text = `digraph f { node [label=neg] ${steps(2000, (i) => `n${i}:e -> {n${i + 1}}`)} }`;
  expect((await read('f.dot', text)).name).toBe('f');
});

test('braces in the strings, labels and comments of DOT do not nest', async () => {
  const braces = '{'.repeat(100);
  const text = `digraph f { /* ${braces} */ a [label=add, x="\\"${braces}", y=<<b>"${braces}</b>>] // ${braces}\n}`;
  expect((await read('f.dot', text)).name).toBe('f');
});
