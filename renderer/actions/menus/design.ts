import { PROJECT_EXTENSION } from '../../../core/model/design/project.ts';
import { type Action, allows } from '../../../core/model/settings/combinations.ts';
import { api } from '../../host.ts';
import { dialogs } from '../../state/dialogs.svelte.ts';
import { doc } from '../../state/document.svelte.ts';
import { status } from '../../state/status.svelte.ts';
import { commitDesign } from '../commits.ts';
import { coolDown } from '../cooling.ts';
import { explore } from '../exploring.ts';
import { choose } from '../files.ts';
import {
  compareInterconnects,
  rework,
  synthesise,
  synthesiseAfresh,
  synthesiseOnto,
} from '../synthesis.ts';
import { verify } from '../verifying.ts';
import { type Command, SEPARATOR, command } from './command.ts';

async function synthesiseOntoFile(): Promise<void> {
  const extensions = ['json', 'jsonc', PROJECT_EXTENSION];
  const path = await choose({ mode: 'open', title: 'Synthesise onto a Sketch', extensions });
  if (path !== undefined) await synthesiseOnto(path);
}

export function designMenu(): Command[] {
  const idle = doc.design !== undefined && !status.job;
  const canSynthesise = doc.project !== undefined && !doc.blockPlan && !status.job;
  const { head, design } = doc;
  const may = (action: Action): boolean => idle && design !== undefined && allows(action, design);
  return [
    command('synthesise', 'Synthesise', synthesise, {
      keys: 'Mod+Enter',
      enabled: canSynthesise,
    }),
    command('afresh', 'Synthesise Afresh', synthesiseAfresh, {
      enabled: canSynthesise,
    }),
    command('onto', 'Synthesise onto This Design', () => design && synthesiseOnto(design), {
      enabled: may('resynthesise'),
    }),
    command('sketch', 'Synthesise onto a Sketch…', synthesiseOntoFile, { enabled: canSynthesise }),
    command('explore', 'Explore', explore, {
      keys: 'Shift+E',
      enabled: canSynthesise,
    }),
    command('replace', 'Re-place', () => rework('replaceRest'), {
      keys: 'P',
      enabled: doc.physical !== undefined && !status.job,
    }),
    command('replaceAll', 'Re-place All', () => rework('replace'), {
      enabled: doc.physical !== undefined && !status.job,
    }),
    command('reschedule', 'Reschedule for This Floorplan', () => rework('reschedule'), {
      keys: 'Shift+P',
      enabled: may('reschedule'),
    }),
    command('cool', 'Cool Down…', coolDown, { keys: 'Shift+H', enabled: may('cool') }),
    command('interconnects', 'Compare Interconnects…', compareInterconnects, {
      keys: 'Shift+B',
      enabled: canSynthesise,
    }),
    command('verify', 'Verify', () => verify(), { keys: 'V', enabled: idle }),
    command('cancel', 'Cancel Job', () => api.cancel(), {
      keys: 'Mod+.',
      enabled: status.job !== undefined,
    }),
    SEPARATOR,
    command('commit', 'Commit…', commitDesign, {
      keys: 'Mod+Shift+Enter',
      enabled: doc.physical !== undefined && !status.job,
    }),
    command('compare', 'Compare…', () => head && dialogs.show('compare', head.id), {
      keys: 'Mod+D',
      enabled: head !== undefined,
    }),
  ];
}
