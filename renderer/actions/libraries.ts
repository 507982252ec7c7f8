import type { Library } from '../../core/model/library/library.ts';
import { extensionOf } from '../../core/model/settings/formats.ts';
import { api } from '../host.ts';
import { dialogs } from '../state/dialogs.svelte.ts';
import { doc } from '../state/document.svelte.ts';
import { status } from '../state/status.svelte.ts';
import { choose } from './files.ts';
import { job } from './jobs.ts';

export async function loadLibrary(): Promise<void> {
  const path = await choose({
    mode: 'open',
    title: 'Load Library',
    extensions: ['json', 'jsonc', 'lib'],
  });
  if (path === undefined) return;
  const library = await (extensionOf(path) === 'lib'
    ? characterise(path)
    : status.expect(api.loadLibrary(path)));
  if (library) doc.changeProject({ label: 'Change Library' }, () => ({ library }));
}

export async function editLibrary(): Promise<void> {
  const library = doc.project && (await dialogs.show('library', doc.project.library));
  if (library) doc.changeProject({ label: 'Edit Library' }, () => ({ library }));
}

async function characterise(liberty: string): Promise<Library | undefined> {
  const lef = await choose({ mode: 'open', title: 'The Cells’ LEF File', extensions: ['lef'] });
  return lef === undefined ? undefined : job(() => api.characterise(liberty, lef), loadLibrary, []);
}
