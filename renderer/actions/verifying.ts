import type { Stimulus, Trial } from '../../core/model/results/trial.ts';
import { sameData } from '../../core/model/util/collections.ts';
import { api } from '../host.ts';
import { doc } from '../state/document.svelte.ts';
import { focus } from '../state/focus.svelte.ts';
import { status } from '../state/status.svelte.ts';
import { trial } from '../state/trial.svelte.ts';
import { view } from '../state/view.svelte.ts';
import { chooseTarget } from './files.ts';
import { inTurn, job } from './jobs.ts';

/** Runs the design against its behaviour and its source. Nothing else in the window runs a source natively. */
export function verify(): Promise<void> {
  return simulate(0, null, true);
}

export function showRun(run: number): Promise<void> {
  return simulate(run, null, false);
}

/** Puts the cursor at the start of the run `shown`. */
async function simulate(shown: number, vcdPath: string | null, isNative: boolean): Promise<void> {
  const { design, project } = await inTurn(() => doc);
  if (!design || !project?.current || status.job) return;
  const { source, settings } = project.current;
  const original = isNative ? { source, reading: settings.reading } : null;
  const result = await job(
    () => api.verify(design, project.stimulus, shown, vcdPath, original),
    () => simulate(shown, vcdPath, isNative),
    ['stimulus'],
  );
  if (!result) return;
  // The verdicts on the same runs still hold.
  const earlier = isNative ? undefined : trial.result;
  const inputsOf = ({ runs }: Trial): unknown => runs.map(({ inputs }) => inputs);
  const holds = earlier && sameData(inputsOf(earlier), inputsOf(result));
  trial.show(design, holds ? { ...earlier, shown: result.shown } : result);
  view.lowerTab = 'Verify';
  if (trial.cycles.length > 0) focus.goToCycle(0);
  if (vcdPath !== null) status.tell(`Wrote ${vcdPath}`);
}

export async function saveWaveforms(): Promise<void> {
  const path = await chooseTarget('Export Waveforms', 'vcd');
  if (path !== undefined) await simulate(trial.result?.shown.run ?? 0, path, false);
}

export function changeStimulus(change: Partial<Stimulus>): void {
  doc.changeProject({ label: 'Change Inputs', mergeKey: 'stimulus' }, ({ stimulus }) => ({
    stimulus: { ...stimulus, ...change },
  }));
  trial.forget();
}
