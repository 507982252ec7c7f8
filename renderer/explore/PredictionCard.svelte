<script lang="ts">
  import { STYLE_COLOURS } from '../../core/io/drawing/chart.ts';
  import { describeUnits } from '../../core/model/results/exploration.ts';
  import { type Needs, type Prediction, suitability } from '../../core/model/results/prediction.ts';
  import { inWindowWords } from '../../core/model/settings/setting-words.ts';
  import { RANGES } from '../../core/model/settings/settings.ts';
  import { formatArea } from '../../core/model/util/quantities.ts';
  import { exploring } from '../state/exploring.svelte.ts';
  import NumberField from '../ui/NumberField.svelte';

  const NEEDS = [
    ['maxLatencyNs', 'Latency', 'The most, in ns', RANGES.clockNs],
    ['maxIntervalNs', 'Interval', 'The most from one run to the next, in ns', RANGES.clockNs],
    ['maxAreaUm2', 'Area', 'The largest die, in µm²', RANGES.maxAreaUm2],
  ] as const;

  const { prediction }: { prediction: Prediction | undefined } = $props();
  const need = (change: Needs): void => void (exploring.needs = { ...exploring.needs, ...change });
  const isAsked = $derived(Object.values(exploring.needs).some((limit) => limit !== undefined));
</script>

<div class="fields">
  {#each NEEDS as [key, label, hint, range] (key)}
    <NumberField
      label="{label} ≤"
      {hint}
      {range}
      placeholder="any"
      value={exploring.needs[key]}
      set={(value) => need({ [key]: value })}
      clear={() => need({ [key]: undefined })}
    />
  {/each}
</div>
{#each prediction ? suitability(prediction, exploring.needs) : [] as { style, verdict, outline }, index (index)}
  <p class="row" title={outline ? describeUnits(outline.units) : undefined}>
    <span class="swatch" style:background={STYLE_COLOURS[style]}></span>
    <span>
      {style}{isAsked
        ? `: ${outline ? `about ${formatArea(outline.estimate.areaUm2)}` : verdict}`
        : ''}
    </span>
  </p>
{/each}
{#each prediction?.notes ?? [] as note (note)}<p class="faint">{inWindowWords(note)}.</p>{/each}
<p class="faint">
  Solid lines are bounds, and dashed ones estimates. Filled dots are on the Pareto front; click one
  to open it.
</p>

<style>
  .fields {
    grid-template-columns: repeat(3, 1fr);
    margin-bottom: 4px;
  }

  .faint {
    margin-top: 2px;
    font-size: 11px;
  }
</style>
