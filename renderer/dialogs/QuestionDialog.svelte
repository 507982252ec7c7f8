<script lang="ts">
  import type { Question } from '../state/dialogs.svelte.ts';
  import Dialog from './Dialog.svelte';

  const { given, close }: { given: Question; close: (answer?: string) => void } = $props();
</script>

<Dialog title={given.title} dismiss={close}>
  <p>{given.text}</p>
  {#snippet buttons()}
    {#each given.answers.toReversed() as answer (answer)}
      <button
        type="button"
        class={['button', answer === given.answers[0] && 'primary']}
        onclick={() => close(answer)}
      >
        {answer}
      </button>
    {/each}
  {/snippet}
</Dialog>
