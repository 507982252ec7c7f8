import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, onTestFinished, test } from 'vitest';
import { handWorkOf, hasHandWork } from '../../core/model/design/hand-work.ts';
import { islandsOf } from '../../core/model/design/islands.ts';
import { range } from '../../core/model/util/collections.ts';
import { analyse } from '../../core/physical/analysis/analyse.ts';
import { scratchFolder } from '../../testing/fixtures.ts';
import { ROOT } from '../service/paths.ts';
import { openProject, saveProject } from './project-file.ts';
import { FORMAT_VERSION, MIGRATIONS, migrate } from './schema.ts';

// Each was saved by the product, and stays as it is once its format is released.
const FOLDER = join(ROOT, 'testing', 'projects');
const FIRST = join(FOLDER, 'format-1.planform');

test('a project of every format is kept', () => {
  expect(readdirSync(FOLDER)).toEqual(
    range(FORMAT_VERSION).map((index) => `format-${index + 1}.planform`),
  );
});

test('format 1 opens whole, and saves again', () => {
  const project = openProject(FIRST);
  const designs = Object.fromEntries(
    project.commits.map(({ name, revision }) => [name, revision.design]),
  );
  expect(designs).toMatchObject({
    blocks: {
      placement: { keepOuts: [{ widthUm: 300 }] },
      powerOverridesW: { core: 1.5, cache: 4 },
    },
    buses: { schedule: { steps: 11 }, constraints: { bus: { count: 2 } } },
    memories: { schedule: { steps: 24 } },
    loop: { schedule: { steps: 13 } },
    pipeline: { constraints: { ii: 2 }, library: { name: 'osu018' } },
  });
  expect(analyse(designs.loop).latencyNs).toBe(8500);
  expect(project.current.design.powerOverridesW).toEqual({ mul0: 0.01 });
  expect(project.settings.reading.rewrites).toEqual(['balance']);
  expect(project.exploration.designs).toHaveLength(3);
  const copy = join(scratchFolder(), 'copy.planform');
  saveProject(copy, project);
  expect(openProject(copy)).toEqual(project);
});

test('format 2 opens whole, and saves again', () => {
  const project = openProject(join(FOLDER, 'format-2.planform'));
  const designs = Object.fromEntries(
    project.commits.map(({ name, revision }) => [name, revision.design]),
  );
  expect(designs).toMatchObject({
    clocked: {
      behaviour: { clocking: { waits: { working: 3 } } },
      constraints: { controllerBlocks: 2 },
    },
    staged: { netlist: { controller: { logic: { pipeline: { stages: 2 } } } } },
    moved: { constraints: { acrossBranches: true, repartition: { cut: 2 } } },
    memories: { constraints: { memoryGroups: [{ arrays: ['raw'], part: 'dual-port' }] } },
    modules: { library: { supplyV: 3.63, nominal: { supplyV: 5 } } },
    lockstep: { constraints: { lockstep: true } },
    testable: { constraints: { ii: 7, samples: 2, selfLoops: 'fewest' } },
    reused: { reuse: { added: ['add1_b2', 'ctrl_1'] } },
  });
  expect(designs.modules.behaviour.calls).toHaveLength(4);
  expect(analyse(designs.modules).latencyNs).toBe(1000);
  expect(designs.lockstep.behaviour.clocking.channels).toHaveLength(2);
  const copy = join(scratchFolder(), 'copy.planform');
  saveProject(copy, project);
  expect(openProject(copy)).toEqual(project);
});

test('format 3 opens with its hand work and islands, and saves again', () => {
  const project = openProject(join(FOLDER, 'format-3.planform'));
  const [plain, byHand] = project.commits.map(({ revision }) => revision.design.placement);
  expect(hasHandWork(plain)).toBe(false);
  expect(handWorkOf(byHand)).toEqual({
    locked: ['mul0'],
    placed: ['add0'],
    pins: ['h0'],
    keepOuts: 1,
    dieLocked: false,
  });
  expect(byHand.beforeDrop.ids).toEqual(['add0']);
  const { design } = project.commits.find(({ name }) => name === 'islands').revision;
  expect(design.constraints.islands).toBe(2);
  expect(design.netlist.controller.locals).not.toEqual([]);
  expect(design.behaviour.memories.some(({ isRegisterFile }) => isRegisterFile)).toBe(true);
  expect(islandsOf(design)).toHaveLength(2);
  const copy = join(scratchFolder(), 'copy.planform');
  saveProject(copy, project);
  expect(openProject(copy)).toEqual(project);
});

test('an older design may have been placed by hand, so all its modules count as such', () => {
  const { commits, current } = openProject(join(FOLDER, 'format-2.planform'));
  for (const { design } of [current, ...commits.map(({ revision }) => revision)]) {
    expect(design.placement.modules.filter(({ byHand }) => !byHand)).toEqual([]);
    expect(design.alternatives.flatMap(({ modules }) => modules).some(({ byHand }) => byHand)).toBe(
      false,
    );
  }
});

test('migrating gives an older file the tables of the present fixture, with no islands in them', () => {
  const [older, present] = [1, FORMAT_VERSION].map(
    (format) => new Database(readFileSync(join(FOLDER, `format-${format}.planform`))),
  );
  onTestFinished(() => [older, present].forEach((database) => database.close()));
  migrate(older);
  const tables = 'SELECT name, sql FROM sqlite_schema ORDER BY name';
  expect(older.prepare(tables).all()).toEqual(present.prepare(tables).all());
  expect(older.prepare('SELECT DISTINCT island FROM modules').pluck().all()).toEqual([null]);
});

test('later migrations run once each and in order, or else not at all', () => {
  const database = new Database(readFileSync(FIRST));
  onTestFinished(() => void database.close());
  const later = [
    ...MIGRATIONS,
    'ALTER TABLE commits ADD note TEXT',
    'UPDATE commits SET note = upper(name)',
  ];
  const version = () => database.pragma('user_version', { simple: true });
  expect(() => migrate(database, [...later, 'DROP TABLE absent'])).toThrow('no such table');
  expect(version()).toBe(1);
  migrate(database, later);
  migrate(database, later);
  expect(version()).toBe(FORMAT_VERSION + 2);
  expect(database.prepare('SELECT note FROM commits').pluck().get()).toBe('BLOCKS');
});
