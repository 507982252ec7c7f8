<script lang="ts">
  import { status } from '../state/status.svelte.ts';

  interface Props {
    text: string;
    /** Tells this row's action from the others', where the row is not seen. */
    label: string;
    /** Whether the row is of an answer that is being replaced. */
    isStale?: boolean;
    act: () => unknown;
  }

  const { text, label, isStale = false, act }: Props = $props();
</script>

<td>
  <button class="link" aria-label={label} disabled={Boolean(status.job) || isStale} onclick={act}>
    {text}
  </button>
</td>
