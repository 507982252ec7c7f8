import { join } from 'node:path';
import type { BrowserWindow } from 'electron';
import * as z from 'zod';
import { ROOT } from '../service/paths.ts';
import type { MenuEntry, ShellCalls, ShellEvents } from './bridge.ts';
import type { Electron } from './electron.ts';
import { chooseFile } from './file-dialog.ts';
import { menuTemplate } from './menu.ts';

export const SCHEME = 'planform';
export const PAGE = `${SCHEME}://app/`;

const menuSchema: z.ZodType<MenuEntry> = z.object({
  label: z.string().optional(),
  id: z.string().optional(),
  keys: z.string().optional(),
  enabled: z.boolean().optional(),
  checked: z.boolean().optional(),
  items: z.lazy(() => z.array(menuSchema)).optional(),
});

const PAYLOADS: { [Name in keyof ShellCalls]: z.ZodType<Parameters<ShellCalls[Name]>> } = {
  chooseFile: z.tuple([
    z.object({
      mode: z.enum(['open', 'save', 'folder']),
      title: z.string(),
      extensions: z.array(z.string()),
      folder: z.string().optional(),
      name: z.string().optional(),
    }),
  ]),
  setMenu: z.tuple([z.array(menuSchema)]),
  setDocument: z.tuple([z.object({ path: z.string().nullable(), unsaved: z.boolean() })]),
  close: z.tuple([]),
};

/** The one window, with the native parts that its page asks for. */
export class Shell {
  readonly window: BrowserWindow;
  private readonly electron: Electron;
  private unsaved = false;
  private isHung = false;
  private path: string | null = null;

  /** A page that has crashed is loaded again once `afterCrash` is done. */
  constructor(electron: Electron, afterCrash: () => Promise<void>) {
    this.electron = electron;
    this.window = new electron.BrowserWindow({
      width: 1440,
      height: 900,
      minWidth: 1024,
      minHeight: 640,
      show: false,
      webPreferences: {
        preload: join(ROOT, 'out', 'preload', 'bridge.cjs'),
        contextIsolation: true,
        sandbox: true,
        nodeIntegration: false,
        spellcheck: false,
      },
    });
    const { window } = this;
    window.once('ready-to-show', () => window.show());
    window.webContents.on('will-navigate', (event) => event.preventDefault());
    window.webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
    // The page comes back and offers its recovery copy, unless it could not start at all.
    window.webContents.on('render-process-gone', (_event, { reason }) => {
      this.unsaved = this.isHung = false;
      if (reason === 'launch-failed') electron.app.exit(1);
      else if (reason !== 'clean-exit')
        void afterCrash().then(() => window.isDestroyed() || window.reload());
    });
    window.on('unresponsive', () => (this.isHung = true));
    window.on('responsive', () => (this.isHung = false));
    window.on('close', (event) => {
      // A page that hangs cannot ask, and its recovery copy stays.
      if (!this.unsaved || this.isHung) return;
      event.preventDefault();
      this.send('closeRequested', null);
    });
    void window.loadURL(PAGE);
  }

  send<Name extends keyof ShellEvents>(name: Name, payload: ShellEvents[Name]): void {
    if (!this.window.isDestroyed()) this.window.webContents.send('event', name, payload);
  }

  call(name: string, parameters: unknown): unknown {
    switch (name) {
      case 'chooseFile':
        return chooseFile(this.electron, this.window, ...PAYLOADS.chooseFile.parse(parameters));
      case 'setMenu': {
        const { Menu } = this.electron;
        const [menus] = PAYLOADS.setMenu.parse(parameters);
        return Menu.setApplicationMenu(
          Menu.buildFromTemplate(
            menuTemplate(menus, (id) => this.send('command', id), process.platform),
          ),
        );
      }
      case 'setDocument':
        return this.setDocument(...PAYLOADS.setDocument.parse(parameters));
      case 'close':
        this.unsaved = false;
        return this.window.close();
      default:
        throw new Error(`the shell has no call named ${name}`);
    }
  }

  private setDocument({ path, unsaved }: Parameters<ShellCalls['setDocument']>[0]): void {
    if (path !== null && path !== this.path) this.electron.app.addRecentDocument(path);
    this.path = path;
    this.unsaved = unsaved;
    if (process.platform !== 'darwin') return;
    this.window.setDocumentEdited(unsaved);
    this.window.setRepresentedFilename(path ?? '');
  }
}
