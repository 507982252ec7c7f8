import { type Commit, branchFrom, commit, restore } from '../../core/model/design/project.ts';
import { analysisOf } from '../state/analyses.ts';
import { dialogs } from '../state/dialogs.svelte.ts';
import { doc } from '../state/document.svelte.ts';
import { status } from '../state/status.svelte.ts';
import { view } from '../state/view.svelte.ts';
import { inTurn } from './jobs.ts';

export async function commitDesign(): Promise<void> {
  const name = await dialogs.show('commit', null);
  if (name === undefined) return;
  await inTurn(() =>
    doc.change({ label: 'Commit' }, ({ project, analysis }) => ({
      project: commit(project, name, new Date()),
      baseline: analysis,
    })),
  );
  view.sideTab = 'Commits';
}

export async function bringBack(from: Commit, how: 'Restore' | 'Branch'): Promise<void> {
  const analysis = await status.expect(analysisOf(from.revision.design));
  if (!analysis || !doc.project?.commits.includes(from)) return;
  doc.change({ label: how }, ({ project, baseline }) =>
    how === 'Branch'
      ? { project: branchFrom(project, from), analysis, baseline: analysis }
      : { project: restore(project, from), analysis, baseline },
  );
  status.tell(
    how === 'Branch'
      ? `The next commit will branch from “${from.name}”.`
      : `“${from.name}” is restored.`,
  );
}
