<script lang="ts">
  import type { BusPlan } from '../../core/model/bus.ts';
  import { valueHues } from '../../core/model/bus-tracks.ts';
  import type { Design } from '../../core/model/design.ts';
  import Occupancy from './Occupancy.svelte';
  import Sticks from './Sticks.svelte';

  const { design, plan }: { design: Design; plan: BusPlan } = $props();
  const hues = $derived(valueHues(plan));
</script>

<div class="halves">
  <Occupancy {plan} {hues} steps={design.schedule.steps} />
  <Sticks {design} {plan} {hues} />
</div>

<style>
  .halves {
    display: grid;
    flex: 1;
    grid-template: minmax(0, 1fr) / minmax(0, 1fr) minmax(0, 1fr);
    min-height: 0;
  }
</style>
