<script lang="ts">
  import type { Inputs } from '../../core/model/settings/settings.ts';
  import { doc } from '../state/document.svelte.ts';
  import { EXPLORE_TABS, exploring } from '../state/exploring.svelte.ts';
  import Empty from '../ui/Empty.svelte';
  import Tabs from '../ui/Tabs.svelte';
  import Clocks from './Clocks.svelte';
  import Delays from './Delays.svelte';
  import Memories from './Memories.svelte';
  import Stages from './Stages.svelte';
  import TradeOff from './TradeOff.svelte';
  import WhatIf from './WhatIf.svelte';

  const { inputs }: { inputs: Inputs } = $props();
</script>

<div class="panes">
  <nav><Tabs tabs={EXPLORE_TABS} bind:shown={exploring.tab} vertical /></nav>
  <div class="view">
    {#if exploring.tab === 'Trade-off'}
      <TradeOff inputs={exploring.swept ?? inputs} />
    {:else if exploring.tab === 'What if'}
      <WhatIf {inputs} />
    {:else if exploring.tab === 'Clock'}
      <Clocks {inputs} />
    {:else if exploring.tab === 'Stages'}
      <Stages {inputs} />
    {:else if exploring.tab === 'Memories'}
      <Memories {inputs} />
    {:else if doc.design}
      <Delays design={doc.design} />
    {:else}
      <Empty text="How a design’s units could start runs more often. It appears after synthesis." />
    {/if}
  </div>
</div>

<style>
  nav {
    flex: none;
    padding: 4px 0;
  }

  .view {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-width: 0;
  }

  .view :global(.controls) {
    display: flex;
    flex: none;
    flex-wrap: wrap;
    align-items: end;
    gap: 0 8px;
    padding: 4px 10px 6px;
  }

  .view :global(.controls > label:not(.row)) {
    flex: 0 1 84px;
  }

  /* On a line of its own, so that it moves no button from under a click. */
  .view :global(.controls > [role='alert']) {
    flex-basis: 100%;
    order: 1;
  }

  .view :global(.controls > :is(p, label.row)) {
    min-height: 25px;
    align-content: center;
  }
</style>
