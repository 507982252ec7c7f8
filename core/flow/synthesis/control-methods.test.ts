import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadSolver } from '../../../main/service/solver.ts';
import { openProject, saveProject } from '../../../main/store/project-file.ts';
import { NESTED_LOOPS } from '../../../testing/control-papers.ts';
import { tryControlMethod } from '../../../testing/control-trial.ts';
import {
  build,
  buildExample,
  example,
  inputsOf,
  read,
  scratchFolder,
} from '../../../testing/fixtures.ts';
import { runInGcc } from '../../../testing/gcc.ts';
import { runInGhdl } from '../../../testing/ghdl.ts';
import { lint, runInIcarus } from '../../../testing/judges.ts';
import { partitionsOf } from '../../datapath/controller/partition.ts';
import { connectivityOf } from '../../io/layout/connectivity.ts';
import { parseTimingConstraints } from '../../model/behaviour/timing-constraints.ts';
import { expectedVisits } from '../../model/behaviour/visits.ts';
import { cycleCounts } from '../../model/design/cycles.ts';
import { newProject, withDesign } from '../../model/design/project.ts';
import { controllerOf, unitCountsOf } from '../../model/results/summaries.ts';
import { DEFAULT_METHOD, EVEN_WEIGHTS, SCHEDULERS } from '../../model/settings/settings.ts';
import { range, sum } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { Analyser } from '../../physical/analysis/analyser.ts';
import { cyclesOf, stimuli, testVectors } from '../../verify/simulation/vectors.ts';
import { applyEdit, rework } from '../edit/apply.ts';
import { weighed } from './repartition.ts';
import { trialMetricsOf } from './trial-build.ts';

const LOOP = 'int f(int a, int b) { while (a < b) a = a * 3 + 1; return a; }';

describe('scheduling across branches', () => {
  test('Figure 11 takes four states on two ALUs, and no path is longer than in the paper', async () => {
    const folder = scratchFolder();
    const behaviour = await read('n.vhd', NESTED_LOOPS, { acrossBranches: true });
    const constraints = { units: { add: 2 }, acrossBranches: true };
    const { design } = build(behaviour, { library: 'osu018', constraints });
    expect(design.netlist.controller.logic.states).toHaveLength(4);
    expect(
      sum(Object.entries(unitCountsOf(design)), ([name, count]) =>
        name.startsWith('add') ? count : 0,
      ),
    ).toBe(2);
    const trips = range(4).flatMap((outer) => range(4).map((inner) => [outer, inner]));
    const inputs = trips.map(([outer, inner]) => [-outer, 5, 7, 11, 1 - inner, 0].map(BigInt));
    const vectors = runInGhdl(folder, NESTED_LOOPS, behaviour, inputs);
    expect(runInIcarus(folder, design, vectors)).toBe('PASS: 16 runs');
    cyclesOf(design, vectors).forEach((cycles, run) => {
      const [outer, inner] = trips[run];
      expect(cycles).toBeLessThanOrEqual(3 + outer * (inner + 2));
    });
    const { loops } = cycleCounts(design.behaviour, design.schedule);
    expect(loops.map(({ paths }) => paths[0].cycles)).toEqual([2, 1]);
  });

  test('a short arm does not wait for a long one', async () => {
    const text = 'int f(int a, int b, _Bool c) { if (c) a = a * b * b * a + 1; return a + b; }';
    const constraints = { units: { mul: 1 }, acrossBranches: true };
    const { design } = build(await read('f.c', text, constraints), { constraints });
    const { paths } = cycleCounts(design.behaviour, design.schedule);
    expect(paths.map(({ probability }) => probability)).toEqual([0.5, 0.5]);
    expect(Math.min(...paths.map(({ cycles }) => cycles))).toBe(1);
    expect(Math.max(...paths.map(({ cycles }) => cycles))).toBeGreaterThanOrEqual(3);
  });

  test('the expected visits of nested loops are their closed form', () => {
    const ways = (...pairs) => pairs.map(([to, chance]) => ({ to, chance }));
    const states = [ways([1, 1]), ways([2, 1]), ways([2, 0.8], [1, 0.15], [3, 0.05])];
    expectedVisits(states, 'in a run').forEach((visits, state) =>
      expect(visits).toBeCloseTo([1, 4, 20][state]),
    );
  });
});

describe('a pipelined controller', () => {
  test.each([
    [1, 1],
    [2, 3],
    [3, 5],
  ])(
    'of %i stages needs %i idle states before a branch on the comparison just made',
    async (controllerStages, idle) => {
      const text = 'int f(int a, int b) { while (a < b) a += 3; return a; }';
      const behaviour = await read('f.c', text);
      const [plain, staged] = [undefined, controllerStages].map((stages) =>
        build(behaviour, { library: 'classic', constraints: { controllerStages: stages } }),
      );
      const { schedule, netlist } = staged.design;
      const between = netlist.controller.samples.map(
        ({ bit, word }) => word - schedule.operations.find(({ id }) => id === bit.source).step,
      );
      expect(between).toEqual([idle, idle]);
      expect(schedule.steps - plain.design.schedule.steps).toBe(2 * idle);
      expect(controllerOf(staged)).toMatchObject({
        stages: controllerStages,
        idleStates: 2 * idle,
      });
      const folder = scratchFolder();
      const vectors = runInGcc(
        folder,
        text,
        behaviour,
        range(12).map((run) => [BigInt(run), 7n]),
      );
      expect(runInIcarus(folder, staged.design, vectors)).toBe('PASS: 12 runs');
      expect(lint(folder, staged.design)).toBe('');
    },
  );

  test('is offered where the controller is critical, and auto takes it only where it gains', async () => {
    const options = (more) => ({
      library: 'osu018',
      constraints: { units: { add: 1, mul: 1 }, ...more },
    });
    const plain = await buildExample('elliptic.c', options());
    const staged = await buildExample('elliptic.c', options({ controllerStages: 'auto' }));
    expect(controllerOf(plain).mayGainByStages).toBe(true);
    expect(controllerOf(staged).stages).toBeGreaterThan(0);
    expect(staged.analysis.latencyNs).toBeLessThan(plain.analysis.latencyNs);
    expect(
      controllerOf(build(await read('f.c', LOOP), options({ controllerStages: 'auto' }))).stages,
    ).toBe(0);
  });
});

describe('a controller in blocks', () => {
  test('tries as many partitions as there are', () => {
    expect(range(6).map((sets) => [...partitionsOf(range(6), sets + 1)].length)).toEqual([
      1, 31, 90, 65, 15, 1,
    ]);
  });

  test.each(['status', 'states'])(
    'drives each module from one of them, with %s',
    async (controller) => {
      const made = await buildExample('limiter.c', {
        library: 'osu018',
        constraints: { controllerBlocks: 4, controller },
      });
      const { design } = made;
      const { blocks } = controllerOf(made);
      expect(blocks.length).toBeGreaterThan(2);
      expect(blocks.flatMap(({ drives }) => drives).sort()).toEqual(
        [...new Set(design.netlist.controller.logic.lines.map(({ module }) => module))].sort(),
      );
      const ends = [...connectivityOf(design).instances.values()].flatMap(
        (instance) => instance.ends,
      );
      const driven = new Set(
        ends.filter(({ direction }) => direction === 'OUTPUT').map(({ net }) => net),
      );
      expect(ends.filter(({ net }) => net?.startsWith('ctrl_') && !driven.has(net))).toEqual([]);
      const folder = scratchFolder();
      const inputs = stimuli(design.behaviour.inputs, 40, new Random(1));
      const vectors = runInGcc(folder, example('limiter.c').source.text, design.behaviour, inputs);
      expect(runInIcarus(folder, design, vectors)).toBe('PASS: 40 runs');
      expect(lint(folder, design)).toBe('');
    },
  );

  test('has blocks that move by themselves, and timing follows them', async () => {
    const { design } = await buildExample('limiter.c', { library: 'scaled-45nm' });
    const analyser = new Analyser(design);
    const before = analyser.timing();
    const modules = design.placement.modules.map((one) =>
      one.id === 'ctrl_1' ? { ...one, xUm: one.xUm + 5000 } : one,
    );
    const after = analyser
      .move({ modules: modules.filter(({ id }) => id === 'ctrl_1'), pins: [] })
      .timing();
    expect(after.clockNs).toBeGreaterThan(before.clockNs);
    expect(after).toEqual(
      new Analyser({ ...design, placement: { ...design.placement, modules } }).timing(),
    );
    const locked = applyEdit(design, { kind: 'lock', ids: ['ctrl_1'], locked: true }).design;
    const placed = rework(locked, 'replace', { ...DEFAULT_METHOD, effort: 0.3 })?.design ?? locked;
    const blockIn = ({ placement }) => placement.modules.find(({ id }) => id === 'ctrl_1');
    expect(blockIn(placed)).toEqual(blockIn(locked));
  });
});

test('repartitioning moves something, and costs no more than it began with', async () => {
  const behaviour = await read('uart.vhd', example('uart.vhd').source.text);
  const [before, after] = [undefined, EVEN_WEIGHTS].map(
    (repartition) =>
      build(behaviour, { library: 'osu018', constraints: { repartition }, effort: 0.3 }).design,
  );
  expect(after.behaviour.repartitioned.length).toBeGreaterThan(0);
  expect(weighed(trialMetricsOf(after), trialMetricsOf(before), EVEN_WEIGHTS)).toBeLessThan(1);
});

describe('timing constraints between operations', () => {
  const text = `int f(int a, int b, int c) { int p = a * b, q = b * c, r = a + c, s = p + q; return s - r; }`;
  const timed = async (timing, options) => {
    const { design } = build(
      await read('f.c', text, {
        timing: parseTimingConstraints(timing),
        interval: options?.constraints?.ii,
      }),
      options,
    );
    return Object.fromEntries(design.schedule.operations.map(({ id, step }) => [id, step]));
  };

  test.each([...SCHEDULERS.map((scheduler) => [scheduler, undefined]), ['3d', 2]])(
    'are kept by %s, at the interval %s',
    async (scheduler, ii) => {
      const constraints = { units: { mul: 1 }, ii };
      const { p, q, r, s } = await timed('q->p=3, r->s=..1, p->r=1..', {
        scheduler,
        constraints,
        solver: await loadSolver(1),
      });
      expect([p - q, s - r <= 1 && s >= r, r - p >= 1]).toEqual([3, true, true]);
    },
  );

  test.each([
    ['s->p=1..', 'these cannot all hold: s needs p; p is to come at least 1 cycle after s'],
    [
      'p->q=2, q->r=2, p->r=..3',
      /cannot all hold: (?=.*q is to come 2)(?=.*r is to come 2)(?=.*r is to come 0 to 3)/,
    ],
    [
      'p->q=0',
      'no schedule within the limits on units and clock was found in which q is to come 0 cycles after p',
    ],
    ['p->z=1', "there is no operation named 'z'"],
  ])('%s is refused', async (timing, expected) => {
    await expect(timed(timing, { constraints: { units: { mul: 1 } } })).rejects.toThrow(expected);
  });

  test.each(['a-b=1', 'a->b=', 'a->b=4..2', 'a->b=1 2'])('%s does not parse', (written) => {
    expect(() => parseTimingConstraints(written)).toThrow(written);
  });
});

test.each([
  ['uart.vhd', { controllerBlocks: 3, repartition: EVEN_WEIGHTS }],
  ['gcd.vhd', { controllerStages: 2 }],
  ['diffeq.vhd', { acrossBranches: true }],
])('%s with %j saves and reopens', async (name, constraints) => {
  const inputs = inputsOf(name, example(name).source.text, 'osu018', { constraints });
  const { design } = build(await read(name, inputs.source.text, constraints), {
    library: 'osu018',
    constraints,
  });
  const project = withDesign(newProject(inputs), inputs, design);
  const path = join(scratchFolder(), 'saved.planform');
  saveProject(path, project);
  expect(openProject(path)).toEqual(project);
  expect(testVectors(design.behaviour, 2, new Random(1))).toHaveLength(2);
});

test.each(range(6))(
  'the random program %i agrees with its judge under a method for control',
  async (seed) => {
    const design = await tryControlMethod(scratchFolder(), seed + 1);
    expect(design.schedule.steps).toBeGreaterThan(0);
  },
);
