import type { HeatModel } from '../../core/model/physical/heat.ts';
import { api } from '../host.ts';
import { dialogs } from '../state/dialogs.svelte.ts';
import { doc } from '../state/document.svelte.ts';
import { SEARCH_AND_PACKAGE } from '../state/drafts.svelte.ts';
import { status } from '../state/status.svelte.ts';
import { view } from '../state/view.svelte.ts';
import { adopt, applyEdit } from './editing.ts';
import { mayReplaceWith } from './hand-work.ts';
import { inTurn, job } from './jobs.ts';

export async function coolDown(): Promise<void> {
  const { design, analysis, project } = await inTurn(() => doc);
  if (!design || !analysis || !project || status.job) return;
  const remedies = await job(
    () => api.coolDown(design, project.settings.method),
    coolDown,
    SEARCH_AND_PACKAGE,
  );
  if (!remedies) return;
  if (remedies.length === 0) {
    const { dieLocked, modules } = design.placement;
    const hasLocks = dieLocked || modules.some(({ locked }) => locked);
    return status.tell(
      `No cooler version was found.${hasLocks ? ' Unlock the die or its modules to make room.' : ''}`,
    );
  }
  const remedy = await dialogs.show('cool', { present: { design, analysis }, remedies });
  if (!remedy || !(await mayReplaceWith(remedy.design))) return;
  if (adopt(design, remedy, { label: 'Cool Down' })) view.turn('heat', true);
}

// The package and the limit apply at once to the design, if there is one, and to the next synthesis.

export async function setHeat(heat: HeatModel): Promise<void> {
  if (doc.physical) return applyEdit({ kind: 'setHeat', heat });
  doc.changeProject({ label: 'Change Package' }, ({ settings }) => ({
    settings: { ...settings, heat },
  }));
}

export async function limitHeat(maxTempC: number | undefined): Promise<void> {
  if (doc.physical) return applyEdit({ kind: 'limitHeat', maxTempC: maxTempC ?? null });
  doc.changeProject({ label: 'Change Limit' }, ({ settings }) => ({
    settings: { ...settings, constraints: { ...settings.constraints, maxTempC } },
  }));
}
