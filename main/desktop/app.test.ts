import { EventEmitter } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { BrowserWindowConstructorOptions, MenuItemConstructorOptions } from 'electron';
import { expect, test, vi } from 'vitest';
import { scratchFolder } from '../../testing/fixtures.ts';
import { runDesktop } from './app.ts';
import type { Electron } from './electron.ts';
import { menuTemplate } from './menu.ts';

/** Each member that the stand-in has must be one that Electron has. */
type StandIn = { [Module in keyof Electron]: Partial<Record<keyof Electron[Module], unknown>> };

async function launch({ isFirst = true, argv = ['electron', '.'] } = {}) {
  const windows = [];
  const children = [];
  const handlers = new Map();
  class BrowserWindow extends EventEmitter {
    webContents = Object.assign(new EventEmitter(), {
      mainFrame: { url: '' },
      send: vi.fn(),
      setWindowOpenHandler: vi.fn(),
    });
    options: BrowserWindowConstructorOptions;
    closed = false;
    focus = vi.fn();
    reload = vi.fn();
    isMinimized = () => false;
    isDestroyed = () => false;
    loadURL = async (url) => void (this.webContents.mainFrame.url = url);
    close() {
      let prevented = false;
      this.emit('close', { preventDefault: () => (prevented = true) });
      this.closed = !prevented;
    }
    constructor(options) {
      super();
      this.options = options;
      windows.push(this);
    }
  }
  const fork = (_path, args) =>
    children[
      children.push(
        Object.assign(new EventEmitter(), { args, postMessage: vi.fn(), kill: vi.fn(() => true) }),
      ) - 1
    ];
  const electron = {
    app: Object.assign(new EventEmitter(), {
      requestSingleInstanceLock: () => isFirst,
      whenReady: async () => undefined,
      quit: vi.fn(),
      addRecentDocument: vi.fn(),
    }),
    BrowserWindow,
    Menu: {
      buildFromTemplate: (template: MenuItemConstructorOptions[]) => template,
      setApplicationMenu: vi.fn(),
    },
    dialog: {
      showSaveDialog: vi.fn(async () => ({ canceled: true, filePath: '' })),
      showOpenDialog: async () => ({ filePaths: ['/a.c'] }),
    },
    ipcMain: { handle: (channel, handler) => handlers.set(channel, handler) },
    protocol: {
      registerSchemesAsPrivileged: vi.fn(),
      handle: (_scheme, handler) => handlers.set('protocol', handler),
    },
    session: {
      defaultSession: {
        setPermissionRequestHandler: vi.fn(),
        setPermissionCheckHandler: vi.fn(),
        setSpellCheckerLanguages: vi.fn(),
      },
    },
    utilityProcess: { fork },
  } satisfies StandIn;
  runDesktop(electron as unknown as Electron, argv);
  await Promise.resolve();
  const [window] = windows;
  const invoke = (channel, name, ...parameters) =>
    handlers.get(channel)({ senderFrame: window.webContents.mainFrame }, name, parameters);
  return { electron, window, children, handlers, invoke };
}

test('the window is sandboxed, and goes nowhere else', async () => {
  const { electron, window, handlers } = await launch();
  expect(window.options.webPreferences).toMatchObject({
    sandbox: true,
    contextIsolation: true,
    nodeIntegration: false,
  });
  expect(window.webContents.setWindowOpenHandler.mock.calls[0][0]()).toEqual({ action: 'deny' });
  const navigation = { preventDefault: vi.fn() };
  window.webContents.emit('will-navigate', navigation);
  expect(navigation.preventDefault).toHaveBeenCalled();
  const answer = vi.fn();
  electron.session.defaultSession.setPermissionRequestHandler.mock.calls[0][0](
    null,
    'media',
    answer,
  );
  expect(answer).toHaveBeenCalledWith(false);
  expect(electron.session.defaultSession.setSpellCheckerLanguages).toHaveBeenCalledWith([]);
  expect(
    (await handlers.get('protocol')({ url: 'planform://app/../../package.json' })).status,
  ).toBe(404);
  expect(() =>
    handlers.get('service')({ senderFrame: { url: 'planform://app/' } }, 'welcome', []),
  ).toThrow('only the Planform page');
});

test('calls reach the service, fail if it dies, and start it again', async () => {
  const { children, window, invoke } = await launch({ argv: ['electron', '.', 'my.planform'] });
  const answered = invoke('service', 'welcome');
  await vi.waitFor(() => expect(children[0].postMessage).toHaveBeenCalled());
  expect(children[0].args).toEqual([resolve('my.planform')]);
  children[0].emit('message', { t: 'q', m: 'progress', a: [{ done: 1 }] });
  children[0].emit('message', {
    t: 's',
    i: children[0].postMessage.mock.calls[0][0].i,
    r: { ok: true },
  });
  expect(await answered).toEqual({ ok: true });
  expect(window.webContents.send).toHaveBeenCalledWith('event', 'progress', { done: 1 });

  const lost = invoke('service', 'cancel');
  await vi.waitFor(() => expect(children[0].postMessage).toHaveBeenCalledTimes(2));
  children[0].emit('error', 'FatalError', 'out of memory');
  children[0].emit('exit');
  expect(await lost).toMatchObject({ ok: false, problem: { kind: 'internal' } });
  void invoke('service', 'cancel');
  expect(children).toHaveLength(2);
});

test('a window with unsaved work asks its page before it closes', async () => {
  const { electron, window, invoke } = await launch();
  invoke('shell', 'setDocument', { path: '/p.planform', unsaved: true });
  expect(electron.app.addRecentDocument).toHaveBeenCalledWith('/p.planform');
  window.close();
  expect([window.closed, window.webContents.send.mock.lastCall]).toEqual([
    false,
    ['event', 'closeRequested', null],
  ]);
  invoke('shell', 'close');
  expect(window.closed).toBe(true);
});

test('a second instance hands its file to the first', async () => {
  const second = await launch({ isFirst: false });
  expect([second.electron.app.quit.mock.calls.length, second.window]).toEqual([1, undefined]);
  const { electron, window, invoke } = await launch();
  void invoke('service', 'welcome');
  electron.app.emit('second-instance', {}, ['electron', '--flag', '.', 'F.VHD'], '/work');
  expect(window.webContents.send).toHaveBeenCalledWith(
    'event',
    'openFile',
    resolve('/work', 'F.VHD'),
  );
});

test('menus and dialogs are native', async () => {
  const { electron, window, invoke } = await launch();
  invoke('shell', 'setMenu', [
    { label: 'File', items: [{ id: 'save', label: 'R&D', keys: 'Mod+S' }, {}] },
  ]);
  const [save, separator] = electron.Menu.setApplicationMenu.mock.lastCall[0].at(-1).submenu;
  expect([save.label, save.accelerator, separator]).toEqual([
    'R&&D',
    'CommandOrControl+S',
    { type: 'separator' },
  ]);
  save.click();
  expect(window.webContents.send).toHaveBeenCalledWith('event', 'command', 'save');
  expect(menuTemplate([{ label: 'Rotate', keys: 'R' }], vi.fn(), 'darwin')).toMatchObject([
    { role: 'appMenu' },
    { accelerator: undefined },
  ]);
  expect(await invoke('shell', 'chooseFile', { mode: 'open', title: '', extensions: ['c'] })).toBe(
    '/a.c',
  );
  expect(
    await invoke('shell', 'chooseFile', { mode: 'save', title: '', extensions: [] }),
  ).toBeNull();
  expect(() => invoke('shell', 'chooseFile', { mode: 'run' })).toThrow();
});

test("on a Mac a text field's keys go to the field, and not to the design", () => {
  const items = ['Mod+Z', 'Mod+Shift+Z', 'Mod+A', 'Mod+F', 'Mod+D'].map((keys) => ({
    id: keys,
    label: keys,
    keys,
  }));
  const editMenuOn = (platform) => {
    const submenu = menuTemplate([{ label: 'Edit', items }], vi.fn(), platform).at(-1)
      .submenu as MenuItemConstructorOptions[];
    return submenu.flatMap(({ accelerator, role }) => accelerator ?? role ?? []).join(' ');
  };
  expect(editMenuOn('darwin')).toBe('CommandOrControl+D cut copy paste selectAll undo redo');
  expect(editMenuOn('linux')).toMatch(/^(CommandOrControl\S+ ){5}cut copy paste$/);
});

test('a file that comes while the page is loading is the one that it starts on', async () => {
  const { electron, children, invoke } = await launch();
  electron.app.emit('open-file', { preventDefault: vi.fn() }, '/late.planform');
  void invoke('service', 'welcome');
  expect(children[0].args).toEqual(['/late.planform']);
});

test('a page that crashed comes back only once its service has gone', async () => {
  const { children, window, invoke } = await launch();
  void invoke('service', 'welcome');
  window.webContents.emit('render-process-gone', {}, { reason: 'crashed' });
  await new Promise(setImmediate);
  expect(children[0].kill).toHaveBeenCalled();
  expect(window.reload).not.toHaveBeenCalled();
  children[0].emit('exit');
  await vi.waitFor(() => expect(window.reload).toHaveBeenCalled());
});

test('a window whose page hangs can be closed', async () => {
  const { window, invoke } = await launch();
  invoke('shell', 'setDocument', { path: null, unsaved: true });
  window.emit('unresponsive');
  window.close();
  expect(window.closed).toBe(true);
});

test('a name to save to gets its extension, and is asked about if that file exists', async () => {
  const { electron, invoke } = await launch();
  const { showSaveDialog } = electron.dialog;
  const typed = join(scratchFolder(), 'work');
  const choose = () => {
    showSaveDialog.mockResolvedValueOnce({ canceled: false, filePath: typed });
    return invoke('shell', 'chooseFile', { mode: 'save', title: '', extensions: ['planform'] });
  };
  expect(await choose()).toBe(`${typed}.planform`);
  writeFileSync(`${typed}.planform`, '');
  expect(await choose()).toBeNull();
  expect(showSaveDialog.mock.lastCall[1].defaultPath).toBe(`${typed}.planform`);
});
