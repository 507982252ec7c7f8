import { join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, onTestFinished, test } from 'vitest';
import { operationsOf } from '../../core/model/behaviour/behaviour.ts';
import { commit, newProject, withDesign } from '../../core/model/design/project.ts';
import { differences } from '../../core/model/results/differences.ts';
import { range } from '../../core/model/util/collections.ts';
import { inputsOf, scratchFolder } from '../../testing/fixtures.ts';
import { waitingSource } from '../../testing/island-sources.ts';
import { WORK } from '../service/work.ts';
import { openProject, saveProject } from './project-file.ts';

const units = { add: 2, mul: 2 };
const [flat, linked, onBuses] = await Promise.all(
  [
    { islands: 1 },
    { islands: 2 },
    { islands: 3, bus: { count: 2, phases: 1, segmented: true } },
  ].map(async (constraints) => {
    const inputs = inputsOf('top.c', waitingSource(), 'scaled-45nm', {
      constraints: { units, ...constraints },
      effort: 0.01,
    });
    return { inputs, ...(await WORK.synthesise(inputs)) };
  }),
);

const project = [linked, onBuses].reduce(
  (before, { inputs, design }, index) =>
    commit(withDesign(before, inputs, design), `design ${index}`, new Date(0)),
  newProject(linked.inputs),
);

function saved() {
  const path = join(scratchFolder(), 'islands.planform');
  saveProject(path, project);
  return path;
}

test('islands come back with their setting, controllers and register files', () => {
  expect(linked.design.behaviour.memories.some(({ isRegisterFile }) => isRegisterFile)).toBe(true);
  expect(openProject(saved())).toEqual(project);
});

test('the tables show the tree, the members and the transfers', () => {
  const database = new Database(saved(), { readonly: true });
  onTestFinished(() => void database.close());
  const column = (sql) => database.prepare(sql).pluck().all();
  const current = 'design_id = (SELECT design_id FROM project)';
  const leaves = `WITH RECURSIVE under AS (
      SELECT * FROM clusters WHERE ${current} AND parent_id IS NULL
      UNION ALL SELECT c.* FROM clusters c JOIN under ON c.parent_id = under.id)
    SELECT island FROM under WHERE island IS NOT NULL ORDER BY island`;
  expect(column(leaves)).toEqual(range(3));
  expect(column('SELECT name FROM modules WHERE island IS NULL')).toEqual([]);
  const moves = operationsOf(onBuses.design.behaviour).filter(({ kind }) => kind === 'move');
  expect(moves.length).toBeGreaterThan(0);
  // Each transfer is an operation of its link, and joins neighbours on the bus.
  const segments = `SELECT abs(to_island - from_island) FROM transfers t JOIN operations o USING (design_id, name, step)
    WHERE ${current} AND o.unit = t.link`;
  expect(column(segments)).toEqual(moves.map(() => 1));
});

test("a comparison lists the source's operations with their islands, and counts the transfers", () => {
  const { operations, islands, transfers } = differences(flat, linked);
  expect(islands).toEqual({ before: 1, after: 2 });
  expect(transfers.before).toBe(0);
  expect(transfers.after).toBeGreaterThan(0);
  expect(operations).toHaveLength(operationsOf(flat.design.behaviour).length);
  for (const { after } of operations) expect(after).toMatch(/^step \d+ on \w+ in island[01]$/);
});
