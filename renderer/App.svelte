<script lang="ts">
  import { Pane, PaneGroup, PaneResizer } from 'paneforge';
  import { onMount, untrack } from 'svelte';
  import { keepUnsaved, launch, open } from './actions/files.ts';
  import { commands } from './actions/table.svelte.ts';
  import Dialogs from './dialogs/Dialogs.svelte';
  import FloorplanPanel from './floorplan/FloorplanPanel.svelte';
  import { desktop } from './host.ts';
  import Commits from './panels/Commits.svelte';
  import Constraints from './panels/Constraints.svelte';
  import Inspector from './panels/Inspector.svelte';
  import Package from './panels/Package.svelte';
  import Placing from './panels/Placing.svelte';
  import TitleBar from './panels/TitleBar.svelte';
  import SourcePanel from './source/SourcePanel.svelte';
  import { dialogs } from './state/dialogs.svelte.ts';
  import { doc } from './state/document.svelte.ts';
  import { focus } from './state/focus.svelte.ts';
  import { status } from './state/status.svelte.ts';
  import { SIDE_TABS, view } from './state/view.svelte.ts';
  import Tabs from './ui/Tabs.svelte';
  import LowerPanel from './views/LowerPanel.svelte';

  const RECOVERY_DELAY_MS = 600;
  /** The share of the height that the charts are given while they show. */
  const EXPLORING_SIZE = 55;

  let lowerPane = $state<ReturnType<typeof Pane>>();
  const isExploring = $derived(view.lowerTab === 'Explore' && !doc.blockPlan);

  onMount(() => {
    desktop?.on('command', (id) => commands.run(id));
    desktop?.on('openFile', (path) => void open(path));
    void launch();
  });

  $effect(() => void (document.documentElement.dataset.theme = view.theme));
  $effect(() => void desktop?.shell.setMenu(commands.native));
  $effect(() => void desktop?.shell.setDocument({ path: doc.path, unsaved: doc.unsaved }));

  $effect(() => {
    if (!doc.project) return;
    const timer = setTimeout(() => void keepUnsaved(), doc.unsaved ? RECOVERY_DELAY_MS : 0);
    return () => clearTimeout(timer);
  });

  $effect(() => {
    const pane = isExploring ? lowerPane : undefined;
    const before = untrack(() => pane?.getSize()) ?? Infinity;
    if (before >= EXPLORING_SIZE) return;
    untrack(() => pane?.resize(EXPLORING_SIZE));
    return () => pane?.resize(before);
  });

  function onkeydown(event: KeyboardEvent): void {
    if (event.key !== 'Escape') return commands.press(event);
    if (event.defaultPrevented || dialogs.open.length > 0) return;
    status.dismiss();
    if (view.measuring) view.measuring = false;
    else focus.clear();
  }

  /** The desktop shell asks in its own way. */
  function onbeforeunload(event: BeforeUnloadEvent): void {
    if (doc.unsaved && !desktop) event.preventDefault();
  }
</script>

<svelte:head>
  <title>{doc.unsaved ? '• ' : ''}{doc.name && `${doc.name} – `}Planform</title>
</svelte:head>
<svelte:window {onkeydown} {onbeforeunload} />

<main class="column">
  <TitleBar />
  <PaneGroup direction="horizontal">
    <Pane defaultSize={27} minSize={18}>
      <PaneGroup direction="vertical">
        <Pane defaultSize={64} minSize={15}><SourcePanel /></Pane>
        <PaneResizer class="splitter" />
        <Pane minSize={15}>
          <div class="column">
            <div class="bar"><Tabs tabs={SIDE_TABS} bind:shown={view.sideTab} /></div>
            {#if doc.project && view.sideTab === 'Package'}
              <Package heat={doc.project.settings.heat} />
            {:else if doc.project && doc.blockPlan && view.sideTab === 'Constraints'}
              <Placing method={doc.project.settings.method} />
            {:else if doc.project && view.sideTab === 'Constraints'}
              <Constraints project={doc.project} />
            {:else if doc.project}
              <Commits project={doc.project} />
            {/if}
          </div>
        </Pane>
      </PaneGroup>
    </Pane>
    <PaneResizer class="splitter" />
    <Pane minSize={40}>
      <PaneGroup direction="vertical">
        <Pane defaultSize={64} minSize={25}><FloorplanPanel /></Pane>
        <PaneResizer class="splitter" />
        <Pane minSize={10} bind:this={lowerPane}><LowerPanel /></Pane>
      </PaneGroup>
    </Pane>
    <PaneResizer class="splitter" />
    <Pane defaultSize={18} minSize={12}><Inspector /></Pane>
  </PaneGroup>
</main>
<Dialogs />
