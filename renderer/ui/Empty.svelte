<script lang="ts">
  import type { Snippet } from 'svelte';

  const { title, text, children }: { title?: string; text: string; children?: Snippet } = $props();
</script>

<div class="empty">
  {#if title}<h2>{title}</h2>{/if}
  <p class="faint">{text}</p>
  {@render children?.()}
</div>

<style>
  .empty {
    display: flex;
    flex: 1;
    flex-direction: column;
    align-items: center;
    justify-content: center;
    gap: 10px;
    padding: 16px;
    text-align: center;
  }

  h2 {
    font-size: 15px;
  }

  p {
    max-width: 340px;
  }
</style>
