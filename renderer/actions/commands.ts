import { canBuildOnto } from '../../core/model/design.ts';
import { ALIGNMENTS, type Edit } from '../../core/model/edit.ts';
import { PROJECT_EXTENSION } from '../../core/model/project.ts';
import type { MenuEntry } from '../../main/desktop/bridge.ts';
import { clusterAround, clusterTree } from '../floorplan/clusters.ts';
import { navigation } from '../floorplan/navigation.ts';
import { api, desktop } from '../host.ts';
import { dialogs } from '../state/dialogs.svelte.ts';
import { doc } from '../state/document.svelte.ts';
import { focus } from '../state/focus.svelte.ts';
import { status } from '../state/status.svelte.ts';
import { LOWER_TABS, SWITCHES, type Switch, view } from '../state/view.svelte.ts';
import { coolDown } from './cooling.ts';
import {
  applyEdit,
  commitDesign,
  compareInterconnects,
  inTurn,
  rework,
  synthesise,
  synthesiseOnto,
} from './designing.ts';
import { explore, exportExploration } from './exploring.ts';
import { choose, exportDesign, newFrom, open, openExample, quit, save } from './files.ts';
import { editLibrary, loadLibrary } from './libraries.ts';
import { TEMPLATES } from './templates.ts';
import { saveWaveforms, verify } from './verifying.ts';

export interface Command extends MenuEntry {
  readonly run?: () => unknown;
  readonly items?: readonly Command[];
}

const SEPARATOR: Command = {};

function command(
  id: string,
  label: string,
  run: () => unknown,
  more: Pick<Command, 'keys' | 'enabled' | 'checked'> = {},
): Command {
  return { id, label, run, enabled: true, ...more };
}

function fileMenu(): Command[] {
  const enabled = doc.project !== undefined;
  return [
    {
      label: 'New',
      items: Object.entries(TEMPLATES).map(([label, source]) =>
        command(`new ${label}`, label, () => newFrom(source)),
      ),
    },
    command('open', 'Open…', () => open(), { keys: 'Mod+O' }),
    {
      label: 'Open Recent',
      enabled: status.recent.length > 0,
      items: status.recent.map((path) => command(`recent ${path}`, path, () => open(path))),
    },
    {
      label: 'Open Example',
      items: status.examples.map((example) =>
        command(`example ${example.title}`, example.title, () => openExample(example)),
      ),
    },
    SEPARATOR,
    command('save', 'Save', () => save(), { keys: 'Mod+S', enabled }),
    command('saveAs', 'Save As…', () => save(null), { keys: 'Mod+Shift+S', enabled }),
    command('export', 'Export…', exportDesign, {
      keys: 'Mod+E',
      enabled: doc.physical !== undefined,
    }),
    command('exportExploration', 'Export Trade-off…', exportExploration, {
      enabled: Boolean(doc.project?.exploration) && !status.job,
    }),
    command('waveforms', 'Export Waveforms…', saveWaveforms, {
      enabled: doc.design !== undefined && !status.job,
    }),
    SEPARATOR,
    command('loadLibrary', 'Load Library…', loadLibrary, { enabled: enabled && !status.job }),
    command('editLibrary', 'Edit Library…', editLibrary, { enabled }),
    ...(desktop ? [SEPARATOR, command('quit', 'Quit', quit, { keys: 'Mod+Q' })] : []),
  ];
}

function editMenu(): Command[] {
  const { design, analysis, undoLabel, redoLabel } = doc;
  const enabled = doc.physical !== undefined;
  const touched = doc.submodules.flatMap(({ id, members }) =>
    members.some((one) => focus.marked.includes(one)) ? id : [],
  );
  const selectCluster = (): void =>
    design && analysis && focus.select(clusterAround(clusterTree(design, analysis), focus.marked));
  return [
    command('undo', `Undo ${undoLabel ?? ''}`.trim(), () => inTurn(() => doc.undo()), {
      keys: 'Mod+Z',
      enabled: undoLabel !== undefined,
    }),
    command('redo', `Redo ${redoLabel ?? ''}`.trim(), () => inTurn(() => doc.redo()), {
      keys: 'Mod+Shift+Z',
      enabled: redoLabel !== undefined,
    }),
    SEPARATOR,
    command('find', 'Find in Design…', () => showPalette('find'), { keys: 'Mod+F', enabled }),
    command('selectAll', 'Select All Modules', () => focus.select([...doc.placed.keys()]), {
      keys: 'Mod+A',
      enabled,
    }),
    command('selectCluster', 'Select Cluster', selectCluster, {
      keys: 'C',
      enabled: design !== undefined && focus.marked.length > 0,
    }),
    command('openModule', 'Open or Close Module', () => view.toggleModules(touched), {
      keys: 'O',
      enabled: touched.length > 0,
    }),
    command(
      'inspect',
      'Inspect',
      () => document.querySelector<HTMLElement>('#inspector :is(input, select, button)')?.focus(),
      { keys: 'Q', enabled },
    ),
  ];
}

/** Also the floorplan's context menu. */
export function arrangeMenu(): Command[] {
  const { ids, modules } = focus;
  const editable = doc.physical !== undefined && !status.job && focus.replayFrame === undefined;
  const edit = (id: string, label: string, made: Edit, possible: boolean, keys?: string): Command =>
    command(id, label, () => applyEdit(made), { keys, enabled: editable && possible });
  const locked = modules.length > 0 && modules.every((module) => module.locked);
  const dieLocked = doc.physical?.placement.dieLocked ?? false;
  const alignments = ALIGNMENTS.map((to) =>
    edit(
      `align ${to}`,
      to[0].toUpperCase() + to.slice(1),
      { kind: 'align', ids, to },
      ids.length > 1,
    ),
  );
  return [
    edit('rotate', 'Rotate', { kind: 'rotate', ids }, ids.length > 0, 'R'),
    edit('swap', 'Swap', { kind: 'swap', ids }, ids.length === 2, 'S'),
    { label: 'Align', id: 'align', enabled: editable && ids.length > 1, items: alignments },
    {
      ...edit('lock', 'Lock', { kind: 'lock', ids, locked: !locked }, ids.length > 0, 'L'),
      checked: locked,
    },
    SEPARATOR,
    edit('trimDie', 'Trim Die to Modules', { kind: 'trimDie' }, true),
    {
      ...edit('lockDie', 'Lock Die Size', { kind: 'lockDie', locked: !dieLocked }, true),
      checked: dieLocked,
    },
  ];
}

async function synthesiseOntoFile(): Promise<void> {
  const extensions = ['json', 'jsonc', PROJECT_EXTENSION];
  const path = await choose({ mode: 'open', title: 'Synthesise onto a Sketch', extensions });
  if (path !== undefined) await synthesiseOnto(path);
}

function designMenu(): Command[] {
  const idle = doc.design !== undefined && !status.job;
  const canSynthesise = doc.project !== undefined && !doc.blockPlan && !status.job;
  const { head, design } = doc;
  const mayReschedule = idle && !design?.behaviour.calls;
  return [
    command('synthesise', 'Synthesise', synthesise, {
      keys: 'Mod+Enter',
      enabled: canSynthesise,
    }),
    command('afresh', 'Synthesise Afresh', () => synthesiseOnto(undefined), {
      enabled: canSynthesise,
    }),
    command('onto', 'Synthesise onto This Design', () => synthesiseOnto(design), {
      enabled: idle && design !== undefined && canBuildOnto(design),
    }),
    command('sketch', 'Synthesise onto a Sketch…', synthesiseOntoFile, { enabled: canSynthesise }),
    command('explore', 'Explore', explore, {
      keys: 'Shift+E',
      enabled: canSynthesise,
    }),
    command('replace', 'Re-place', () => rework('replace'), {
      keys: 'P',
      enabled: doc.physical !== undefined && !status.job,
    }),
    command('reschedule', 'Reschedule for This Floorplan', () => rework('reschedule'), {
      keys: 'Shift+P',
      enabled: mayReschedule,
    }),
    command('cool', 'Cool Down…', coolDown, { keys: 'Shift+H', enabled: idle }),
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

function viewMenu(): Command[] {
  const enabled = doc.physical !== undefined;
  const hasSteps = focus.steps > 0;
  const switches = Object.entries(SWITCHES).map(([name, { label }]) =>
    command(`toggle ${name}`, label, () => view.toggle(name as Switch), {
      keys: name === 'heat' ? 'H' : undefined,
      checked: view.switches[name as Switch],
    }),
  );
  const replaying = focus.replayFrame !== undefined;
  return [
    command('palette', 'Command Palette…', () => showPalette('commands'), { keys: 'Mod+K' }),
    SEPARATOR,
    command('fit', 'Fit Die', () => navigation.fit(), { keys: 'F', enabled }),
    command('zoomIn', 'Zoom In', () => navigation.zoom(1.5), { keys: 'Z', enabled }),
    command('zoomOut', 'Zoom Out', () => navigation.zoom(1 / 1.5), { keys: 'Shift+Z', enabled }),
    command('ruler', 'Ruler', () => (view.measuring = !view.measuring), {
      keys: 'K',
      enabled,
      checked: view.measuring,
    }),
    { label: 'Layers and Snapping', id: 'layers', items: switches },
    SEPARATOR,
    command('play', 'Play Cycles', () => focus.togglePlay(), {
      keys: 'Space',
      enabled: hasSteps,
      checked: focus.playing,
    }),
    command('previousStep', 'Previous Step', () => focus.advance(-1), {
      keys: ',',
      enabled: hasSteps,
    }),
    command('nextStep', 'Next Step', () => focus.advance(1), { keys: '.', enabled: hasSteps }),
    command(
      'replay',
      'Replay Floorplan Growth',
      () => (focus.replayFrame = replaying ? undefined : 0),
      { keys: 'G', enabled: Boolean(doc.design?.growth.length), checked: replaying },
    ),
    SEPARATOR,
    ...LOWER_TABS.map((tab, index) =>
      command(`tab ${tab}`, tab, () => (view.lowerTab = tab), {
        keys: index < 10 ? `${(index + 1) % 10}` : undefined,
        checked: view.lowerTab === tab,
      }),
    ),
    SEPARATOR,
    command('theme', 'Dark Theme', () => view.toggleTheme(), { checked: view.theme === 'dark' }),
  ];
}

async function showPalette(mode: 'commands' | 'find'): Promise<void> {
  (await dialogs.show('palette', mode))?.();
}

/** The one table behind the native menu, the page's menus, the toolbars, the palette and the shortcuts. */
export function menus(): Command[] {
  return [
    { label: 'File', items: fileMenu() },
    { label: 'Edit', items: editMenu() },
    { label: 'Arrange', items: arrangeMenu() },
    { label: 'Design', items: designMenu() },
    { label: 'View', items: viewMenu() },
    {
      label: 'Help',
      items: [
        command('shortcuts', 'Keys and Mouse', () => dialogs.show('shortcuts', null), {
          keys: '?',
        }),
      ],
    },
  ];
}
