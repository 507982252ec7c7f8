<script lang="ts">
  import type { Problem } from '../../core/model/util/errors.ts';
  import { status } from '../state/status.svelte.ts';

  /** For a view that follows the project, and so asks again by itself once a fix is applied. */
  const { problem }: { problem: Problem } = $props();
  const actions = $derived(status.fixesFor(problem));
</script>

{#if actions.length > 0}
  <div>
    {#each actions as { label, run }, index (index)}
      <button class="button" onclick={() => run()}>{label}</button>
    {/each}
  </div>
{/if}

<style>
  div {
    display: flex;
    flex-wrap: wrap;
    gap: 6px;
    padding: 0 14px 8px;
  }
</style>
