import { resolve } from 'node:path';
import type { IpcMainInvokeEvent } from 'electron';
import * as z from 'zod';
import { DOCUMENT_EXTENSIONS, extensionOf } from '../../core/model/settings/formats.ts';
import { loadAsset } from '../service/assets.ts';
import type { Electron } from './electron.ts';
import { ServiceLink } from './service-link.ts';
import { PAGE, SCHEME, Shell } from './window.ts';

const callSchema = z.tuple([z.string(), z.array(z.unknown())]);

function documentIn(argv: readonly string[], folder: string): string | null {
  const isDocument = (word: string): boolean => DOCUMENT_EXTENSIONS.includes(extensionOf(word));
  const found = argv.slice(1).findLast((word) => !word.startsWith('-') && isDocument(word));
  return found === undefined ? null : resolve(folder, found);
}

/** The desktop host: one instance, one window, and the service in a utility process. */
export function runDesktop(electron: Electron, argv: readonly string[]): void {
  const { app, ipcMain, protocol, session } = electron;
  if (!app.requestSingleInstanceLock()) return app.quit();
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true } },
  ]);

  let shell: Shell | undefined;
  // Until the page has made a call, it would not hear an event.
  let isListening = false;
  const service = new ServiceLink(
    electron,
    { progress: (progress) => shell?.send('progress', progress) },
    documentIn(argv, process.cwd()),
  );
  const show = (path: string | null): void => {
    if (!shell || !isListening) return void (service.file = path ?? service.file);
    if (shell.window.isDestroyed()) return;
    if (shell.window.isMinimized()) shell.window.restore();
    shell.window.focus();
    if (path !== null) shell.send('openFile', path);
  };
  app.on('second-instance', (_event, otherArgv, folder) => show(documentIn(otherArgv, folder)));
  app.on('open-file', (event, path) => {
    event.preventDefault();
    show(path);
  });
  app.on('window-all-closed', () => app.quit());

  // Not awaited at the top level: Electron becomes ready only after this module has loaded.
  void app.whenReady().then(() => {
    session.defaultSession.setPermissionRequestHandler((_contents, _permission, answer) =>
      answer(false),
    );
    session.defaultSession.setPermissionCheckHandler(() => false);
    // The session downloads a dictionary for each language, even if no window checks spelling.
    session.defaultSession.setSpellCheckerLanguages([]);
    protocol.handle(SCHEME, async ({ url }) => {
      const asset = url.startsWith(PAGE) ? await loadAsset(new URL(url).pathname) : undefined;
      return new Response(asset?.body, { status: asset ? 200 : 404, headers: asset?.headers });
    });

    // A new page needs a new service: the old one holds the recovery copy as its own, and would drop it.
    const own = (shell = new Shell(electron, () => {
      isListening = false;
      return service.stop();
    }));
    const isOurPage = ({ senderFrame }: IpcMainInvokeEvent): boolean =>
      senderFrame === own.window.webContents.mainFrame && senderFrame.url.startsWith(PAGE);
    const answer = (
      channel: string,
      call: (name: string, parameters: unknown[]) => unknown,
    ): void =>
      ipcMain.handle(channel, (event, ...given: unknown[]) => {
        if (!isOurPage(event)) throw new Error('only the Planform page may call');
        isListening = true;
        return call(...callSchema.parse(given));
      });
    answer('service', (name, parameters) => service.call(name, parameters));
    answer('shell', (name, parameters) => own.call(name, parameters));
  });
}
