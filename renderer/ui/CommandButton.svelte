<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import { showKeys } from '../actions/keys.ts';
  import { commands } from '../actions/table.svelte.ts';
  import Menu from './Menu.svelte';

  interface Props {
    id: string;
    icon?: LucideIcon;
    text?: string;
    hint?: string;
    look?: string;
    /** Where its menu opens. */
    side?: 'below' | 'right';
  }

  const { id, icon: Icon, text, hint, look = 'quiet', side = 'below' }: Props = $props();
  const { label, keys, enabled, checked, items } = $derived(commands.get(id));
  let menuAt = $state.raw<{ x: number; y: number }>();

  function onclick({ currentTarget }: { currentTarget: HTMLElement }): void {
    if (!items) return void commands.run(id);
    const { left, right, top, bottom } = currentTarget.getBoundingClientRect();
    const at = side === 'below' ? { x: left, y: bottom + 3 } : { x: right + 3, y: top };
    menuAt = menuAt ? undefined : at;
  }
</script>

{#if label !== undefined}
  <button
    class={[look, !text && 'icon']}
    title="{hint ?? label}{keys ? ` (${showKeys(keys)})` : ''}"
    aria-label={text ?? label}
    aria-pressed={checked}
    aria-expanded={items && menuAt !== undefined}
    disabled={enabled === false}
    {onclick}
  >
    {#if Icon}<Icon size={15} />{/if}{text}
  </button>
{/if}
{#if items && menuAt}<Menu {items} at={menuAt} close={() => (menuAt = undefined)} />{/if}
