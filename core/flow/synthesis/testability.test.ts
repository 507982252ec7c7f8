import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { WORK } from '../../../main/service/work.ts';
import {
  build,
  buildExample,
  example,
  inputsOf,
  judgedByGcc,
  read,
  scratchFolder,
} from '../../../testing/fixtures.ts';
import { runInGcc } from '../../../testing/gcc.ts';
import { lint, runInIcarus, tool } from '../../../testing/judges.ts';
import { firSource } from '../../../testing/system-papers.ts';
import { designVerilog } from '../../io/verilog/design.ts';
import { selfLoopsOf } from '../../model/design/feeders.ts';
import { frontOf } from '../../model/results/exploration.ts';
import { pipelineOf, unitCountsOf } from '../../model/results/summaries.ts';
import { Random } from '../../model/util/random.ts';
import { stimuli } from '../../verify/simulation/vectors.ts';
import { selfLoopCounter } from '../annealer/self-loops.ts';
import { Reopened } from '../edit/reopened.ts';

const FIR = example('fir.c').source.text;

/** The registers that reach themselves through units and multiplexers alone, by the nets that Yosys reads from the Verilog. */
function loopsInYosys(design) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'design.v'), designVerilog(design));
  tool(folder, 'yosys', '-q', '-p', 'read_verilog design.v; proc; write_json nets.json');
  const { cells } = JSON.parse(readFileSync(join(folder, 'nets.json'), 'utf8')).modules[
    design.behaviour.name
  ];
  const logic = Object.values(cells).flatMap(({ connections }) =>
    connections.y ? connections : [],
  );
  const registers = design.netlist.datapath.flatMap(({ id, kind }) =>
    kind === 'register' ? id : [],
  );
  return registers.filter((id) => {
    const reached = new Set(cells[id].connections.q);
    for (const bit of reached)
      for (const { y, ...inputs } of logic)
        if (Object.values(inputs).flat().includes(bit)) y.forEach((own) => reached.add(own));
    return cells[id].connections.d.some((bit) => reached.has(bit));
  });
}

test.each(['fir.c', 'elliptic.c', 'gcd.vhd', 'diffeq.vhd'])(
  'the self-loops of %s are those that Yosys finds',
  async (name) => {
    const { design } = await buildExample(name);
    const loops = selfLoopsOf(design).map(({ register }) => register);
    expect(loops.length).toBeGreaterThan(0);
    expect(loops).toEqual(loopsInYosys(design));
    expect(selfLoopCounter(new Reopened(design).hardware())()).toBe(loops.length);
  },
);

test("Ravikumar and Saxena's FIR, at a latency of 4 on 4 adders and 2 multipliers, has fewer than their 5 self-loops", async () => {
  const constraints = { ii: 4, units: { alu: 4, mul: 2 }, selfLoops: 'fewest' };
  const { design } = await buildExample('fir.c', {
    library: 'classic-pipelined',
    constraints,
    effort: 1,
  });
  expect(unitCountsOf(design)).toEqual({ alu: 4, mul: 2 });
  expect(selfLoopsOf(design).length).toBeLessThan(5);
  expect(judgedByGcc(FIR, design)).toBe('PASS: 30 runs');
});

test('an accumulator cannot leave its loop, and the error says how many stay', async () => {
  const behaviour = await read('f.c', 'int f(int x) { static int sum; return sum += x; }');
  expect(() => build(behaviour, { constraints: { selfLoops: 0 } })).toThrow('--self-loops 1 works');
});

test.each([
  ['the symmetric FIR', FIR, { alu: 5, mul: 3 }],
  ['one with a delay line', firSource(7, true), { alu: 2, mul: 2 }],
])(
  '%s takes samples at gaps of 3 and 4 steps, on the units that a latency of 3.5 needs',
  async (_, text, units) => {
    const folder = scratchFolder();
    const behaviour = await read('fir.c', text, { interval: 7 });
    const { design, analysis } = build(behaviour, {
      library: 'classic-pipelined',
      constraints: { ii: 7, samples: 2 },
    });
    expect(unitCountsOf(design)).toEqual(units);
    const vectors = runInGcc(folder, text, behaviour, stimuli(behaviour.inputs, 40, new Random(1)));
    expect(runInIcarus(folder, design, vectors) + lint(folder, design)).toBe('PASS: 40 runs');
    expect(design.placement.pins).toHaveLength(behaviour.inputs.length + 1);
    expect(pipelineOf({ design, analysis }).gaps).toEqual([3, 4]);
  },
);

test('a sweep for testability has self-loops on its front, and intervals that are not whole', async () => {
  const inputs = inputsOf('fir.c', firSource(5), 'classic-pipelined', {
    constraints: { selfLoops: 'fewest' },
    effort: 0.3,
  });
  const { designs } = await WORK.explore({ ...inputs, count: 16, designs: [] }, { jobs: 1 });
  expect(designs.every(({ selfLoops }) => Number.isInteger(selfLoops))).toBe(true);
  expect(
    frontOf(designs).some(({ intervalNs, clockNs }) => !Number.isInteger(intervalNs / clockNs)),
  ).toBe(true);
  expect(frontOf(designs)).toContain(
    designs.toSorted((a, b) => a.selfLoops - b.selfLoops || a.areaUm2 - b.areaUm2)[0],
  );
});
