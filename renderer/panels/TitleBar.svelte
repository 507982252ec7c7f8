<script lang="ts">
  import GitCommitHorizontal from '@lucide/svelte/icons/git-commit-horizontal';
  import Redo2 from '@lucide/svelte/icons/redo-2';
  import Search from '@lucide/svelte/icons/search';
  import Undo2 from '@lucide/svelte/icons/undo-2';
  import { desktop } from '../host.ts';
  import icon from '../icon.svg';
  import { doc } from '../state/document.svelte.ts';
  import { status } from '../state/status.svelte.ts';
  import CommandButton from '../ui/CommandButton.svelte';
  import MenuBar from '../ui/MenuBar.svelte';
</script>

<header class="bar">
  <img src={icon} alt="Planform" width="18" height="18" />
  {#if !desktop}<MenuBar />{/if}
  <CommandButton id="undo" icon={Undo2} />
  <CommandButton id="redo" icon={Redo2} />
  <CommandButton id="palette" icon={Search} />
  <h1 class="grow clip" title={doc.path}>
    {doc.name}
    {#if doc.unsaved}<span class="faint">• unsaved</span>{/if}
  </h1>
  <div class="row actions">
    {#if status.job}
      <span class="faint">{status.job.stage}…</span>
      <progress aria-label="Progress" value={status.job.done}></progress>
      <CommandButton id="cancel" text="Cancel" look="button" />
    {:else}
      <CommandButton id="export" text="Export" look="button" />
      <CommandButton id="commit" text="Commit" icon={GitCommitHorizontal} look="button" />
      <CommandButton id="synthesise" text="Synthesise" look="button primary" />
    {/if}
  </div>
</header>

<style>
  header {
    height: 40px;
    padding: 0 10px 0 13px;
  }

  img {
    margin-right: 6px;
  }

  h1 {
    margin: 0 12px;
    font-size: 1rem;
    font-weight: 600;
    text-align: center;
  }

  h1 span {
    font-weight: 400;
  }

  .actions {
    flex: 0 0 400px;
    justify-content: end;
    white-space: nowrap;
  }

  progress {
    width: 120px;
    accent-color: var(--accent);
  }
</style>
