<script lang="ts">
  import {
    type TransferPlan,
    busName,
    describeDeferral,
    describeRoute,
  } from '../../core/model/design/bus.ts';
  import { names } from '../state/names.svelte.ts';

  const { plan, value }: { plan: TransferPlan; value: string } = $props();
  const deferrals = $derived(plan.deferrals.filter(({ operation }) => operation === value));
  const transfers = $derived(plan.transfers.filter((transfer) => transfer.value === value));
</script>

{#if deferrals.length > 0}
  <h3>Deferred</h3>
  <ul aria-label="Deferrals">
    {#each deferrals as deferral, index (index)}<li>
        {describeDeferral(plan, deferral, names.brief)}.
      </li>{/each}
  </ul>
{/if}
{#if transfers.length > 0}
  <h3>Route</h3>
  <ul aria-label="Route">
    {#each transfers as transfer, index (index)}
      {@const { step, phase, bus, move } = transfer}
      <li>
        <span class="faint">
          {move ? `Step ${step}` : `${step} ${phase}`}, {busName(plan, bus)}:
        </span>
        {describeRoute(plan, transfer)}
      </li>
    {/each}
  </ul>
{/if}
