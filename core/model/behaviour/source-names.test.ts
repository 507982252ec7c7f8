import { readFileSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { read } from '../../../testing/designs.ts';
import { operationsOf } from './behaviour.ts';
import { sourceNames } from './source-names.ts';

async function named(name, text, source = { name, text }) {
  const behaviour = await read(name, text);
  const ids = operationsOf(behaviour).map(({ id }) => id);
  const names = sourceNames(behaviour, source);
  return { ...names, ids, wholes: ids.map(names.whole), briefs: ids.map((id) => names.brief(id)) };
}

test('an operation is named by its expression, and by the variable that it is assigned to', async () => {
  const { wholes, briefs, fitted, whole } = await named(
    'f.c',
    `int f(int a, int b, int k) {\r
       static int s;\r
       int centre = (a /* first */ +\r
         b) * k; // scaled\r
       s = s - -centre;\r
       return s;\r
     }`,
  );
  expect(wholes).toEqual(['a+b', 'centre = (a+b)*k', '-centre', 's′ = s- -centre']);
  expect(briefs).toEqual(['a+b', 'centre', '-centre', 's′']);
  expect([16, 15].map((letters) => fitted('centre', letters))).toEqual([wholes[1], 'centre']);
  expect(['a', 's', "s'", "result''"].map(whole)).toEqual(['a', 's', 's′', 'result']);
});

test('the copies from unrolling and inlining are numbered, and macros are quoted as written', async () => {
  const { wholes } = await named(
    'f.c',
    `#define SQUARE(x) ((x) * (x))
     static int less(int p, int q) { return p - q; }
     int f(int a[2], int b[2], int k) {
       int s = 0;
       for (int i = 0; i < 2; i++) s += a[i] * b[i];
       return less(less(SQUARE(s), k), s);
     }`,
  );
  expect(wholes).toEqual([
    ...[1, 2].flatMap((copy) => [`a[i] #${copy}`, `b[i] #${copy}`, `a[i]*b[i] #${copy}`]),
    's+=a[i]*b[i]',
    'SQUARE(s)',
    'p-q #1',
    'p-q #2',
  ]);
});

test('a long name loses an operand or the ends of its words, but keeps its operator and number', async () => {
  const { ids, brief } = await named(
    'f.c',
    `int f(int sample, int knee, int gain) {
       int s = 0;
       for (int i = 0; i < 2; i++) s ^= (sample - knee) * (gain + s);
       return s;
     }`,
  );
  expect([11, 9, 7].map((letters) => brief(ids[0], letters))).toEqual([
    'sample-knee',
    'sam…-knee',
    'sa…-kn…',
  ]);
  expect([30, 12].map((letters) => brief(ids[1], letters))).toEqual([
    '(sample-knee)*(gain+s) #1',
    '…*(gain+s)#1',
  ]);
});

test('VHDL keeps the spaces around its words, and joins are named by their conditions', async () => {
  const { wholes } = await named(
    'e.vhd',
    `library ieee; use ieee.numeric_std.all;
     entity e is port (a, b : in unsigned(7 downto 0); y : out unsigned(7 downto 0)); end;
     architecture r of e is begin
       process (a, b) variable v : unsigned(7 downto 0); begin
         v := a;
         if a <= b then v := a - b; end if;
         y <= (v + 1) -- one more
           xor (a and b);
       end process;
     end;`,
  );
  expect(wholes).toEqual([
    'a<=b',
    'v = a-b #1',
    'v = a<=b ? … : … #2',
    'v+1',
    'a and b',
    'y = (v+1) xor (a and b)',
  ]);
});

test('a graph keeps the names of its nodes, whatever they are', async () => {
  const { wholes } = await named(
    'g.dot',
    `digraph { a [label=input]; "<b>x'" [label=neg]; t5 [label=neg]; a -> "<b>x'" -> t5 }`,
  );
  expect(wholes).toEqual(["<b>x'", 't5']);
});

test('without its text, an operation is spelt out from its operands', async () => {
  const text = 'int f(int a, int b) { return ((a + 3) * b) >> 1; }';
  const { wholes } = await named('f.c', text, { name: 'other.c', text: '' });
  expect(wholes[0]).toBe('a+3');
  expect(wholes[1]).toMatch(/\(a\+3\)×b$/);
});

test.each(readdirSync('resources/examples'))('%s has no two names alike', async (file) => {
  const { ids, wholes, brief } = await named(
    file,
    readFileSync(`resources/examples/${file}`, 'utf8'),
  );
  expect(new Set(ids.map((id) => brief(id, 999))).size).toBe(ids.length);
  expect(wholes.filter((name) => /\bt\d+\b/.test(name))).toEqual([]);
  expect(ids.map((id) => brief(id, 8)).filter(({ length }) => length > 8)).toEqual([]);
});

test('a message is reworded where it has numbered ids, and nowhere else', async () => {
  const { ids, reworded } = await named(
    'f.c',
    'int f(int a, int b) { int step = a * b; return step + (a - b) * 3; }',
  );
  const id = ids[1];
  expect(reworded(`${id} cannot go to step 2 on mul0`)).toBe('a-b cannot go to step 2 on mul0');
  expect(reworded(`not ${id} and ${id}[31]`)).toBe('not (a-b) and (a-b)[31]');
});
