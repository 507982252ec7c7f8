import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { newProject } from '../../core/model/project.ts';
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
  const offered = async () => (await second.api.welcome()).value.recoverable;
  const project = newProject(example('fir.c'));
  await first.api.keepUnsaved(project, '/somewhere/fir.planform');
  expect(await offered()).toEqual([]);
  first.close();
  const [{ id }] = await offered();
  expect(await second.api.recover(id)).toMatchObject({
    value: { project, projectPath: '/somewhere/fir.planform' },
  });
  expect(await offered()).toEqual([]);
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
    await window.api.open(path);
    await window.api.keepUnsaved(ours, path);
    if (isChanged) saveProject(path, theirs);

    // The second crash leaves a copy that was itself recovered.
    for (let crash = 0; crash < 2; crash++) {
      window.close();
      window = start();
      const [{ id }] = (await window.api.welcome()).value.recoverable;
      await window.api.recover(id);
    }
    expect((await window.api.save(path, ours)).ok).toBe(!isChanged);
    expect(openProject(path)).toEqual(isChanged ? theirs : ours);
  },
);

test('work from before a restart of the machine is offered, whoever has its process number now', async () => {
  const folder = join(scratchHome(), 'recovery');
  const [first, second] = [start(), start()];
  await first.api.keepUnsaved(newProject(example('fir.c')), null);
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
    return (await second.api.welcome()).value.recoverable;
  };
  expect(await offeredFrom(new Date())).toHaveLength(0);
  expect(await offeredFrom(new Date(0))).toHaveLength(1);
});
