// How the panel's fields are tied to the project, and to the jobs that read them.
import { SETTINGS, type SettingName, valuesOf } from '../../core/model/settings/setting-values.ts';
import { limitHeat } from '../actions/cooling.ts';
import { setRewrites } from '../actions/exploring.ts';
import { changeValues } from '../actions/settings.ts';
import { doc } from '../state/document.svelte.ts';
import { type Form, type FormName, INPUTS, drafts } from '../state/drafts.svelte.ts';
import { view } from '../state/view.svelte.ts';

function formNameOf(name: SettingName): FormName {
  if (name === 'maxTempC') return 'package';
  return ['method', 'weights'].includes(SETTINGS[name].part) ? 'search' : 'constraints';
}

/** Each setting is a form of its own, so that its invalid text outlasts a change to another. */
export function formOf(name: SettingName): Form {
  return {
    name: formNameOf(name),
    setting: name,
    reveal: () => view.showSideTab('Constraints'),
    subject: () => doc.project && valuesOf(doc.project.settings)[name],
  };
}

export function isInvalid(name: SettingName): boolean {
  return drafts.invalidIn(INPUTS).some(({ form }) => form.setting === name);
}

/** The limit applies at once to the design too, and a rewrite may bring modules to the library. */
export function takeSetting(name: SettingName, value: unknown): unknown {
  if (name === 'maxTempC') return limitHeat(value as number | undefined);
  if (name === 'rewrites') return setRewrites((value ?? []) as string[]);
  return changeValues({ [name]: value ?? null });
}
