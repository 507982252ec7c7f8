import { expect, test } from 'vitest';
import { read, refusal } from '../../../testing/fixtures.ts';
import { operationsOf } from '../../model/behaviour/behaviour.ts';
import { sourcesOf } from '../../model/behaviour/wiring.ts';
import { interpret } from '../../verify/simulation/interpreter.ts';

test('ExPRESS labels give precedence only, and every node stays under its name', async () => {
  const text =
    'digraph g { 1 [label=imp]; 2 [label = MUL]; 3 [label=MemR]; "a b" [label=ADD]; 5 [label=STR]; 6 [label=XYZ]; {1 2 3} -> "a b" -> 5 -> 6 }';
  const behaviour = await read('g.dot', text);
  expect(behaviour.precedenceOnly).toMatch(/precedence only \(node 1 is a 'imp'/);
  expect(
    operationsOf(behaviour).map(({ id, kind, operands, after }) => [
      id,
      kind,
      operands.flatMap(sourcesOf),
      after,
    ]),
  ).toEqual([
    ['1', 'import', [], []],
    ['2', 'mul', [], []],
    ['3', 'load', [], []],
    ['a b', 'add', ['1', '2'], ['3']],
    ['5', 'store', ['a b'], []],
    ['6', 'other', [], ['5']],
  ]);
});

test('a graph with all its operands computes', async () => {
  const text = `digraph { a [label=input]; k [label=const, value=-3]; d [label=sub]; more [label=">"]; s [label=select]; y [label=output];
    a -> d [operand=1]; k -> d; {a k} -> more; more -> s; d -> s; a -> s; s -> y }`;
  const behaviour = await read('dir/named.dot', text, { width: 8 });
  expect([behaviour.name, behaviour.precedenceOnly]).toEqual(['named', null]);
  expect([[5n], [-9n], [127n]].map(interpret(behaviour))).toEqual([[-8n], [-9n], [126n]]);
});

test.each([
  ['digraph {\n  a [label=add\n}', /^3:1: syntax error: expected/],
  [
    'digraph {\n  a [label=add]; a -> b\n}',
    /^2:23: node b has no operation; write b \[label=add\]/,
  ],
  [
    'digraph { node [label=add];\n a -> b;\n b -> a }',
    /^2:2: this edge closes the cycle a -> b -> a/,
  ],
  ['graph { a -- b }', /^1:1: a dataflow graph is directed/],
  ['digraph { k [label=const] }', /^1:11: constant k needs a whole number/],
  ['// nothing', /^1:\d+: /],
])('refuses %j', async (text, expected) => {
  expect(await refusal('g.dot', text)).toMatch(expected);
});

test('edges between sets are counted before they are made', async () => {
  const set = (side) => `{ ${Array.from({ length: 800 }, (_, index) => side + index).join(' ')} }`;
  expect(await refusal('g.dot', `digraph {\n${set('a')} -> ${set('b')} }`)).toMatch(
    /^2:1: the graph grows past 500000 edges/,
  );
});
