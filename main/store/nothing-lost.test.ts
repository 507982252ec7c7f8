import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { expect, onTestFinished, test } from 'vitest';
import { newProject, withDesign } from '../../core/model/design/project.ts';
import { Random } from '../../core/model/util/random.ts';
import { buildExample, example, scratchFolder } from '../../testing/fixtures.ts';
import { ROOT } from '../service/paths.ts';
import { ProjectFiles, openProject, saveProject } from './project-file.ts';

const KILLS = Number(process.env.PLANFORM_KILLS ?? 8);
const SAVER = join(ROOT, 'testing', 'saver.ts');

const [fir, gcd] = await Promise.all(
  ['fir.c', 'gcd.vhd'].map(async (name) => {
    const inputs = example(name);
    return withDesign(newProject(inputs), inputs, (await buildExample(name)).design);
  }),
);

function saved(project) {
  const path = join(scratchFolder(), 'work.planform');
  saveProject(path, project);
  return path;
}

test(
  'a kill during a save leaves the old project or the new one, and the next save tidies up',
  { timeout: 15_000 * KILLS },
  async () => {
    const [target, ...sources] = [fir, fir, gcd].map(saved);
    const random = new Random(1);
    for (let kill = 0; kill < KILLS; kill++) {
      const saver = spawn(process.execPath, [SAVER, target, ...sources]);
      const exited = once(saver, 'exit');
      expect(String(await once(saver.stdout, 'data'))).toBe('saved\n');
      await setTimeout(random.below(40));
      saver.kill('SIGKILL');
      expect(await exited).toEqual([null, 'SIGKILL']);
      expect([fir, gcd]).toContainEqual(openProject(target));
    }
    saveProject(target, gcd);
    expect(readdirSync(dirname(target))).toEqual(['work.planform']);
  },
);

test('without room for it, a save says so and leaves the old project', () => {
  const [target, source] = [fir, gcd].map(saved);
  const limited = ['-c', 'ulimit -f 8 && exec "$@"', 'sh', process.execPath, SAVER, target, source];
  expect(String(spawnSync('sh', limited).stdout)).toBe(
    `${target}: there is no room for a file of this size\n`,
  );
  expect(openProject(target)).toEqual(fir);
  expect(readdirSync(dirname(target))).toEqual(['work.planform']);
});

test.each([
  ['folder', 0o555, 0o666],
  ['file', 0o777, 0o444],
])('a read-only %s gives a message, and is left as it is', (_, folderMode, fileMode) => {
  const [target, source] = [fir, gcd].map(saved);
  chmodSync(target, fileMode);
  chmodSync(dirname(target), folderMode);
  const env = { ...process.env, UNPRIVILEGED: '1' };
  const { stdout } = spawnSync(process.execPath, [SAVER, target, source], { env });
  chmodSync(dirname(target), 0o700);
  expect(String(stdout)).toBe(`${target}: permission is denied\n`);
  expect(openProject(target)).toEqual(fir);
});

test('what another instance has saved meanwhile is replaced only when asked twice', () => {
  const path = saved(newProject(example('fir.c')));
  const [ours, theirs] = [new ProjectFiles(), new ProjectFiles()];
  for (const files of [ours, theirs]) files.open(path);
  theirs.save(path, gcd);
  theirs.save(path, gcd);
  expect(() => ours.save(path, fir)).toThrow(/has been changed by another program/);
  expect(openProject(path)).toEqual(gcd);
  ours.save(path, fir);
  expect(openProject(path)).toEqual(fir);
});

test('a project that another program is writing to is left to it', () => {
  const path = saved(fir);
  const other = new Database(path).exec('BEGIN IMMEDIATE');
  onTestFinished(() => void other.close());
  expect(() => saveProject(path, gcd)).toThrow('another program has locked this file');
  other.exec('ROLLBACK');
  expect(openProject(path)).toEqual(fir);
});

test('a save keeps the permissions of a shared project', () => {
  const path = saved(fir);
  chmodSync(path, 0o666);
  saveProject(path, gcd);
  expect(statSync(path).mode & 0o777).toBe(0o666);
});
