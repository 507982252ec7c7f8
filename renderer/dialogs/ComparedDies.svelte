<script lang="ts">
  import { scaleToFit } from '../../core/io/drawing/drawing.ts';
  import {
    UNSHARED_COLOUR,
    cornerOf,
    differenceMap,
    heatMapOf,
    scaleOver,
  } from '../../core/io/drawing/heat-colours.ts';
  import { type AnyAnalysed, limitRiseOf } from '../../core/model/results/analysis.ts';
  import { formatWarming } from '../../core/model/results/differences.ts';
  import { indexBy, unique } from '../../core/model/util/collections.ts';
  import HeatScale from '../ui/HeatScale.svelte';
  import HeatThumbnail from '../ui/HeatThumbnail.svelte';
  import Peak from '../ui/Peak.svelte';
  import Thumbnail from '../ui/Thumbnail.svelte';

  const PICTURE = { width: 292, height: 260 };

  interface Props {
    /** Before and after. */
    both: readonly AnyAnalysed[];
    emphasised?: ReadonlySet<string>;
  }

  const { both, emphasised }: Props = $props();
  const [before, after] = $derived(both);
  const thermograms = $derived(both.map(({ analysis }) => analysis.thermogram));
  const dies = $derived(thermograms.map(({ die }) => die));
  const scale = $derived(scaleToFit(dies, PICTURE.width, PICTURE.height));
  const colours = $derived(scaleOver(thermograms));
  const difference = $derived(
    differenceMap(
      thermograms[1],
      thermograms[0],
      cornerOf(before.design.placement, after.design.placement),
    ),
  );
  /** The value, if both designs have the same. */
  const shared = <T,>(values: readonly T[]): T | undefined =>
    unique(values).length === 1 ? values[0] : undefined;
</script>

<div class="dies" style:--height="{PICTURE.height}px">
  {#if both.some(({ analysis }) => analysis.powerW > 0)}
    {#each both as { design, analysis: { thermogram, peakC } }, side (side)}
      <div class="side">
        <div class="picture">
          <HeatThumbnail
            placement={design.placement}
            map={heatMapOf(thermogram, colours)}
            limitK={limitRiseOf(design)}
            {scale}
            {emphasised}
          />
        </div>
        <p class="row">
          <Peak {peakC} ambientC={thermogram.ambientC} limitC={design.constraints.maxTempC} />
        </p>
      </div>
    {/each}
    <div class="side">
      <div class="picture">
        <HeatThumbnail placement={after.design.placement} map={difference} {scale} {emphasised} />
      </div>
      <p class="row">
        <span>
          Difference: peak
          {formatWarming(before.analysis.peakC, after.analysis.peakC) || 'the same'}
        </span>
        {#if difference.values.some(Number.isNaN)}
          <span class="row faint" title="The earlier die does not reach here">
            <span class="swatch" style:background={UNSHARED_COLOUR}></span>New area
          </span>
        {/if}
      </p>
    </div>
    <div class="both">
      <HeatScale
        scale={colours}
        ambientC={shared(thermograms.map(({ ambientC }) => ambientC))}
        limitK={shared(both.map(({ design }) => limitRiseOf(design)))}
      />
    </div>
    <HeatScale scale={difference} />
  {:else}
    {#each both as { design, analysis }, side (side)}
      <div class="picture">
        <Thumbnail
          placement={design.placement}
          kinds={indexBy(analysis.modules, ({ id }) => id)}
          {scale}
          {emphasised}
        />
      </div>
    {/each}
    <p class="picture faint">Neither has any power, so there is no heat to compare.</p>
  {/if}
</div>

<style>
  .dies {
    display: grid;
    grid-template-columns: repeat(3, minmax(0, 1fr));
    gap: 6px 24px;
  }

  .picture {
    display: grid;
    place-items: center;
    height: var(--height);
    margin: 2px 0 6px;
    text-align: center;
  }

  .side p {
    justify-content: center;
    gap: 12px;
    white-space: nowrap;
  }

  .both {
    grid-column: span 2;
  }
</style>
