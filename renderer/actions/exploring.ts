import { describeRewrite } from '../../core/model/behaviour/rewrites.ts';
import { describeHandWork, handWorkOf } from '../../core/model/design/hand-work.ts';
import { withDesign } from '../../core/model/design/project.ts';
import {
  type Exploration,
  type Recipe,
  inputsFor,
  inputsWith,
} from '../../core/model/results/exploration.ts';
import type { Constraints, Inputs } from '../../core/model/settings/settings.ts';
import { counted, sameData } from '../../core/model/util/collections.ts';
import { api } from '../host.ts';
import { doc } from '../state/document.svelte.ts';
import { INPUTS } from '../state/drafts.svelte.ts';
import { exploring } from '../state/exploring.svelte.ts';
import { focus } from '../state/focus.svelte.ts';
import { status } from '../state/status.svelte.ts';
import { view } from '../state/view.svelte.ts';
import { choose } from './files.ts';
import { mayReplaceWith } from './hand-work.ts';
import { job } from './jobs.ts';
import { changeSettings } from './settings.ts';
import { following, synthesise } from './synthesis.ts';

/** Goes on from the project's sweep if that is of the same inputs. What is found is kept even if it is cancelled. */
export async function explore(): Promise<void> {
  const { swept, count } = exploring;
  const earlier = doc.project?.exploration;
  if (!swept || status.job) return;
  const fresh = { ...swept, count, designs: [] };
  const isSame = earlier && sameData({ ...earlier, count, designs: [] }, fresh);
  const begun = isSame
    ? { ...fresh, designs: earlier.designs.filter(({ number }) => number <= count) }
    : fresh;
  [view.lowerTab, exploring.tab] = ['Explore', 'Trade-off'];
  exploring.running = begun;
  const { generation } = doc;
  const exploration =
    (await job(() => api.explore(begun), explore, [...INPUTS, 'sweep'])) ?? exploring.running;
  exploring.running = undefined;
  if (
    doc.generation === generation &&
    exploration?.designs.length &&
    !sameData(exploration, earlier)
  )
    doc.changeProject({ label: 'Explore' }, () => ({ exploration }));
}

/** Builds a sweep's design again, and makes it the project's, with the inputs that it came from. */
export async function openExplored(exploration: Exploration, recipe: Recipe): Promise<void> {
  if (status.job) return status.tell('Wait for the running job, or cancel it.');
  const made = await job(
    () => api.synthesise(following(inputsFor(exploration, recipe))),
    () => openExplored(exploration, recipe),
    [],
  );
  if (!made || !(await mayReplaceWith(made.design))) return;
  const inputs = inputsWith(exploration, recipe);
  const kept = describeHandWork(handWorkOf(made.design.placement));
  if (kept) status.tell(`Kept ${kept}, so the figures may differ from the chart's.`);
  focus.clear();
  doc.change({ label: `Open Design ${recipe.number}` }, ({ project, baseline }) => ({
    project: withDesign({ ...project, ...inputs }, inputs, made.design),
    analysis: made.analysis,
    baseline: baseline ?? made.analysis,
  }));
}

export async function exportExploration(): Promise<void> {
  const exploration = doc.project?.exploration;
  const folder = await choose({
    mode: 'folder',
    title: 'Export Trade-off to Folder',
    extensions: [],
  });
  const exported =
    exploration &&
    folder !== undefined &&
    (await job(() => api.exportExploration(folder, exploration), exportExploration, []));
  if (exported) status.tell(`Wrote ${counted(exported.written.length, 'file')} to ${folder}`);
}

export async function applyRewrite(rewrite: string): Promise<void> {
  const inputs = exploring.inputs && (await status.expect(api.rewrite(exploring.inputs, rewrite)));
  if (!inputs) return;
  doc.changeProject({ label: describeRewrite(rewrite) }, () => inputs);
  await synthesise();
}

/** Each is applied afresh, since some bring modules to the library. */
export async function setRewrites(rewrites: readonly string[]): Promise<void> {
  if (!exploring.inputs) return;
  const { settings } = exploring.inputs;
  let inputs: Inputs | undefined = {
    ...exploring.inputs,
    settings: { ...settings, reading: { ...settings.reading, rewrites: undefined } },
  };
  for (const rewrite of rewrites) inputs &&= await status.expect(api.rewrite(inputs, rewrite));
  if (inputs) doc.changeProject({ label: 'Change Rewrites' }, () => inputs);
}

/** In place of the limits on units and time. */
export async function synthesiseWith(limits: Constraints): Promise<void> {
  changeSettings('constraints', {
    units: undefined,
    steps: undefined,
    clockNs: undefined,
    ii: undefined,
    ...limits,
  });
  await synthesise();
}
