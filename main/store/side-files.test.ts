import fs, { copyFileSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { dirname, join } from 'node:path';
import Database from 'better-sqlite3';
import { expect, onTestFinished, test, vi } from 'vitest';
import { commit, newProject, withDesign } from '../../core/model/design/project.ts';
import { buildExample, example, scratchFolder } from '../../testing/fixtures.ts';
import { ProjectFiles, openProject, saveProject } from './project-file.ts';

const inputs = example('elliptic.c');
const { design } = await buildExample('elliptic.c');
const named = (name) => commit(withDesign(newProject(inputs), inputs, design), name, new Date(0));
const RENAME = `UPDATE commits SET name = 'renamed'`;

/** A project that a SQLite browser has open. */
function browsed(sql) {
  const path = join(scratchFolder(), 'p.planform');
  saveProject(path, named('first'));
  const browser = new Database(path).exec(sql);
  onTestFinished(() => browser.close());
  return { path, browser };
}

/** What the browser would leave if it were killed. */
function abandoned(path, ...suffixes) {
  const copy = join(scratchFolder(), 'p.planform');
  for (const suffix of ['', ...suffixes]) copyFileSync(path + suffix, copy + suffix);
  return copy;
}

const filesBeside = (path) =>
  readdirSync(dirname(path)).map((name) => [name, readFileSync(join(dirname(path), name), 'hex')]);

test.each([
  [[], 'first'],
  [['-wal'], 'renamed'],
  [['-wal', '-shm'], 'renamed'],
])('a project in WAL mode opens with the side files %j, untouched, and saves', (sides, name) => {
  const path = abandoned(browsed(`PRAGMA journal_mode = WAL; ${RENAME}`).path, ...sides);
  const [files, before] = [new ProjectFiles(), filesBeside(path)];
  expect(files.open(path)).toEqual(named(name));
  expect(filesBeside(path)).toEqual(before);
  files.save(path, named('saved'));
  expect(readdirSync(dirname(path))).toEqual(['p.planform']);
  expect(openProject(path)).toEqual(named('saved'));
});

test('it is not replaced under a browser that has it open, and a checkpoint is no change', () => {
  const { path, browser } = browsed(`PRAGMA journal_mode = WAL; ${RENAME}`);
  const files = new ProjectFiles();
  expect(files.open(path)).toEqual(named('renamed'));
  expect(() => files.save(path, named('saved'))).toThrow(/has this project open/);
  browser.close();
  files.save(path, named('saved'));
  expect(openProject(path)).toEqual(named('saved'));
});

test('a transaction that was cut off is rolled back, and its journal does not outlive the project', () => {
  const spill = 'CREATE TABLE big AS SELECT zeroblob(1000000)';
  const path = abandoned(
    browsed(`PRAGMA cache_size = 1; BEGIN; ${RENAME}; ${spill}`).path,
    '-journal',
  );
  expect(openProject(path)).toEqual(named('first'));
  rmSync(path);
  saveProject(path, named('saved'));
  expect(openProject(path)).toEqual(named('saved'));
});

test('a save syncs the folder after its rename, and fails if the disk does', () => {
  const path = join(scratchFolder(), 'p.planform');
  const seen = [];
  let code;
  const spy = vi.spyOn(fs, 'fsyncSync').mockImplementation((descriptor) => {
    if (!fs.fstatSync(descriptor).isDirectory()) return;
    seen.push(readdirSync(dirname(path)));
    if (code) throw Object.assign(new Error(code), { code });
  });
  syncBuiltinESMExports();
  onTestFinished(() => {
    spy.mockRestore();
    syncBuiltinESMExports();
  });
  saveProject(path, named('first'));
  expect(seen).toEqual([['p.planform']]);
  code = 'EINVAL';
  saveProject(path, named('where folders cannot be synced'));
  code = 'EIO';
  expect(() => saveProject(path, named('first'))).toThrow(/EIO/);
});
