<script lang="ts" generics="Tab extends string">
  let {
    tabs,
    shown = $bindable(),
    vertical = false,
    nameOf = String,
  }: {
    tabs: readonly Tab[];
    shown: Tab;
    vertical?: boolean;
    nameOf?: (tab: Tab) => string;
  } = $props();

  function onkeydown(event: KeyboardEvent & { currentTarget: HTMLElement }): void {
    const way = (vertical ? ['ArrowUp', 'ArrowDown'] : ['ArrowLeft', 'ArrowRight']).indexOf(
      event.key,
    );
    if (way < 0) return;
    const index = (tabs.indexOf(shown) + 2 * way - 1 + tabs.length) % tabs.length;
    shown = tabs[index];
    event.currentTarget.querySelectorAll('button')[index].focus();
  }
</script>

<div
  role="tablist"
  class:vertical
  aria-orientation={vertical ? 'vertical' : undefined}
  tabindex="-1"
  {onkeydown}
>
  {#each tabs as tab (tab)}
    <button
      role="tab"
      aria-selected={tab === shown}
      tabindex={tab === shown ? 0 : -1}
      onclick={() => (shown = tab)}
    >
      {nameOf(tab)}
    </button>
  {/each}
</div>

<style>
  div {
    display: flex;
    height: 100%;
    min-width: 0;
    overflow-x: auto;
    scrollbar-width: none;
  }

  button {
    padding: 0 6px;
    color: var(--faint);
    font-weight: 500;
  }

  button:hover,
  button[aria-selected='true'] {
    color: var(--text);
  }

  button[aria-selected='true'] {
    box-shadow: inset 0 -2px var(--accent);
  }

  .vertical {
    flex-direction: column;
  }

  .vertical button {
    padding: 4px 10px;
  }

  .vertical button[aria-selected='true'] {
    box-shadow: inset 2px 0 var(--accent);
  }
</style>
