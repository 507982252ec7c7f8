<script lang="ts">
  import Code from '@lucide/svelte/icons/code';
  import GitCommitHorizontal from '@lucide/svelte/icons/git-commit-horizontal';
  import Maximize2 from '@lucide/svelte/icons/maximize-2';
  import Minimize2 from '@lucide/svelte/icons/minimize-2';
  import PanelBottom from '@lucide/svelte/icons/panel-bottom';
  import PanelRight from '@lucide/svelte/icons/panel-right';
  import Redo2 from '@lucide/svelte/icons/redo-2';
  import Search from '@lucide/svelte/icons/search';
  import SlidersHorizontal from '@lucide/svelte/icons/sliders-horizontal';
  import Undo2 from '@lucide/svelte/icons/undo-2';
  import { desktop } from '../host.ts';
  import icon from '../icon.svg';
  import { doc } from '../state/document.svelte.ts';
  import { status } from '../state/status.svelte.ts';
  import { view } from '../state/view.svelte.ts';
  import CommandButton from '../ui/CommandButton.svelte';
  import MenuBar from '../ui/MenuBar.svelte';
</script>

<header class="bar">
  <img src={icon} alt="Planform" width="18" height="18" />
  {#if !desktop}<MenuBar />{/if}
  <CommandButton id="undo" icon={Undo2} />
  <CommandButton id="redo" icon={Redo2} />
  <CommandButton id="palette" icon={Search} />
  <div class="row panels" role="group" aria-label="Panels">
    <CommandButton id="panel source" icon={Code} />
    <CommandButton id="panel setup" icon={SlidersHorizontal} />
    <CommandButton id="panel lower" icon={PanelBottom} />
    <CommandButton id="panel inspector" icon={PanelRight} />
    <CommandButton id="maximise" icon={view.maximised ? Minimize2 : Maximize2} />
  </div>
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
      <div class="row reworks">
        <CommandButton
          id="replace"
          text="Re-place"
          hint="Floorplan again, keeping the schedule and the locks"
        />
        <CommandButton
          id="reschedule"
          text="Reschedule"
          hint="Schedule and bind again for this floorplan"
        />
        <CommandButton
          id="cool"
          text="Cool down"
          hint="Find cooler versions of this design, with their price"
        />
      </div>
      <CommandButton id="export" text="Export" look="button" />
      <CommandButton id="commit" text="Commit" icon={GitCommitHorizontal} look="button" />
      <CommandButton id="synthesise" text="Synthesise" look="button primary" />
    {/if}
  </div>
</header>

<style>
  header {
    height: var(--title-height);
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

  .panels {
    flex: none;
    gap: 0;
    margin-left: 4px;
    padding-left: 6px;
    border-left: 1px solid var(--line-strong);
  }

  /* Most of them are on, so it is those that are off that stand out. */
  .panels :global([aria-pressed='true']:not(:hover)) {
    background: none;
    color: inherit;
  }

  .panels :global([aria-pressed='false']:not(:last-child)) {
    opacity: 0.45;
  }

  .reworks {
    gap: 0;
  }

  @media (width < 1100px) {
    .reworks {
      display: none;
    }
  }

  .actions {
    flex: 0 0 auto;
    min-width: min(510px, 35vw);
    justify-content: end;
    white-space: nowrap;
  }

  progress {
    width: 120px;
    accent-color: var(--accent);
  }
</style>
