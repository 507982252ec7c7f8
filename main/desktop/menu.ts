import type { MenuItemConstructorOptions } from 'electron';
import type { MenuEntry } from './bridge.ts';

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
    // On a Mac, text fields get their clipboard keys only from the menu.
    const clipboard: MenuItemConstructorOptions[] =
      text === 'Edit'
        ? [{ type: 'separator' }, { role: 'cut' }, { role: 'copy' }, { role: 'paste' }]
        : [];
    if (items) return { label, enabled, submenu: [...items.map(convert), ...clipboard] };
    // A Mac registers every accelerator, so there a plain letter would be taken from text fields.
    const shown = isMac && !keys?.includes('Mod') ? undefined : keys;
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
