<script lang="ts" module>
  // It stays as it was left while other tabs are shown.
  let showsSticks = $state(false);
</script>

<script lang="ts">
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import { busesDownward, valueHues } from '../../core/io/drawing/bus-tracks.ts';
  import { type TransferPlan, isRowOfBlocks } from '../../core/model/design/bus.ts';
  import type { Design } from '../../core/model/design/design.ts';
  import { doc } from '../state/document.svelte.ts';
  import Occupancy from './Occupancy.svelte';
  import Sticks from './Sticks.svelte';

  const { design, plan }: { design: Design; plan: TransferPlan } = $props();
  const hues = $derived(valueHues(plan));
  const order = $derived(busesDownward(plan, doc.placed));
  const Chevron = $derived(showsSticks ? ChevronRight : ChevronLeft);
</script>

<div class="parts">
  <Occupancy {plan} {hues} {order} schedule={design.schedule} />
  {#if isRowOfBlocks(plan)}
    <button aria-expanded={showsSticks} onclick={() => (showsSticks = !showsSticks)}>
      <Chevron size={13} />Stick diagram
    </button>
    {#if showsSticks}<Sticks {design} {plan} {hues} {order} />{/if}
  {/if}
</div>

<style>
  .parts {
    display: flex;
    flex: 1;
    min-height: 0;
  }

  button {
    flex: none;
    width: 22px;
    padding-top: 10px;
    border-left: 1px solid var(--line);
    background: var(--chrome);
    color: var(--faint);
    font-size: 11px;
    writing-mode: vertical-rl;
  }

  button:hover {
    color: var(--accent);
  }
</style>
