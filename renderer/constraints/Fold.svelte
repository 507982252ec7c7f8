<script lang="ts" module>
  import { SvelteSet } from 'svelte/reactivity';

  /** A fold is found as it was left when its tab comes back. */
  const opened = new SvelteSet<string>();
</script>

<script lang="ts">
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    /** What is set inside it. */
    notes: readonly { readonly text: string; readonly isInvalid: boolean }[];
    children: Snippet;
  }

  const { title, notes, children }: Props = $props();
  let details = $state<HTMLDetailsElement>();

  /** The panel is low, so what unfolds would often be out of sight. A click opens it only after its handlers. */
  function showOnceOpen(): void {
    if (!details?.open) requestAnimationFrame(() => details?.scrollIntoView({ block: 'nearest' }));
  }
</script>

<details
  bind:this={details}
  bind:open={
    () => opened.has(title), (open) => void (open ? opened.add(title) : opened.delete(title))
  }
>
  <summary onclick={showOnceOpen}>
    <ChevronRight size={13} />
    <span class="title">{title}</span>
    {#each notes as { text, isInvalid }, index (index)}
      <span class="note clip" class:bad={isInvalid} title={text}>{text}</span>
    {/each}
  </summary>
  <div class="fields">{@render children()}</div>
</details>

<style>
  details {
    border-top: 1px solid var(--line);
  }

  summary {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 3px 4px;
    padding: 4px 12px 4px 26px;
    cursor: pointer;
  }

  summary:hover {
    background: var(--hover);
  }

  summary > :global(svg) {
    margin-left: -17px;
    color: var(--faint);
  }

  [open] > summary > :global(svg) {
    rotate: 90deg;
  }

  .title {
    margin-right: 4px;
    font-weight: 500;
  }

  .note {
    padding: 0 5px;
    border-radius: 4px;
    background: var(--accent-wash);
    font-size: 11px;
  }

  .note.bad {
    background: var(--bad-wash);
  }

  .fields {
    grid-template-columns: repeat(auto-fill, minmax(108px, 1fr));
    margin: 2px 12px 10px;
  }
</style>
