import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { idealLibrary } from '../../../testing/designs.ts';
import { build, buildExample, read, scratchFolder } from '../../../testing/fixtures.ts';
import { runInGcc } from '../../../testing/gcc.ts';
import { runInIcarus, tool } from '../../../testing/judges.ts';
import { kissText, plaText } from '../../io/reports/controller-tables.ts';
import { stateName } from '../../model/design/controller.ts';
import { range } from '../../model/util/collections.ts';
import { covers } from '../../model/util/cubes.ts';
import { Random } from '../../model/util/random.ts';
import { stimuli } from '../../verify/simulation/vectors.ts';
import { minimise } from './minimise.ts';

const minterm = (variables, value) => ({ care: BigInt(2 ** variables - 1), value: BigInt(value) });

describe('the minimiser', () => {
  test.each(range(20))('keeps a random function, seed %i', (seed) => {
    const random = new Random(seed);
    const rows = range(64).map((value) => {
      const [given, bits] = [random.bits(5), random.bits(5)];
      return { cube: minterm(6, value), on: given & bits, off: given & ~bits };
    });
    const terms = minimise(rows);
    for (const { cube, on, off } of rows) {
      const outputs = terms.reduce(
        (all, term) => (covers(term.cube, cube) ? all | term.outputs : all),
        0n,
      );
      expect([outputs & on, outputs & off]).toEqual([on, 0n]);
    }
    expect(terms.length).toBeLessThan(rows.filter(({ on }) => on).length);
  });

  const ones = (value) => value.toString(2).replaceAll('0', '').length;
  test.each([
    ['majority', 5, (value) => ones(value) >= 3, 10],
    ['parity', 4, (value) => ones(value) % 2 === 1, 8],
    ['a multiplexer', 6, (value) => ((value >> (value >> 4)) & 1) === 1, 4],
  ])('finds the least cover of %s', (_, variables, holds, least) => {
    const rows = range(2 ** variables).map((value) => ({
      cube: minterm(variables, value),
      on: BigInt(holds(value)),
      off: BigInt(!holds(value)),
    }));
    expect(minimise(rows)).toHaveLength(least);
  });
});

describe("the example of the thesis's §3.4.2", () => {
  const text = `short f(short a, short b, short c, short d, short e, short p, short q) {
    short sum = a + b;
    if (p <= q) sum = (short)(sum + c) * d;
    return sum * e;
  }`;

  test.each([
    [undefined, 'status', 4],
    [undefined, 'states', 5],
    [2, 'status', 2],
    [2, 'states', 3],
  ])('at an interval of %s with %s has %i states', async (ii, controller, states) => {
    const folder = scratchFolder();
    const { design } = build(await read('f.c', text, { interval: ii }), {
      library: idealLibrary({ add: 100, mul: 100, le: 100 }, 0),
      constraints: { units: { add: 1, mul: 1 }, clockNs: 101, ii, controller },
      // It compares first, as the thesis does. `3d` may compare last, and then has nothing to remember.
      scheduler: 'list',
    });
    expect([design.schedule.steps, design.netlist.controller.logic.states.length]).toEqual([
      4,
      states,
    ]);
    const inputs = stimuli(design.behaviour.inputs, 40, new Random(1));
    expect(runInIcarus(folder, design, runInGcc(folder, text, design.behaviour, inputs))).toBe(
      'PASS: 40 runs',
    );
  });
});

test.each([
  [{ controller: 'status' }, 0],
  [{ controller: 'states' }, 0],
  [{ islands: 2 }, 1],
])('the PLA that ABC reads does what the KISS2 table says, with %j', async (wishes, island) => {
  const folder = scratchFolder();
  const { design } = await buildExample('gcd.vhd', {
    constraints: { ...wishes, units: { cmp: 1, sub: 1 } },
  });
  const own = design.netlist.controller;
  const { states, stateBits } = own.logic;
  const codeOf = (name) => {
    const { code } = states.find((_, state) => stateName(own, state) === name);
    return range(stateBits)
      .map((bit) => (code >> bit) & 1)
      .join('');
  };
  const rowsIn = (text) =>
    text
      .split('\n')
      .filter((line) => /^[-01]/.test(line))
      .map((line) => line.split(' '));
  writeFileSync(join(folder, 'ours.pla'), plaText(design, island));
  tool(folder, 'yosys-abc', '-c', 'read_pla ours.pla; strash; collapse; write_pla theirs.pla');
  const terms = rowsIn(readFileSync(join(folder, 'theirs.pla'), 'utf8'));
  const random = new Random(1);
  const table = rowsIn(kissText(design, island));
  expect(table.length).toBeGreaterThan(states.length);
  for (const [inputs, state, next, outputs] of table) {
    const given = codeOf(state) + inputs.replace(/-/g, () => random.below(2));
    const met = terms.filter(([and]) => new RegExp(and.replaceAll('-', '.')).test(given));
    const made = range(stateBits + outputs.length).map((bit) =>
      Number(met.some(([, or]) => or[bit] === '1')),
    );
    expect(made.join('')).toMatch(new RegExp(codeOf(next) + outputs.replaceAll('-', '.')));
  }
});
