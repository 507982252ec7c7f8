<!-- Keeps a fault in one part of the window from stopping the rest. -->
<script lang="ts">
  import { type Snippet, untrack } from 'svelte';
  import { toProblem } from '../../core/model/util/errors.ts';
  import { doc } from '../state/document.svelte.ts';

  interface Props {
    /** What it holds, as the subject of a sentence. */
    name: string;
    /** Goes round the message, where the part has no place of its own in the layout. */
    frame?: Snippet<[message: Snippet]>;
    children: Snippet;
  }

  const { name, frame, children }: Props = $props();

  /** What a part could not show may be gone after an edit or an undo. */
  function retryOnChange(retry: () => void): () => void {
    const failedOn = untrack(() => doc.project);
    return () => void (doc.project !== failedOn && queueMicrotask(retry));
  }
</script>

<svelte:boundary onerror={(error) => console.error(error)}>
  {@render children()}
  {#snippet failed(error, retry)}
    {#snippet message()}
      <div role="alert" {@attach retryOnChange(retry)}>
        <p>{name} could not be shown, through a fault in Planform.</p>
        <p>Your work is unharmed, and can be saved.</p>
        <p class="faint detail">{toProblem(error).message}</p>
        <button type="button" class="button" onclick={retry}>Try again</button>
      </div>
    {/snippet}
    {#if frame}{@render frame(message)}{:else}{@render message()}{/if}
  {/snippet}
</svelte:boundary>

<style>
  div {
    display: grid;
    flex: 1;
    place-content: safe center;
    justify-items: center;
    gap: 4px;
    min-height: 0;
    padding: 10px;
    overflow: auto;
    text-align: center;
  }

  .detail {
    font: 11px var(--mono);
    overflow-wrap: anywhere;
    user-select: text;
  }
</style>
