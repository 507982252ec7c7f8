<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { status } from '../state/status.svelte.ts';
</script>

{#if status.notice}
  {@const { tone, text, actions = [] } = status.notice}
  <div class="notice {tone}" role={tone === 'problem' ? 'alert' : 'status'}>
    <span>{text}</span>
    {#each actions as { label, run }, index (index)}<button class="button" onclick={run}>
        {label}
      </button>{/each}
    {#if tone === 'problem'}
      <button class="quiet icon" aria-label="Dismiss" onclick={() => status.dismiss()}>
        <X size={14} />
      </button>
    {/if}
  </div>
{/if}

<style>
  .notice {
    position: absolute;
    top: 8px;
    left: 8px;
    display: flex;
    align-items: center;
    gap: 8px;
    max-width: calc(100% - 16px);
    padding: 5px 10px;
    border: 1px solid var(--line-strong);
    border-radius: 6px;
    background: var(--raised);
    overflow-wrap: anywhere;
    pointer-events: none;
  }

  .problem {
    padding-right: 4px;
    border-color: var(--bad);
    background: var(--bad-wash);
    pointer-events: auto;
    user-select: text;
  }
</style>
