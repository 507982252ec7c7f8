import type { Design } from '../../core/model/design/design.ts';
import type { Rework } from '../../core/model/design/edit.ts';
import { describeHandWork, handWorkOf } from '../../core/model/design/hand-work.ts';
import { missingBusesOf, missingIslandsOf } from '../../core/model/design/islands.ts';
import { type NextInputs, staleInputs, withDesign } from '../../core/model/design/project.ts';
import { describeReuse } from '../../core/model/design/reuse.ts';
import type { Analysed } from '../../core/model/results/analysis.ts';
import type { Inputs } from '../../core/model/settings/settings.ts';
import { counted, sameData } from '../../core/model/util/collections.ts';
import type { Result } from '../../core/model/util/errors.ts';
import { api } from '../host.ts';
import { dialogs } from '../state/dialogs.svelte.ts';
import { doc } from '../state/document.svelte.ts';
import { SEARCH_AND_PACKAGE } from '../state/drafts.svelte.ts';
import { focus } from '../state/focus.svelte.ts';
import { status } from '../state/status.svelte.ts';
import { adopt } from './editing.ts';
import { agrees, mayReplaceWith } from './hand-work.ts';
import { inTurn, job } from './jobs.ts';

const REWORK_LABELS: Record<Rework, string> = {
  replace: 'Re-place All',
  replaceRest: 'Re-place',
  reschedule: 'Reschedule',
};

/** Keeps the hand work. After a change to the source alone, the design's datapath and placement are kept too. */
export function synthesise(): Promise<void> {
  return synthesiseBy((inputs) => api.synthesise(following(inputs)));
}

/** Onto a design, or onto the sketch or project at a path. */
export function synthesiseOnto(onto: Design | string): Promise<void> {
  return synthesiseBy((inputs) => api.resynthesise(inputs, onto));
}

export async function synthesiseAfresh(): Promise<void> {
  const { design } = await inTurn(() => doc);
  const dropped = design && describeHandWork(handWorkOf(design.placement));
  const text = `This drops ${dropped}. Undo brings the present design back.`;
  if (dropped && !(await agrees('Synthesise afresh?', text, 'Synthesise Afresh'))) return;
  await synthesiseBy((inputs) => api.synthesise(inputs), true);
}

/** The inputs of a synthesis that is to keep the present design's hand work. */
export function following(inputs: Inputs): NextInputs {
  return { ...inputs, earlier: doc.project?.current ?? undefined };
}

async function synthesiseBy(
  start: (inputs: Inputs) => Promise<Result<Analysed>>,
  isAfresh = false,
): Promise<void> {
  const { project, design: before, blockPlan } = await inTurn(() => doc);
  if (!project || blockPlan || status.job) return;
  const { source, library, settings } = project;
  const made = await job(
    () => start({ source, library, settings }),
    () => synthesiseBy(start, isAfresh),
  );
  if (!made) return;
  const kept = describeHandWork(handWorkOf(made.design.placement));
  const afresh = [{ label: 'Synthesise Afresh', run: synthesiseAfresh }];
  if (kept && staleInputs(project).length === 0 && sameData(made.design, before))
    return status.tell(`Nothing has changed, so the design stays, with ${kept}.`, 'note', afresh);
  if (!isAfresh && !(await mayReplaceWith(made.design))) return;
  const { reuse } = made.design;
  focus.clear();
  if (reuse) {
    const changed = [...reuse.added, ...reuse.moved];
    // A selection of most of the die would point at nothing.
    if (!kept || changed.length <= reuse.kept.length) focus.select(changed);
    status.tell(`${kept && `Kept ${kept}. `}${describeReuse(reuse)}.`, 'note', afresh);
  }
  const missing = missingBusesOf(made.design) ?? missingIslandsOf(made.design);
  if (missing) status.tell(`Note: ${missing}.`);
  doc.change({ label: isAfresh ? 'Synthesise Afresh' : 'Synthesise' }, ({ project, baseline }) => ({
    project: withDesign(project, { source, settings }, made.design),
    analysis: made.analysis,
    baseline: project.head === null && !(reuse && baseline) ? made.analysis : baseline,
  }));
}

export async function compareInterconnects(): Promise<void> {
  if (!doc.project || status.job) return;
  const { source, library, settings } = doc.project;
  const found = await job(
    () => api.compareInterconnects(following({ source, library, settings })),
    compareInterconnects,
  );
  const made = found && (await dialogs.show('interconnects', found));
  if (!made || !(await mayReplaceWith(made.design))) return;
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
  if (made === undefined) return;
  // Re-place All is the choice to give up hand placement.
  if (made && kind !== 'replace' && !(await mayReplaceWith(made.design))) return;
  if (made && !adopt(design, made, { label: REWORK_LABELS[kind] })) return;
  const { placed } = handWorkOf(design.placement);
  const none = `No better ${kind === 'reschedule' ? 'schedule' : 'floorplan'} was found.`;
  if (kind === 'replaceRest' && placed.length > 0)
    status.tell(
      `${made ? '' : `${none} `}Kept ${counted(placed.length, 'hand-placed module')} in place.`,
      'note',
      [{ label: REWORK_LABELS.replace, run: () => rework('replace') }],
    );
  else if (!made) status.tell(`${none} Another seed or more effort may find one.`);
}
