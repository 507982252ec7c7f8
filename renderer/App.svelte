<script lang="ts">
  import { onMount } from 'svelte';
  import { toProblem } from '../core/model/util/errors.ts';
  import Layout from './Layout.svelte';
  import { keepUnsaved, launch, open, quit } from './actions/files.ts';
  import { commands } from './actions/table.svelte.ts';
  import Dialogs from './dialogs/Dialogs.svelte';
  import { desktop } from './host.ts';
  import { dialogs } from './state/dialogs.svelte.ts';
  import { doc } from './state/document.svelte.ts';
  import { focus } from './state/focus.svelte.ts';
  import { status } from './state/status.svelte.ts';
  import { view } from './state/view.svelte.ts';

  const RECOVERY_DELAY_MS = 600;

  onMount(() => {
    desktop?.on('command', (id) => commands.run(id));
    desktop?.on('closeRequested', () => void quit());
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

  function onkeydown(event: KeyboardEvent): void {
    if (event.key !== 'Escape') return commands.press(event);
    if (event.defaultPrevented || dialogs.open.length > 0) return;
    status.dismiss();
    if (view.measuring) view.measuring = false;
    else focus.clear();
  }

  /** What nothing caught must not pass unseen. */
  function complain(error: unknown): void {
    if (error) status.complain(toProblem(error));
  }

  /** The desktop shell asks in its own way. */
  function onbeforeunload(event: BeforeUnloadEvent): void {
    if (doc.unsaved && !desktop) event.preventDefault();
  }
</script>

<svelte:head>
  <title>{doc.unsaved ? '• ' : ''}{doc.name && `${doc.name} – `}Planform</title>
</svelte:head>
<svelte:window
  {onkeydown}
  {onbeforeunload}
  onerror={(event) => event instanceof ErrorEvent && complain(event.error)}
  onunhandledrejection={({ reason }) => complain(reason)}
/>

<Layout />
<Dialogs />
