import { type SettingChange, withValues } from '../../core/model/settings/setting-values.ts';
import type { Settings } from '../../core/model/settings/settings.ts';
import { doc } from '../state/document.svelte.ts';

export function changeSettings<Part extends keyof Settings>(
  part: Part,
  change: Partial<Settings[Part]>,
): void {
  doc.changeProject({ label: 'Change Constraints' }, ({ settings }) => ({
    settings: { ...settings, [part]: { ...settings[part], ...change } },
  }));
}

export function changeValues(change: SettingChange): void {
  doc.changeProject({ label: 'Change Constraints' }, ({ settings }) => ({
    settings: withValues(settings, change),
  }));
}
