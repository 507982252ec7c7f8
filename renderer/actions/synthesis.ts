import { type Design } from '../../core/model/design.ts';
import type { Rework } from '../../core/model/edit.ts';
import { isOnlySourceNew, withDesign } from '../../core/model/project.ts';
import { describeReuse } from '../../core/model/reuse.ts';
import { api } from '../host.ts';
import { dialogs } from '../state/dialogs.svelte.ts';
import { doc } from '../state/document.svelte.ts';
import { SEARCH_AND_PACKAGE } from '../state/drafts.svelte.ts';
import { focus } from '../state/focus.svelte.ts';
import { status } from '../state/status.svelte.ts';
import { adopt } from './editing.ts';
import { inTurn, job } from './jobs.ts';

/** After a change to the source alone, the design's datapath and placement are kept. */
export function synthesise(): Promise<void> {
  return synthesiseOnto(doc.project && isOnlySourceNew(doc.project) ? doc.design : undefined);
}

/** Onto a design, onto the sketch or project at a path, or afresh. */
export async function synthesiseOnto(onto: Design | string | undefined): Promise<void> {
  if (!doc.project || doc.blockPlan || status.job) return;
  const { source, library, settings } = doc.project;
  const inputs = { source, library, settings };
  const made = await job(
    () => (onto ? api.resynthesise(inputs, onto) : api.synthesise(inputs)),
    () => synthesiseOnto(onto),
  );
  if (!made) return;
  const { reuse } = made.design;
  focus.clear();
  if (reuse) {
    focus.select([...reuse.added, ...reuse.moved]);
    status.tell(`${describeReuse(reuse)}. Design → Synthesise Afresh keeps nothing.`);
  }
  doc.change({ label: 'Synthesise' }, ({ project, baseline }) => ({
    project: withDesign(project, { source, settings }, made.design),
    analysis: made.analysis,
    baseline: project.head === null && !(reuse && baseline) ? made.analysis : baseline,
  }));
}

export async function compareInterconnects(): Promise<void> {
  if (!doc.project || status.job) return;
  const { source, library, settings } = doc.project;
  const found = await job(
    () => api.compareInterconnects({ source, library, settings }),
    compareInterconnects,
  );
  const made = found && (await dialogs.show('interconnects', found));
  if (!made) return;
  const { constraints } = made.design;
  focus.clear();
  doc.change({ label: 'Choose Interconnect' }, ({ project, baseline }) => {
    const own = {
      ...project.settings,
      constraints: { ...project.settings.constraints, bus: constraints.bus },
    };
    return {
      project: withDesign(
        { ...project, settings: own },
        { source, settings: { ...settings, constraints } },
        made.design,
      ),
      analysis: made.analysis,
      baseline: baseline ?? made.analysis,
    };
  });
}

export async function rework(kind: Rework): Promise<void> {
  const { physical: design, project } = await inTurn(() => doc);
  if (!design || !project || status.job) return;
  const made = await job(
    () => api.rework(design, kind, project.settings.method),
    () => rework(kind),
    SEARCH_AND_PACKAGE,
  );
  if (made) adopt(design, made, { label: kind === 'replace' ? 'Re-place' : 'Reschedule' });
  if (made === null)
    status.tell(
      `No better ${kind === 'replace' ? 'floorplan' : 'schedule'} was found. Another seed or more effort may find one.`,
    );
}
