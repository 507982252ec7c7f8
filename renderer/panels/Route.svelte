<script lang="ts">
  import { type BusPlan, describeDeferral } from '../../core/model/bus.ts';

  const { plan, value }: { plan: BusPlan; value: string } = $props();
  const deferrals = $derived(plan.deferrals.filter(({ operation }) => operation === value));
  const transfers = $derived(plan.transfers.filter((transfer) => transfer.value === value));
</script>

{#if deferrals.length > 0}
  <h3>Deferred</h3>
  <ul aria-label="Deferrals">
    {#each deferrals as deferral (deferral.step)}<li>{describeDeferral(plan, deferral)}.</li>{/each}
  </ul>
{/if}
{#if transfers.length > 0}
  <h3>Route</h3>
  <ul aria-label="Route">
    {#each transfers as { step, phase, bus, from, to }, index (index)}
      <li>
        <span class="faint">{step} {phase}, bus {bus}:</span>
        {plan.blocks[from]} → {to.map((block) => plan.blocks[block]).join(', ')}
      </li>
    {/each}
  </ul>
{/if}
