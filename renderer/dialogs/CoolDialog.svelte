<script lang="ts">
  import { scaleToFit } from '../../core/io/drawing/drawing.ts';
  import { heatMapOf, scaleOver } from '../../core/io/drawing/heat-colours.ts';
  import { describeHandWork } from '../../core/model/design/hand-work.ts';
  import { formatCelsius } from '../../core/model/physical/heat.ts';
  import {
    type Analysed,
    type Remedy,
    limitRiseOf,
    riseOf,
  } from '../../core/model/results/analysis.ts';
  import { adviseCooling, handWorkLostTo } from '../../core/model/results/cooling.ts';
  import {
    formatChange,
    formatClockChange,
    formatWarming,
  } from '../../core/model/results/differences.ts';
  import { formatArea, formatTime } from '../../core/model/util/quantities.ts';
  import Change from '../ui/Change.svelte';
  import HeatScale from '../ui/HeatScale.svelte';
  import HeatThumbnail from '../ui/HeatThumbnail.svelte';
  import Dialog from './Dialog.svelte';

  const PICTURE = { width: 110, height: 64 };

  interface Props {
    given: { readonly present: Analysed; readonly remedies: readonly Remedy[] };
    close: (remedy?: Remedy) => void;
  }

  const { given, close }: Props = $props();
  const { present, remedies } = $derived(given);
  const all = $derived([present, ...remedies]);
  const was = $derived(present.analysis);
  const limitK = $derived(limitRiseOf(present.design));
  const { recommended, reason, dominatedBy } = $derived(adviseCooling(present, remedies));
  // All are drawn at one size and in one range of colours.
  const thermograms = $derived(all.map(({ analysis }) => analysis.thermogram));
  const dies = $derived(thermograms.map(({ die }) => die));
  const scale = $derived(scaleToFit(dies, PICTURE.width, PICTURE.height));
  const colours = $derived(scaleOver(thermograms));
  let chosen = $derived(recommended);

  /** The dialog gives the focus to its first field, and the arrow keys should start from the chosen one. */
  function focusChosen(table: HTMLElement): void {
    queueMicrotask(() => table.querySelector<HTMLElement>(':checked')?.focus());
  }
</script>

{#snippet picture({ design, analysis }: Analysed)}
  <td>
    <HeatThumbnail
      placement={design.placement}
      map={heatMapOf(analysis.thermogram, colours)}
      {scale}
    />
  </td>
{/snippet}

{#snippet broken({ analysis }: Analysed)}
  {#each analysis.brokenLimits as limit, index (index)}<p class="bad sentence">{limit}</p>{/each}
{/snippet}

{#snippet figures({ analysis }: Analysed)}
  <td>
    {formatCelsius(analysis.peakC, 1)}
    <p class="good" title="{formatChange(riseOf(was), riseOf(analysis)) || '100%'} of the rise">
      {formatWarming(was.peakC, analysis.peakC)}
    </p>
  </td>
  <td>
    {formatArea(analysis.areaUm2)}
    <p><Change before={was.areaUm2} after={analysis.areaUm2} /></p>
  </td>
  <td>
    {formatTime(analysis.clockNs)}
    <p><Change before={was.clockNs} after={analysis.clockNs} format={formatClockChange} /></p>
  </td>
{/snippet}

<Dialog
  title="Cool Down"
  width={820}
  dismiss={close}
  submit={() => chosen !== null && close(remedies[chosen])}
>
  <p class="advice" class:nothing={recommended === null} aria-label="Advice">{reason}</p>
  <div class="scroll">
    <table {@attach focusChosen}>
      <thead>
        <tr><th></th><th></th><th>Peak</th><th>Area</th><th>Clock</th></tr>
      </thead>
      <tbody>
        <tr>
          {@render picture(present)}
          <td class="name">As it is{@render broken(present)}</td>
          {@render figures(present)}
        </tr>
        {#each remedies as remedy, index (index)}
          {@const better = dominatedBy[index]}
          {@const lost = describeHandWork(handWorkLostTo(remedy, present))}
          <tr class:chosen={index === chosen} onclick={() => (chosen = index)}>
            {@render picture(remedy)}
            <td class="name">
              <label class="row" class:faint={better !== null}>
                <input
                  type="radio"
                  name="remedy"
                  checked={index === chosen}
                  onchange={() => (chosen = index)}
                />
                {remedy.name}
                {#if index === recommended}<b>Recommended</b>{/if}
              </label>
              {#if better !== null}
                <p class="faint">“{remedies[better].name}” does as well for less</p>
              {/if}
              {#if lost}<p class="hand">Does not keep {lost}</p>{/if}
              {@render broken(remedy)}
            </td>
            {@render figures(remedy)}
          </tr>
        {/each}
      </tbody>
    </table>
  </div>
  <div><HeatScale scale={colours} ambientC={was.thermogram.ambientC} {limitK} /></div>
  {#snippet buttons()}
    <button class="button primary" disabled={chosen === null}>Take This Design</button>
  {/snippet}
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
    white-space: nowrap;
  }

  tbody tr {
    border-top: 1px solid var(--line);
  }

  .name {
    width: 100%;
    text-align: left;
    white-space: normal;
  }

  .chosen {
    background: var(--accent-wash);
  }

  td p {
    font-size: 11px;
  }

  label ~ p {
    margin-left: 19px;
  }

  .sentence::first-letter {
    text-transform: uppercase;
  }

  .hand {
    color: var(--warn);
  }

  .advice {
    padding: 6px 10px;
    border-radius: 5px;
    background: var(--hover);
  }

  .nothing {
    background: var(--warn-wash);
  }

  b {
    padding: 0 7px;
    border-radius: 9px;
    background: var(--accent);
    color: var(--on-accent);
    font-size: 11px;
    font-weight: 600;
    white-space: nowrap;
  }
</style>
