import type { MenuItemConstructorOptions } from 'electron';
import { HISTORY_KEYS, TEXT_KEYS } from '../../core/model/settings/shortcuts.ts';
import type { MenuEntry } from './bridge.ts';

// On a Mac a key that the page leaves alone goes to the menu, whatever `registerAccelerator` says.
// Text fields get their editing keys only from these roles, so no command may have those keys there.
const CLIPBOARD: MenuItemConstructorOptions[] = [
  { type: 'separator' },
  { role: 'cut' },
  { role: 'copy' },
  { role: 'paste' },
];
const TYPING: MenuItemConstructorOptions[] = [
  { role: 'selectAll', label: 'Select All Text' },
  { role: 'undo', label: 'Undo Typing' },
  { role: 'redo', label: 'Redo Typing' },
];

function isForText(keys: string): boolean {
  return !keys.includes('Mod') || TEXT_KEYS.includes(keys) || HISTORY_KEYS.includes(keys);
}

/** The page's menus as a native template. The page hears the keys itself, so they are only shown. */
export function menuTemplate(
  menus: readonly MenuEntry[],
  run: (id: string) => void,
  platform: string,
): MenuItemConstructorOptions[] {
  const isMac = platform === 'darwin';
  const convert = ({
    label: text,
    id,
    keys,
    enabled,
    checked,
    items,
  }: MenuEntry): MenuItemConstructorOptions => {
    if (text === undefined) return { type: 'separator' };
    // A single ampersand would mark a mnemonic.
    const label = text.replaceAll('&', '&&');
    const forText = text === 'Edit' ? [...CLIPBOARD, ...(isMac ? TYPING : [])] : [];
    if (items) return { label, enabled, submenu: [...items.map(convert), ...forText] };
    const shown = isMac && keys !== undefined && isForText(keys) ? undefined : keys;
    return {
      label,
      enabled,
      checked,
      type: checked === undefined ? 'normal' : 'checkbox',
      accelerator: shown?.replace('Mod', 'CommandOrControl'),
      registerAccelerator: false,
      click: () => id !== undefined && run(id),
    };
  };
  return [...(isMac ? [{ role: 'appMenu' } as const] : []), ...menus.map(convert)];
}
