import type { Stimulus } from '../../core/model/trial.ts';
import { api } from '../host.ts';
import { doc } from '../state/document.svelte.ts';
import { focus } from '../state/focus.svelte.ts';
import { status } from '../state/status.svelte.ts';
import { trial } from '../state/trial.svelte.ts';
import { view } from '../state/view.svelte.ts';
import { inTurn, job } from './jobs.ts';
import { chooseTarget } from './files.ts';

/** Runs the design against its behaviour, and puts the cursor at the start of the run `shown`. */
export async function verify(shown = 0, vcdPath: string | null = null): Promise<void> {
  const { design, project } = await inTurn(() => doc);
  if (!design || !project || status.job) return;
  const result = await job(
    () => api.verify(design, project.stimulus, shown, vcdPath),
    () => verify(shown, vcdPath),
    ['stimulus'],
  );
  if (!result) return;
  trial.show(design, result);
  view.lowerTab = 'Verify';
  if (trial.cycles.length > 0) focus.goToCycle(0);
  if (vcdPath !== null) status.tell(`Wrote ${vcdPath}`);
}

export async function saveWaveforms(): Promise<void> {
  const path = await chooseTarget('Export Waveforms', 'vcd');
  if (path !== undefined) await verify(trial.result?.shown.run, path);
}

export function changeStimulus(change: Partial<Stimulus>): void {
  doc.changeProject({ label: 'Change Inputs', mergeKey: 'stimulus' }, ({ stimulus }) => ({
    stimulus: { ...stimulus, ...change },
  }));
  trial.forget();
}
