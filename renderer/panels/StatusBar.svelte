<!-- What the window has to say goes here, where it neither covers the die nor moves it. -->
<script lang="ts">
  import { doc } from '../state/document.svelte.ts';
  import { status } from '../state/status.svelte.ts';
  import CommandButton from '../ui/CommandButton.svelte';
  import Notice from '../ui/Notice.svelte';

  /** Whether more lines can be had at no cost to the floorplan. */
  const { mayGrow }: { mayGrow: boolean } = $props();
</script>

<footer>
  {#if status.notice}
    {#key status.notice}
      <Notice notice={status.notice} lines={mayGrow ? 3 : 1} dismiss={() => status.dismiss()} />
    {/key}
  {:else}
    <p class="row grow faint">
      <CommandButton id="shortcuts" text="Press ? for the keys and the mouse" look="" />
    </p>
  {/if}
  {#if doc.stale.length > 0}
    <p class="stale row" role="status">
      This design is out of date: the {doc.stale.join(' and the ')} changed.
      <CommandButton id="synthesise" text="Synthesise again" look="link" />
    </p>
  {/if}
</footer>

<style>
  footer {
    display: flex;
    min-height: 29px;
    border-top: 1px solid var(--line);
    background: var(--chrome);
  }

  p {
    padding: 0 14px;
    white-space: nowrap;
  }

  .stale {
    flex: none;
    background: var(--warn-wash);
  }
</style>
