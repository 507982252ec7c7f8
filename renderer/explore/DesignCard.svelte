<script lang="ts">
  import {
    type Explored,
    OBJECTIVES,
    aimsOf,
    describePace,
    describeUnits,
    figureOf,
  } from '../../core/model/results/exploration.ts';
  import { indexBy } from '../../core/model/util/collections.ts';
  import Facts from '../panels/Facts.svelte';
  import Thumbnail from '../ui/Thumbnail.svelte';

  const { design }: { design: Explored } = $props();
  let width = $state(0);
  const { die, areaUm2, boundUm2 } = $derived(design);
  const figures = $derived(
    Object.fromEntries(
      aimsOf([design]).map((aim) => [
        OBJECTIVES[aim].name,
        OBJECTIVES[aim].format(figureOf(design, aim)),
      ]),
    ),
  );
</script>

<p>
  <b>Design {design.number}:</b>
  {describeUnits(design.units)}{describePace(design)}
</p>
<div bind:clientWidth={width}>
  <Thumbnail
    placement={design}
    kinds={indexBy(design.modules, ({ id }) => id)}
    scale={Math.min(width / die.widthUm, (0.6 * width) / die.heightUm)}
  />
</div>
<Facts
  facts={{ ...figures, 'Area ÷ bound': boundUm2 > 0 ? (areaUm2 / boundUm2).toFixed(2) : undefined }}
/>
{#if !design.keepsLimits}<p class="bad">It breaks a constraint.</p>{/if}

<style>
  div {
    margin-top: 4px;
    text-align: center;
  }
</style>
