<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import { tick } from 'svelte';
  import { showKeys } from '../actions/keys.ts';
  import type { Command } from '../actions/menus/command.ts';
  import MenuList from './MenuList.svelte';

  interface Props {
    items: readonly Command[];
    at: { x: number; y: number };
    choose: (command: Command) => void;
    /** Leaves a submenu for its parent. */
    back?: () => void;
  }

  const { items, at, choose, back }: Props = $props();
  let list: HTMLElement;
  let [width, height] = $state([0, 0]);
  let submenu = $state.raw<{ items: readonly Command[]; opener: HTMLElement }>();

  const buttons = (): HTMLElement[] => [
    ...list.querySelectorAll<HTMLElement>(':scope > button:enabled'),
  ];

  function point({ items: inner, enabled }: Command, opener: HTMLElement): void {
    opener.focus();
    submenu = inner && enabled !== false ? { items: inner, opener } : undefined;
  }

  async function enter(item: Command, opener: HTMLElement): Promise<void> {
    if (!item.items) return choose(item);
    point(item, opener);
    await tick();
    list.querySelector<HTMLElement>('[role=menu] > button:enabled:not(:scope > *)')?.focus();
  }

  function onkeydown(event: KeyboardEvent): void {
    const all = buttons();
    const index = all.indexOf(event.target as HTMLElement);
    const opensSubmenu = all[index]?.ariaHasPopup === 'menu';
    if (event.key === 'ArrowDown') all.at((index + 1) % all.length)?.focus();
    else if (event.key === 'ArrowUp') all.at(Math.max(index, 0) - 1)?.focus();
    else if (event.key === 'ArrowRight' && opensSubmenu) all[index].click();
    else if (event.key === 'ArrowLeft' && back) back();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  function leaveSubmenu(): void {
    submenu?.opener.focus();
    submenu = undefined;
  }
</script>

<div
  role="menu"
  tabindex="-1"
  style:left="{Math.max(4, Math.min(at.x, innerWidth - width - 4))}px"
  style:top="{Math.max(4, Math.min(at.y, innerHeight - height - 4))}px"
  bind:this={list}
  bind:offsetWidth={width}
  bind:offsetHeight={height}
  {onkeydown}
>
  {#each items as item, index (index)}
    {#if item.label === undefined}
      <hr />
    {:else}
      <button
        role={item.checked === undefined ? 'menuitem' : 'menuitemcheckbox'}
        aria-checked={item.checked}
        aria-haspopup={item.items && 'menu'}
        disabled={item.enabled === false}
        onpointerenter={({ currentTarget }) => point(item, currentTarget)}
        onclick={({ currentTarget }) => enter(item, currentTarget)}
      >
        <span class="tick">
          {#if item.checked}<Check size={13} />{/if}
        </span>
        <span class="grow clip">{item.label}</span>
        {#if item.keys}<span class="faint keys" aria-hidden="true">{showKeys(item.keys)}</span>{/if}
        {#if item.items}<ChevronRight size={13} />{/if}
      </button>
    {/if}
  {/each}
  {#if submenu}
    {@const { right, top } = submenu.opener.getBoundingClientRect()}
    <MenuList
      items={submenu.items}
      at={{ x: right + 2, y: top - 5 }}
      {choose}
      back={leaveSubmenu}
    />
  {/if}
</div>

<style>
  div {
    position: fixed;
    z-index: 20;
    display: flex;
    flex-direction: column;
    width: max-content;
    min-width: 170px;
    max-width: 560px;
    padding: 4px;
    border: 1px solid var(--line);
    border-radius: 7px;
    outline: none;
    background: var(--raised);
    box-shadow: var(--shadow);
  }

  button {
    height: 25px;
    padding: 0 8px 0 4px;
    border-radius: 4px;
    text-align: left;
  }

  button:focus {
    outline: none;
    background: var(--accent-wash);
  }

  .tick {
    display: flex;
    flex: 0 0 14px;
  }

  .keys {
    margin-left: 20px;
  }

  hr {
    margin: 4px 0;
    border: 0;
    border-top: 1px solid var(--line);
  }
</style>
