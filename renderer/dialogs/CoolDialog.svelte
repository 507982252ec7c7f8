<script lang="ts">
  import { type Analysed, REMEDIES, type Remedy, riseOf } from '../../core/model/analysis.ts';
  import { greatest } from '../../core/model/collections.ts';
  import { heatMapOf } from '../../core/model/heat-colours.ts';
  import { formatCelsius } from '../../core/model/heat.ts';
  import { formatArea, formatTime } from '../../core/model/quantities.ts';
  import Change from '../ui/Change.svelte';
  import HeatThumbnail from '../ui/HeatThumbnail.svelte';
  import Dialog from './Dialog.svelte';

  const PICTURE = { width: 110, height: 66 };

  interface Props {
    given: { readonly present: Analysed; readonly remedies: readonly Remedy[] };
    close: (remedy?: Remedy) => void;
  }

  const { given, close }: Props = $props();
  const { present, remedies } = $derived(given);
  const all = $derived([present, ...remedies]);
  const { ambientC } = $derived(present.analysis.thermogram);
  // All are drawn at one size and in one range of colours.
  const scale = $derived(
    1 /
      greatest(
        all,
        ({
          design: {
            placement: { die },
          },
        }) => Math.max(die.widthUm / PICTURE.width, die.heightUm / PICTURE.height),
      ),
  );
  let picked = $state<number>();
  const chosen = $derived(
    picked ??
      Math.max(
        0,
        remedies.findIndex(({ analysis }) => analysis.brokenLimits.length === 0),
      ),
  );
</script>

<Dialog title="Cool Down" width={760} dismiss={close} submit={() => close(remedies[chosen])}>
  <div class="scroll">
    <table>
      <thead>
        <tr><th></th><th></th><th>Peak, and its rise</th><th>Area</th><th>Clock</th></tr>
      </thead>
      <tbody>
        {#each all as { design, analysis }, row (row)}
          <tr class:chosen={row - 1 === chosen} onclick={() => row > 0 && (picked = row - 1)}>
            <td>
              <HeatThumbnail
                placement={design.placement}
                map={{
                  ...heatMapOf(analysis.thermogram),
                  least: ambientC,
                  most: present.analysis.peakC,
                }}
                {scale}
              />
            </td>
            <td class="name">
              {#if row === 0}As it is{:else}
                <label class="row">
                  <input
                    type="radio"
                    name="remedy"
                    checked={row - 1 === chosen}
                    onchange={() => (picked = row - 1)}
                  />
                  {REMEDIES[remedies[row - 1].kind]}
                </label>
              {/if}
              {#each analysis.brokenLimits as limit (limit)}<p class="bad">{limit}</p>{/each}
            </td>
            <td>
              {formatCelsius(analysis.peakC, riseOf(present.analysis))}
              <p><Change before={riseOf(present.analysis)} after={riseOf(analysis)} /></p>
            </td>
            <td>
              {formatArea(analysis.areaUm2)}
              <p><Change before={present.analysis.areaUm2} after={analysis.areaUm2} /></p>
            </td>
            <td>
              {formatTime(analysis.clockNs)}
              <p><Change before={present.analysis.clockNs} after={analysis.clockNs} /></p>
            </td>
          </tr>
        {/each}
      </tbody>
    </table>
  </div>
  {#snippet buttons()}<button class="button primary">Take This Design</button>{/snippet}
</Dialog>

<style>
  .scroll {
    flex: auto;
  }

  table {
    width: 100%;
  }

  th,
  td {
    padding: 4px 8px;
    text-align: right;
  }

  tbody tr {
    border-top: 1px solid var(--line);
  }

  .name {
    text-align: left;
  }

  .chosen {
    background: var(--accent-wash);
  }

  p {
    font-size: 11px;
  }
</style>
