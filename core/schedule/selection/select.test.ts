import { describe, expect, test } from 'vitest';
import { WORK } from '../../../main/service/work.ts';
import { example, inputsOf, scratchFolder } from '../../../testing/fixtures.ts';
import { runInGcc } from '../../../testing/gcc.ts';
import { lint, runInIcarus } from '../../../testing/judges.ts';
import {
  FEWEST_GATES,
  GATES,
  GRAPHS,
  LEAST_AREAS,
  graph,
  inCycles,
  library,
  unitArea,
} from '../../../testing/papers.ts';
import { applyEdit, legalCells, rework } from '../../flow/edit/apply.ts';
import { unitCountsOf } from '../../model/results/summaries.ts';
import { DEFAULT_METHOD } from '../../model/settings/settings.ts';
import { range } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { stimuli } from '../../verify/simulation/vectors.ts';

const synthesise = async (text, modules, constraints, method) =>
  (await WORK.synthesise(inputsOf('g.dot', text, modules, { constraints, ...method }))).design;

describe.each(Object.entries(LEAST_AREAS))(
  "Ishikawa and De Micheli's %s",
  (name, [modules, rows]) => {
    test.each(Object.entries(rows))('in %i steps has the least area, %i', async (steps, area) => {
      expect(
        unitArea(await synthesise(GRAPHS[name], inCycles(modules), { steps: Number(steps) })),
      ).toBe(area);
    });
  },
);

test.each([
  [17, 3, 3],
  [18, 2, 2],
  [21, 2, 1],
])(
  'the elliptic filter in %i steps needs %i adders and %i multipliers',
  async (steps, adders, multipliers) => {
    const design = await synthesise(GRAPHS.ewf, inCycles({ add: [[1, 16]], mul: [[2, 256]] }), {
      steps,
    });
    expect(unitCountsOf(design)).toEqual({ 'add-1': adders, 'mul-1': multipliers });
  },
);

describe.each(Object.entries(FEWEST_GATES))("Bakshi and Gajski's %s", (name, rows) => {
  test.each(Object.entries(rows))(
    'in one stage of %i ns has the fewest gates, %i',
    async (clockNs, gates) => {
      expect(
        unitArea(
          await synthesise(GRAPHS[name], library(GATES), {
            ii: 1,
            steps: 1,
            clockNs: Number(clockNs),
          }),
        ),
      ).toBe(gates);
    },
  );
});

test.each(range(8))(
  'a chain gets the modules that trying them all finds, seed %i',
  async (seed) => {
    const random = new Random(seed);
    const kinds = range(4).map(() => random.pick(['add', 'mul']));
    const all = kinds.reduce(
      (ways, kind) =>
        ways.flatMap(([ns, gates]) =>
          GATES[kind].map(([delay, area]) => [ns + delay, gates + area]),
        ),
      [[0, 0]],
    );
    const clockNs = Math.ceil(random.pick(all)[0]);
    const nodes = Object.fromEntries(
      Object.entries(Object.groupBy(range(4), (node) => kinds[node])).map(([kind, own]) => [
        kind,
        own.join(' '),
      ]),
    );
    const design = await synthesise(graph(nodes, '0>1>2>3'), library(GATES), { steps: 1, clockNs });
    expect(unitArea(design)).toBe(
      Math.min(...all.filter(([ns]) => ns <= clockNs).map(([, gates]) => gates)),
    );
  },
);

test('a pipeline that shares its units is far smaller than one that cannot', async () => {
  const [unshared, shared] = await Promise.all([
    synthesise(GRAPHS.ewf, library(GATES), { ii: 1, steps: 2, clockNs: 400 }, { effort: 0.2 }),
    synthesise(
      GRAPHS.ewf,
      library(GATES),
      { ii: 8, steps: 16, clockNs: 50, multicycle: true },
      { effort: 0.2 },
    ),
  ]);
  expect(unitArea(shared) / unitArea(unshared)).toBeLessThan(0.5);
});

test('within an area, the mix with the least latency is found; and limits that no mix meets are refused', async () => {
  const [modules] = LEAST_AREAS.hal11;
  const design = await synthesise(GRAPHS.hal11, inCycles(modules), { maxAreaUm2: 130 });
  expect(design.schedule.steps).toBeLessThanOrEqual(40);
  await expect(
    synthesise(GRAPHS.hal11, inCycles(modules), { steps: 7, maxAreaUm2: 200 }, { effort: 0.2 }),
  ).rejects.toThrow(/area of 200.*--max-area/);
});

test('a design of mixed modules and cycles agrees with gcc, also after edits', async () => {
  const folder = scratchFolder();
  const { name, text } = example('elliptic.c').source;
  const modules = inCycles({
    add: [
      [1, 1600],
      [3, 400],
    ],
    mul: [
      [1, 25_600],
      [5, 3200],
    ],
  });
  const { design } = await WORK.synthesise(
    inputsOf(name, text, modules, { constraints: { steps: 25 }, effort: 0.2 }),
  );
  expect(
    Object.keys(unitCountsOf(design)).filter((module) => module.startsWith('add')),
  ).toHaveLength(2);
  const [moved] = design.schedule.operations.flatMap(({ id, step }) =>
    legalCells(design, id)
      .filter((cell) => cell.step !== step)
      .map((cell) => ({ kind: 'rebind', operation: id, ...cell })),
  );
  const edited = applyEdit(design, moved).design;
  for (const one of [
    design,
    rework(edited, 'reschedule', { ...DEFAULT_METHOD, effort: 0.1 })?.design ?? edited,
  ]) {
    const vectors = runInGcc(
      folder,
      text,
      one.behaviour,
      stimuli(one.behaviour.inputs, 30, new Random(1)),
    );
    expect(runInIcarus(folder, one, vectors)).toBe('PASS: 30 runs');
    expect(lint(folder, one)).toBe('');
  }
});
