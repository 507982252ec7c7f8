import { describe, expect, test } from 'vitest';
import { loadLibrary } from '../../main/service/libraries.ts';
import { loadSolver } from '../../main/service/solver.ts';
import { build, example, randomGraph, read } from '../../testing/fixtures.ts';
import { DEFAULT_METHOD } from '../model/settings/settings.ts';
import { range } from '../model/util/collections.ts';
import { Random } from '../model/util/random.ts';
import { scheduleExactly } from './exact.ts';
import { forceDirectedSchedule } from './force/force-directed.ts';
import { scheduleInThreeD } from './force/three-d.ts';
import { listSchedule, scheduleAt } from './list/list-schedule.ts';
import { Allocation } from './problem/allocation.ts';
import { fewestSteps, unitsNeeded } from './problem/bounds.ts';
import { formPools } from './problem/pools.ts';
import { buildTaskGraph } from './problem/task-graph.ts';
import { OperatorDelays } from './timing/delays.ts';
import { TimeFrames } from './timing/time-frames.ts';
import { WireDelays } from './timing/wire-delays.ts';

function allocate(behaviour, libraryName, units) {
  const library = loadLibrary(libraryName);
  const graph = buildTaskGraph(
    behaviour,
    library,
    formPools(behaviour, library, { units }, ({ cycles }) => cycles),
  );
  return Allocation.of(
    graph,
    graph.pools.map(({ options }) => options.length),
  );
}

const blind = (allocation, clockNs) => ({
  allocation,
  delays: new OperatorDelays(allocation.graph),
  clockNs,
});

/** The true optimum, by trying every start for every task. */
function optimum({ graph, byPool }) {
  const fits = (steps, starts = []) => {
    const task = graph.tasks[starts.length];
    if (!task) return true;
    const first = Math.max(1, ...task.incoming.map(({ from, gap }) => starts[from] + gap));
    return range(Math.max(0, steps - task.cycles + 2 - first)).some((offset) => {
      const busyAt = (step) =>
        graph.tasksOf[task.pool].filter(
          ({ index, busy }) => starts[index] <= step && step < starts[index] + busy,
        ).length;
      return (
        range(task.busy).every(
          (cycle) => busyAt(first + offset + cycle) < byPool[task.pool].length,
        ) && fits(steps, [...starts, first + offset])
      );
    });
  };
  return range(40).find((steps) => steps > 0 && fits(steps));
}

describe('against an exhaustive search', () => {
  test.each(range(24))(
    'the bound never exceeds the optimum, and 3d reaches it, seed %i',
    async (seed) => {
      const random = new Random(seed);
      const behaviour = await read('g.dot', randomGraph(random, 8));
      const [library, units] = [
        seed % 2 ? 'classic' : 'classic-pipelined',
        { alu: 1 + random.below(2), mul: 1 },
      ];
      const allocation = allocate(behaviour, library, units);
      const best = optimum(allocation);
      const counts = allocation.byPool.map(({ length }) => length);
      expect(
        fewestSteps(allocation.graph, counts, Infinity, new OperatorDelays(allocation.graph)).steps,
      ).toBeLessThanOrEqual(best);
      expect(
        build(behaviour, { library, constraints: { units }, effort: 0.3 }).design.schedule.steps,
      ).toBe(best);
    },
  );

  test.each(range(24))(
    'the solver gets there from a serial schedule, and proves it, seed %i',
    async (seed) => {
      const behaviour = await read('g.dot', randomGraph(new Random(seed), 9));
      const problem = blind(allocate(behaviour, 'classic', { alu: 1 + (seed % 2), mul: 1 }), 1e9);
      const serial = scheduleAt(
        problem,
        Int32Array.from(problem.allocation.graph.tasks, (_, index) => 1 + 2 * index),
      );
      const best = optimum(problem.allocation);
      const { assignment, bounds } = scheduleExactly(problem, serial, await loadSolver(60));
      expect([assignment.steps, ...bounds]).toEqual([best, best]);
      const stopped = scheduleExactly(problem, serial, () => undefined);
      expect(stopped.assignment).toBe(serial);
      expect(stopped.bounds[0]).toBeLessThanOrEqual(best);
    },
  );
});

describe('the published figures', () => {
  const elliptic = () => read('elliptic.c', example('elliptic.c').source.text);

  test.each([
    ['classic', 3, 3, 17],
    ['classic', 2, 2, 18],
    ['classic', 2, 1, 21],
    ['classic-pipelined', 2, 1, 19],
  ])(
    'the elliptic filter on %s with %i adders and %i multipliers takes %i steps',
    async (library, alu, mul, steps) => {
      const { design, analysis } = build(await elliptic(), {
        library,
        constraints: { units: { alu, mul } },
        effort: 1,
      });
      expect([design.schedule.steps, analysis.clockNs]).toEqual([steps, 100]);
    },
  );

  test('force-directed scheduling fits it into 18 steps on three adders and two multipliers', async () => {
    expect(
      forceDirectedSchedule(blind(allocate(await elliptic(), 'classic', { alu: 3, mul: 2 }), 100), [
        { steps: 18, interval: null },
      ]).steps,
    ).toBe(18);
  });

  test("the thesis's bound finds two multipliers where the mean load asks for one", async () => {
    const text =
      'int f(int a, int b, int c, int d, int k) { return (a + 1) * k + (b + 1) * k + (c + 1) * k + (d + 1) * k; }';
    const { graph } = allocate(await read('f.c', text), 'cmos-1200nm', {});
    const needed = unitsNeeded(
      new TimeFrames(graph, graph.blocks[0]).update(new OperatorDelays(graph), 53, 4),
    );
    expect(needed[graph.pools.findIndex(({ className }) => className === 'mul')]).toBe(2);
  });
});

describe('wire feedback', () => {
  const construct = async (wireFeedback) => {
    const allocation = allocate(
      await read(
        'f.c',
        'short f(short a, short b, short c) { return (a * b + c + a) * b + c + 1; }',
      ),
      'cmos-1200nm',
      { add: 2, mul: 1 },
    );
    const known = listSchedule(blind(allocation, 60));
    const method = { ...DEFAULT_METHOD, wireFeedback };
    return scheduleInThreeD({
      allocation,
      known,
      goal: { stretch: 1, limitNs: 60 },
      wires: new WireDelays(allocation, known.steps, 2),
      method,
    });
  };

  test('breaks chains that fit on paper but not with their wires', async () => {
    expect((await construct(false)).assignment.steps).toBe(4);
    expect((await construct(true)).assignment.steps).toBe(6);
  });

  test('comes from a floorplan that grows while operations are placed', async () => {
    const sizes = (await construct(true)).floorplan.growth.map(({ blocks }) => blocks.length);
    expect(sizes.length).toBeGreaterThan(1);
    expect(sizes.at(-1)).toBeGreaterThan(sizes[0]);
  });
});
