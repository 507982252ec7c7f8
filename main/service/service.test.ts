import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { newProject, withDesign } from '../../core/model/design/project.ts';
import { example, scratchFolder } from '../../testing/fixtures.ts';
import { openProject, saveProject } from '../store/project-file.ts';
import { Lane } from './lane.ts';
import { createService } from './service.ts';

function start(progress = () => undefined) {
  const service = createService({ progress }, null);
  onTestFinished(service.close);
  return service;
}

function scratchHome() {
  const home = scratchFolder();
  vi.stubEnv('PLANFORM_HOME', home);
  onTestFinished(() => void vi.unstubAllEnvs());
  return home;
}

/** What the page of a window says of itself. */
async function standingOf({ api }, file = null) {
  return { windowId: (await api.welcome()).value.windowId, file };
}

const offeredBy = async ({ api }) => (await api.welcome()).value.recoverable;

const withEffort = (inputs, effort) => ({
  ...inputs,
  settings: { ...inputs.settings, method: { ...inputs.settings.method, effort } },
});

test('a job reports progress, can be cancelled, and the next one runs', async () => {
  const started = Promise.withResolvers();
  const { api } = start(started.resolve);
  const endless = api.synthesise(withEffort(example('dct.vhd'), 1000));
  expect(await started.promise).toEqual({ stage: 'Choosing modules', done: 0 });
  await api.cancel();
  expect(await endless).toMatchObject({ ok: false, problem: { kind: 'cancelled' } });
  expect(await api.synthesise(withEffort(example('diffeq.vhd'), 0))).toMatchObject({
    ok: true,
    value: { design: { schedule: { steps: 4 } } },
  });
});

test('a thread that dies fails its job, and the next one runs', async () => {
  const lane = new Lane(() => void lane.worker.terminate());
  onTestFinished(() => lane.close());
  expect(await lane.run('synthesise', withEffort(example('dct.vhd'), 1000))).toMatchObject({
    problem: { kind: 'internal', message: 'the job crashed: its thread has ended' },
  });
  expect(await lane.run('read', example('dct.vhd').source, {})).toMatchObject({ ok: true });
});

test('errors keep their place across threads, and payloads are validated', async () => {
  const { api } = start();
  expect(
    await api.check({ name: 'f.c', text: '\n int f() { return x; }' }, {}, null),
  ).toMatchObject({
    problem: { kind: 'input', span: { line: 2, column: 19 } },
  });
  expect(await api.synthesise(withEffort(example('fir.c'), -1))).toMatchObject({
    problem: { kind: 'input', message: 'effort: write a number from 0 to 1000' },
  });
  expect(await api.recover('../../elsewhere')).toMatchObject({ ok: false });
  expect(await api.open(7)).toMatchObject({ problem: { kind: 'input' } });
});

test('unsaved work is offered only once its window has gone', async () => {
  scratchHome();
  const [first, second] = [start(), start()];
  const offered = () => offeredBy(second);
  const file = { path: '/somewhere/fir.planform', seen: null };
  const project = newProject(example('fir.c'));
  await first.api.keepUnsaved(project, await standingOf(first, file));
  expect(await offered()).toEqual([]);
  first.close();
  const [{ id }] = await offered();
  expect(await second.api.recover(id)).toMatchObject({
    value: { project, file },
  });
  expect(await offered()).toEqual([]);
});

test("a page's downloaded copy opens without a file, unless it is damaged", async () => {
  const path = join(scratchHome(), 'work.planform-copy');
  const { api } = start();
  const inputs = withEffort(example('diffeq.vhd'), 0);
  const { design } = (await api.synthesise(inputs)).value;
  const openWith = (placement, cut = undefined) => {
    const project = withDesign(newProject(inputs), inputs, { ...design, placement });
    writeFileSync(path, JSON.stringify(project).slice(0, cut));
    return api.open(path);
  };
  const { value } = await openWith(design.placement);
  expect([value.file, value.project.current.design]).toEqual([null, design]);
  expect(await openWith(design.placement, -9)).toMatchObject({ problem: { kind: 'input' } });
  const modules = design.placement.modules.map((module) => ({ ...module, xUm: 0, yUm: 0 }));
  expect((await openWith({ ...design.placement, modules })).problem.message).toMatch(/is damaged/);
});

test.each([true, false])(
  'recovered work notices whether its file has changed: %s',
  async (isChanged) => {
    const path = join(scratchHome(), 'work.planform');
    const [opened, ours, theirs] = ['fir.c', 'gcd.vhd', 'dct.vhd'].map((name) =>
      newProject(example(name)),
    );
    saveProject(path, opened);
    let window = start();
    const { file } = (await window.api.open(path)).value;
    await window.api.keepUnsaved(ours, await standingOf(window, file));
    if (isChanged) saveProject(path, theirs);

    // The second crash leaves a copy that was itself recovered.
    for (let crash = 0; crash < 2; crash++) {
      window.close();
      window = start();
      const [{ id }] = await offeredBy(window);
      await window.api.recover(id);
    }
    expect((await window.api.save(path, ours, await standingOf(window, file))).ok).toBe(!isChanged);
    expect(openProject(path)).toEqual(isChanged ? theirs : ours);
  },
);

test.each([
  ['leaves nothing to recover', 'work.planform', 0],
  ['that fails keeps the copy', join('no such folder', 'work.planform'), 1],
])('a save %s, though a crash follows at once', async (_, name, copies) => {
  const path = join(scratchHome(), name);
  const window = start();
  const standing = await standingOf(window);
  await window.api.keepUnsaved(newProject(example('fir.c')), standing);
  await window.api.save(path, newProject(example('gcd.vhd')), standing);
  window.close();
  expect(await offeredBy(start())).toHaveLength(copies);
});

test('a save does not need the home folder', async () => {
  const folder = scratchHome();
  const [path, project] = [join(folder, 'work.planform'), newProject(example('fir.c'))];
  writeFileSync(join(folder, 'a file'), '');
  vi.stubEnv('PLANFORM_HOME', join(folder, 'a file'));
  const window = start();
  expect((await window.api.save(path, project, await standingOf(window))).ok).toBe(true);
  expect(openProject(path)).toEqual(project);
});

test('a page that outlives its service keeps its one copy, and still notices a changed file', async () => {
  const path = join(scratchHome(), 'work.planform');
  const [opened, ours, theirs] = ['fir.c', 'gcd.vhd', 'dct.vhd'].map((name) =>
    newProject(example(name)),
  );
  saveProject(path, opened);
  const [first, second] = [start(), start()];
  const standing = await standingOf(first, (await first.api.open(path)).value.file);
  await first.api.keepUnsaved(ours, standing);
  saveProject(path, theirs);

  expect((await second.api.save(path, ours, standing)).problem.message).toMatch(/been changed/);
  expect(openProject(path)).toEqual(theirs);
  // A dropped connection may be noticed only after the next one has been made.
  first.close();
  expect(await offeredBy(start())).toEqual([]);

  expect((await second.api.save(path, ours, standing)).ok).toBe(true);
  expect(openProject(path)).toEqual(ours);
  second.close();
  expect(await offeredBy(start())).toEqual([]);
});

test('work from before a restart of the machine is offered, whoever has its process number now', async () => {
  const folder = join(scratchHome(), 'recovery');
  const [first, second] = [start(), start()];
  await first.api.keepUnsaved(newProject(example('fir.c')), await standingOf(first));
  first.close();
  const path = join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.json')),
  );
  const offeredFrom = async (time) => {
    writeFileSync(
      path,
      JSON.stringify({ ...JSON.parse(readFileSync(path, 'utf8')), pid: process.ppid, time }),
    );
    return offeredBy(second);
  };
  expect(await offeredFrom(new Date())).toHaveLength(0);
  expect(await offeredFrom(new Date(0))).toHaveLength(1);
});
