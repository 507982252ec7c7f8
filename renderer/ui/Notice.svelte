<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import type { Notice } from '../state/status.svelte.ts';

  interface Props {
    notice: Notice;
    /** How many it may fill until the user asks for the rest. */
    lines: number;
    dismiss?: () => void;
  }

  const { notice, lines, dismiss }: Props = $props();
  const { tone, text, actions = [] } = $derived(notice);
  let isUnfolded = $state(false);
  let [shownPx, wholePx] = $state([0, 0]);
</script>

<div class="notice row grow {tone}" role={tone === 'problem' ? 'alert' : 'status'}>
  <div
    class="text"
    style:max-height={isUnfolded ? '40vh' : `${lines}lh`}
    style:overflow-y={isUnfolded ? 'auto' : 'hidden'}
    bind:clientHeight={shownPx}
  >
    <p bind:clientHeight={wholePx}>{text}</p>
  </div>
  {#if isUnfolded || wholePx > shownPx + 1}
    <button class="link" onclick={() => (isUnfolded = !isUnfolded)}>
      {isUnfolded ? 'Show less' : 'Show all'}
    </button>
  {/if}
  {#each actions as { label, run }, index (index)}
    <button class="button" onclick={() => run()}>{label}</button>
  {/each}
  {#if dismiss && (tone === 'problem' || actions.length > 0)}
    <button class="quiet icon" aria-label="Dismiss" onclick={dismiss}><X size={14} /></button>
  {/if}
</div>

<style>
  .notice {
    gap: 8px;
    padding: 3px 6px 3px 14px;
    background: var(--accent-wash);
    box-shadow: inset 3px 0 var(--accent);
  }

  .problem {
    background: var(--bad-wash);
    box-shadow: inset 3px 0 var(--bad);
  }

  .text {
    overflow-wrap: anywhere;
    white-space: pre-line;
    user-select: text;
  }

  button {
    flex: none;
    height: 22px;
  }

  .icon {
    margin-left: auto;
  }
</style>
