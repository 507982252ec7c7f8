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
  }

  const { id, icon: Icon, text, hint, look = 'quiet' }: Props = $props();
  const { label, keys, enabled, checked, items } = $derived(commands.get(id));
  let menuAt = $state.raw<{ x: number; y: number }>();

  function onclick({ currentTarget }: { currentTarget: HTMLElement }): void {
    if (!items) return commands.run(id);
    const { left, bottom } = currentTarget.getBoundingClientRect();
    menuAt = menuAt ? undefined : { x: left, y: bottom + 3 };
  }
</script>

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
{#if items && menuAt}<Menu {items} at={menuAt} close={() => (menuAt = undefined)} />{/if}
