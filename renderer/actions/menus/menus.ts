import { tick } from 'svelte';
import { clusterAround, clusterTree } from '../../floorplan/clusters.ts';
import { navigation } from '../../floorplan/navigation.ts';
import { desktop } from '../../host.ts';
import { dialogs } from '../../state/dialogs.svelte.ts';
import { doc } from '../../state/document.svelte.ts';
import { contained } from '../../state/faults.ts';
import { focus } from '../../state/focus.svelte.ts';
import { status } from '../../state/status.svelte.ts';
import { LOWER_TABS, TAB_KEYS, tabName } from '../../state/tabs.ts';
import { PANELS, type Panel, SWITCHES, type Switch, view } from '../../state/view.svelte.ts';
import { exportExploration } from '../exploring.ts';
import { exportDesign, newFrom, open, openExample, quit, save } from '../files.ts';
import { inTurn } from '../jobs.ts';
import { editLibrary, loadLibrary } from '../libraries.ts';
import { TEMPLATES } from '../templates.ts';
import { saveWaveforms } from '../verifying.ts';
import { arrangeMenu } from './arrange.ts';
import { type Command, SEPARATOR, command } from './command.ts';
import { designMenu } from './design.ts';

/** The commands that a block plan has no use for, since it has no behaviour, library or steps. */
const NEED_A_BEHAVIOUR = [
  ...['exportExploration', 'waveforms', 'loadLibrary', 'editLibrary'],
  ...['selectCluster', 'openModule'],
  ...['play', 'previousStep', 'nextStep', 'replay'],
  ...['toggle buses', 'toggle path', 'toggle halos', 'toggle clusters'],
];
/** Of the Design menu it has a use for these alone. */
const WORK_ON_ANY_FLOORPLAN = ['replace', 'replaceAll', 'cancel', 'commit', 'compare'];

function forBlockPlan(commands: readonly Command[], applies: (id: string) => boolean): Command[] {
  return commands.map((one) =>
    one.items
      ? { ...one, items: forBlockPlan(one.items, applies) }
      : one.id === undefined || applies(one.id)
        ? one
        : { ...one, applies: false },
  );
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
  const { design, undoLabel, redoLabel } = doc;
  const enabled = doc.physical !== undefined;
  const touched = doc.submodules.flatMap(({ id, members }) =>
    members.some((one) => focus.marked.includes(one)) ? id : [],
  );
  const selectCluster = (): void => design && focus.select(clusterAround(design, focus.marked));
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
    command('inspect', 'Inspect', inspect, { keys: 'Q', enabled }),
  ];
}

async function inspect(): Promise<void> {
  view.reveal('inspector');
  await tick();
  document.querySelector<HTMLElement>('#inspector :is(input, select, button)')?.focus();
}

function toggle(name: Switch): void {
  view.toggle(name);
  if (
    name === 'clusters' &&
    view.switches.clusters &&
    doc.design &&
    clusterTree(doc.design).children.length === 0
  )
    status.tell('This design has no cluster tree: it is one island, without function modules.');
}

function viewMenu(): Command[] {
  const enabled = doc.physical !== undefined;
  const hasSteps = focus.steps > 0;
  const switches = Object.entries(SWITCHES).map(([name, { label }]) =>
    command(`toggle ${name}`, label, () => toggle(name as Switch), {
      keys: name === 'heat' ? 'H' : undefined,
      checked: view.switches[name as Switch],
    }),
  );
  const panels = (Object.keys(PANELS) as Panel[]).map((panel) =>
    command(`panel ${panel}`, PANELS[panel].label, () => view.togglePanel(panel), {
      keys: PANELS[panel].keys,
      checked: view.shows(panel),
      applies: view.has(panel),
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
    command('maximise', 'Maximise Floorplan', () => view.toggleMaximised(), {
      keys: 'M',
      checked: view.maximised,
    }),
    { label: 'Panels', id: 'panels', items: panels },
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
    ...LOWER_TABS.map((tab) =>
      command(`tab ${tab}`, tabName(tab, doc.design), () => (view.lowerTab = tab), {
        keys: TAB_KEYS[tab],
        checked: view.lowerTab === tab && view.shows('lower'),
        applies: view.lowerTabs.includes(tab),
      }),
    ),
    SEPARATOR,
    command('theme', 'Dark Theme', () => view.toggleTheme(), { checked: view.theme === 'dark' }),
  ];
}

async function showPalette(mode: 'commands' | 'find'): Promise<void> {
  (await dialogs.show('palette', mode))?.();
}

function helpMenu(): Command[] {
  return [
    command('shortcuts', 'Keys and Mouse', () => dialogs.show('shortcuts', null), { keys: '?' }),
  ];
}

function menu(
  label: string,
  build: () => Command[],
  suitsBlockPlan = (id: string): boolean => !NEED_A_BEHAVIOUR.includes(id),
): Command {
  // A fault in one menu must not take Save with it.
  const items = contained(build, []);
  return { label, items: doc.blockPlan ? forBlockPlan(items, suitsBlockPlan) : items };
}

/** The one table behind the native menu, the page's menus, the toolbars, the palette and the shortcuts. */
export function menus(): Command[] {
  return [
    menu('File', fileMenu),
    menu('Edit', editMenu),
    menu('Arrange', arrangeMenu),
    menu('Design', designMenu, (id) => WORK_ON_ANY_FLOORPLAN.includes(id)),
    menu('View', viewMenu),
    menu('Help', helpMenu),
  ];
}
