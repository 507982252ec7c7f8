import type { Bridge } from '../main/desktop/bridge.ts';
import type { Api } from '../main/service/api.ts';
import { expect, test } from './app.ts';

/** Runs in the page: the desktop's bridge, over the browser host's socket. */
function standInForShell() {
  const socket = new WebSocket(new URL('api', location.href.replace(/^http/, 'ws')));
  const opened = new Promise((resolve) => socket.addEventListener('open', resolve));
  const waiting = [];
  socket.addEventListener('message', ({ data }) => {
    const { t: type, i: id, r: result } = JSON.parse(data);
    if (type === 's') waiting[id](result);
  });
  const call = async (name, ...parameters) => {
    await opened;
    return new Promise((resolve) => {
      const id = String(waiting.push(resolve) - 1);
      socket.send(JSON.stringify({ t: 'q', i: id, m: name, a: parameters }));
    });
  };
  window.shellEvents = {};
  window.planform = {
    api: new Proxy({} as Api, { get: (_, name) => call.bind(null, name) }),
    shell: {
      chooseFile: async () => null,
      setMenu: async () => undefined,
      setDocument: async () => undefined,
      close: async () => void (window.isClosed = true),
    },
    on: (name, listener) => void (window.shellEvents[name] = listener),
  } satisfies Bridge;
}

test('the close button asks once about unsaved work, over an open dialog', async ({ app }, {
  project,
}) => {
  const page = await app.startOnExample();
  const isElectron = project.name === 'electron';
  if (!isElectron) {
    await page.addInitScript(standInForShell);
    await page.reload();
    await expect(app.figure('Steps')).toHaveText('10');
    await app.idle();
  }
  const pressClose = () =>
    isElectron
      ? app.host.pressClose()
      : page.evaluate(() => window.shellEvents.closeRequested(null));
  await app.commit('Not saved');
  await app.run('Export');
  const exporting = page.getByRole('button', { name: 'Choose Folder…' });
  await expect(exporting).toBeVisible();
  const question = page.getByRole('dialog', { name: /^Save the changes/ });
  await pressClose();
  await pressClose();
  await question.getByRole('button', { name: 'Cancel' }).click();
  await expect(question).toHaveCount(0);
  await expect(exporting).toBeVisible();
  await pressClose();
  await expect(question).toBeVisible();
  if (isElectron) return;
  await question.getByRole('button', { name: 'Don’t Save' }).click();
  await page.waitForFunction(() => window.isClosed);
});
