<script lang="ts">
  import { commands } from '../actions/table.svelte.ts';
  import Menu from './Menu.svelte';

  let bar: HTMLElement;
  let open = $state<number>();

  const titles = (): HTMLElement[] => [...bar.querySelectorAll<HTMLElement>(':scope > button')];

  function onkeydown(event: KeyboardEvent): void {
    const turn = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const all = titles();
    const index = open ?? all.indexOf(event.target as HTMLElement);
    if (event.key === 'ArrowDown') open = index;
    if (turn === undefined) return;
    const next = (index + turn + all.length) % all.length;
    all[next].focus();
    if (open !== undefined) open = next;
  }
</script>

<svelte:window
  onkeydown={(event) => {
    if (event.key !== 'F10') return;
    event.preventDefault();
    titles()[0].focus();
  }}
/>

<div class="row" role="menubar" tabindex="-1" bind:this={bar} {onkeydown}>
  {#each commands.menus as { label, items = [] }, index (label)}
    <button
      class="quiet"
      role="menuitem"
      aria-haspopup="menu"
      aria-expanded={open === index}
      onclick={() => (open = open === index ? undefined : index)}
      onpointerenter={() => open !== undefined && (open = index)}
    >
      {label}
    </button>
    {#if open === index}
      {@const { left, bottom } = titles()[index].getBoundingClientRect()}
      <Menu {items} at={{ x: left, y: bottom + 3 }} close={() => (open = undefined)} />
    {/if}
  {/each}
</div>

<style>
  .row {
    flex: none;
    gap: 0;
  }
</style>
