import { withEdit } from '../../core/model/design/project.ts';
import type { Library } from '../../core/model/library/library.ts';
import { withValues } from '../../core/model/settings/setting-values.ts';
import { describeFix } from '../../core/model/settings/setting-words.ts';
import { type Fix, InputError, unwrap } from '../../core/model/util/errors.ts';
import { api } from '../host.ts';
import { doc } from './document.svelte.ts';

/** Makes the change that a problem recommends, as one step of undo. Throws if it cannot be made. */
export async function applyFix(fix: Fix, libraries: readonly Library[]): Promise<void> {
  const change = { label: describeFix(fix) };
  if ('settings' in fix)
    return doc.changeProject(change, ({ settings }) => ({
      settings: withValues(settings, fix.settings),
    }));
  if ('library' in fix) {
    const library = libraries.find(({ name }) => name === fix.library);
    if (!library) throw new InputError(`there is no library named ${fix.library}`);
    return doc.changeProject(change, () => ({ library }));
  }
  const current = doc.project?.current;
  const made = current && unwrap(await api.edit(current.design, fix.edit));
  if (!made || doc.project?.current !== current)
    throw new InputError('the design has changed meanwhile, so this no longer applies');
  doc.change(change, ({ project }) => ({
    project: withEdit(project, current, made.design),
    analysis: made.analysis,
  }));
}
