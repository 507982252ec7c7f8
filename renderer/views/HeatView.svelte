<script lang="ts">
  import type { AnyDesign } from '../../core/model/design/design.ts';
  import { formatCelsius, formatKelvin } from '../../core/model/physical/heat.ts';
  import { areaOf } from '../../core/model/physical/placement.ts';
  import { type AnyAnalysis, riseOf } from '../../core/model/results/analysis.ts';
  import { lookup } from '../../core/model/util/collections.ts';
  import { formatPower } from '../../core/model/util/quantities.ts';
  import { doc } from '../state/document.svelte.ts';
  import { focus } from '../state/focus.svelte.ts';
  import Empty from '../ui/Empty.svelte';
  import Warming from './Warming.svelte';

  const MOST_ROWS = 200;
  const UM2_PER_MM2 = 1e6;

  const { design, analysis }: { design: AnyDesign; analysis: AnyAnalysis } = $props();
  const hottest = $derived(
    analysis.modules.toSorted((a, b) => b.temperatureC - a.temperatureC).slice(0, MOST_ROWS),
  );
  const riseK = $derived(riseOf(analysis));
</script>

{#if analysis.powerW === 0}
  <Empty
    title="No power, so no heat"
    text="Select a {doc.blockPlan
      ? 'block'
      : 'module'} and type its power in the inspector{doc.blockPlan
      ? ', or open a .ptrace or .p file that names the blocks'
      : ''}."
  />
{:else}
  <div class="halves">
    <div class="scroll">
      <table class="listing" aria-label="Temperatures">
        <thead>
          <tr>
            <th>{analysis.modules.length > MOST_ROWS ? `Hottest ${MOST_ROWS}` : 'Module'}</th><th>
              Power
            </th><th>Per mm²</th><th>Rise</th><th>Temperature</th>
          </tr>
        </thead>
        <tbody>
          {#each hottest as { id, powerW, temperatureC } (id)}
            <tr class:marked={focus.marked.includes(id)} onclick={() => focus.select([id])}>
              <td><button>{id}</button></td>
              <td>{formatPower(powerW)}</td>
              <td>{formatPower((UM2_PER_MM2 * powerW) / areaOf(lookup(doc.placed, id)))}</td>
              <td>{formatKelvin(temperatureC - analysis.thermogram.ambientC, riseK)}</td>
              <td class:bad={temperatureC > (design.constraints.maxTempC ?? Infinity)}>
                {formatCelsius(temperatureC, riseK)}
              </td>
            </tr>
          {/each}
        </tbody>
      </table>
    </div>
    <Warming {design} />
  </div>
{/if}

<style>
  .halves {
    display: grid;
    flex: 1;
    grid-template: minmax(0, 1fr) / minmax(max-content, 1fr) minmax(0, 1fr);
    min-height: 0;
  }

  th,
  td {
    padding: 2px 8px;
    text-align: right;
    white-space: nowrap;
  }

  :is(th, td):first-child {
    text-align: left;
  }

  .marked {
    background: var(--accent-wash);
  }
</style>
