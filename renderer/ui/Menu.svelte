<script lang="ts">
  import { onMount } from 'svelte';
  import type { Command } from '../actions/menus/command.ts';
  import MenuList from './MenuList.svelte';

  const {
    items,
    at,
    close,
  }: { items: readonly Command[]; at: { x: number; y: number }; close: () => void } = $props();
  let root: HTMLElement;
  const opener = document.activeElement;

  onMount(() => root.querySelector<HTMLElement>('[role=menu]')?.focus());

  function leave(): void {
    if (opener instanceof HTMLElement) opener.focus();
    close();
  }

  function choose({ run }: Command): void {
    leave();
    run?.();
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.key !== 'Escape' && event.key !== 'Tab') return;
    event.preventDefault();
    event.stopPropagation();
    leave();
  }

  /** The button that opened the menu closes it by itself. */
  function onpointerdown({ target }: PointerEvent): void {
    if (
      target instanceof Element &&
      !root.contains(target) &&
      !target.closest('[aria-expanded=true]')
    )
      close();
  }
</script>

<svelte:window onpointerdowncapture={onpointerdown} onkeydowncapture={onkeydown} onblur={close} />

<div bind:this={root} style:display="contents"><MenuList {items} {at} {choose} /></div>
