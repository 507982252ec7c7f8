import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { BrowserWindow } from 'electron';
import { extensionOf } from '../../core/model/settings/formats.ts';
import type { FileRequest } from './bridge.ts';
import type { Electron } from './electron.ts';

/** The system's dialog. A path to save to has one of the extensions. */
export async function chooseFile(
  { dialog }: Electron,
  window: BrowserWindow,
  { mode, title, extensions, folder = '', name = '' }: FileRequest,
): Promise<string | null> {
  const filters =
    extensions.length > 0 ? [{ name: 'Planform files', extensions: [...extensions] }] : [];
  const save = async (defaultPath: string | undefined): Promise<string | null> => {
    const { canceled, filePath } = await dialog.showSaveDialog(window, {
      title,
      filters,
      defaultPath,
      properties: ['showOverwriteConfirmation'],
    });
    if (canceled) return null;
    if (extensions.length === 0 || extensions.includes(extensionOf(filePath))) return filePath;
    // The dialog has asked only about replacing the name as it was typed.
    const completed = `${filePath}.${extensions[0]}`;
    return existsSync(completed) ? save(completed) : completed;
  };

  const defaultPath = folder || name ? join(folder, name) : undefined;
  if (mode === 'save') return save(defaultPath);
  const { filePaths } = await dialog.showOpenDialog(window, {
    title,
    filters,
    defaultPath,
    properties: mode === 'open' ? ['openFile'] : ['openDirectory', 'createDirectory'],
  });
  return filePaths.at(0) ?? null;
}
