import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, test } from 'vitest';
import { applyEdit } from '../../core/flow/edit/apply.ts';
import { branchFrom, commit, newProject, withDesign } from '../../core/model/design/project.ts';
import { buildExample, example, scratchFolder } from '../../testing/fixtures.ts';
import { openProject, saveProject } from './project-file.ts';
import { APPLICATION_ID, FORMAT_VERSION } from './schema.ts';

const inputs = example('elliptic.c');
const { design } = await buildExample('elliptic.c');
const first = commit(
  withDesign(newProject(inputs), inputs, design),
  `a"; DROP TABLE designs; --`,
  new Date(0),
);
const second = commit(
  withDesign(
    first,
    inputs,
    applyEdit(design, { kind: 'lock', ids: ['mul0'], locked: true }).design,
  ),
  'zwei ✓',
  new Date(1e12),
);
const project = {
  ...branchFrom(second, second.commits[0]),
  source: { ...inputs.source, text: '// edited\0 since' },
};

function saved(change = '') {
  const path = join(scratchFolder(), 'é p.planform');
  saveProject(path, project);
  new Database(path).exec(change).close();
  return path;
}

test('a project comes back as it was saved, in one file', () => {
  const path = saved();
  expect(openProject(path)).toEqual(project);
  saveProject(path, newProject(inputs));
  expect(openProject(path)).toEqual(newProject(inputs));
  expect(readdirSync(join(path, '..'))).toEqual(['é p.planform']);
});

test('what was placed by hand, and what the last drop changed, are saved', () => {
  const { modules, pins, die } = design.placement;
  const { id, xUm, yUm, widthUm, heightUm } = modules[1];
  const placement = {
    ...design.placement,
    modules: modules.with(1, { ...modules[1], byHand: true }),
    pins: pins.with(0, { ...pins[0], byHand: true }),
    beforeDrop: {
      ids: [id],
      die: { xUm: -5, yUm: 0, ...die },
      bodies: [{ id, xUm, yUm, widthUm, heightUm }],
    },
  };
  const path = saved();
  saveProject(path, withDesign(newProject(inputs), inputs, { ...design, placement }));
  expect(openProject(path).current.design.placement).toStrictEqual(placement);
});

test('other programs can query it', () => {
  const database = new Database(saved(), { readonly: true });
  expect(
    ['application_id', 'user_version', 'journal_mode'].map((name) =>
      database.pragma(name, { simple: true }),
    ),
  ).toEqual([APPLICATION_ID, FORMAT_VERSION, 'delete']);
  expect(database.pragma('foreign_key_check')).toEqual([]);
  const locked = `SELECT commits.name AS "commit", modules.name FROM commits JOIN floorplans USING (design_id)
    JOIN modules ON floorplan_id = floorplans.id WHERE modules.locked`;
  expect(database.prepare(locked).all()).toEqual([{ commit: 'zwei ✓', name: 'mul0' }]);
  database.close();
});

test.each([
  ['PRAGMA user_version = 99', /has format 99, and this Planform reads up to \d+; update/],
  ['PRAGMA application_id = 1', /is not a Planform project/],
  ['UPDATE modules SET x_um = 0, y_um = 0', /is damaged \(.*outside the die/],
  [`UPDATE designs SET netlist = '{"datapath": 1}'`, /is damaged \(.*datapath/],
  ['DROP TABLE pins', /is damaged \(no such table/],
])('after %s it is refused, untouched', (change, reason) => {
  const path = saved(change);
  const before = readFileSync(path);
  expect(() => openProject(path)).toThrow(reason);
  expect(readFileSync(path).equals(before)).toBe(true);
});

test('a truncated file is refused, and a foreign or newer one is not saved over', () => {
  const path = saved();
  writeFileSync(path, readFileSync(path).subarray(0, 9000));
  expect(() => openProject(path)).toThrow(/is damaged/);
  writeFileSync(path, 'my notes');
  expect(() => saveProject(path, project)).toThrow(/left as it is/);
  expect(readFileSync(path, 'utf8')).toBe('my notes');
  expect(() => saveProject(saved('PRAGMA user_version = 99'), project)).toThrow(/left as it is/);
  expect(() => saveProject(join(path, 'below.planform'), project)).toThrow(
    /part of this path is a file/,
  );
});
