<script lang="ts" generics="T">
  import type { Snippet } from 'svelte';
  import Empty from '../ui/Empty.svelte';
  import Refused from './Refused.svelte';
  import type { Answer } from './answer.svelte.ts';

  const { answer, children }: { answer: Answer<T>; children: Snippet<[T]> } = $props();
</script>

{#if answer.value !== undefined}
  <div class="answer" aria-busy={answer.isPending}>{@render children(answer.value)}</div>
{:else if answer.problem}
  <Refused problem={answer.problem} />
{:else}
  <Empty text="Estimating…" />
{/if}

<style>
  .answer {
    display: flex;
    flex: 1;
    min-width: 0;
    min-height: 0;
  }

  .answer[aria-busy='true'] {
    opacity: 0.55;
    transition: opacity 0s 0.3s;
  }
</style>
