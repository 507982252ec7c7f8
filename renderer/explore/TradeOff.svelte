<script lang="ts">
  import { STYLE_COLOURS, chartOf, styleOf } from '../../core/io/drawing/chart.ts';
  import { hasHandWork } from '../../core/model/design/hand-work.ts';
  import {
    type Explored,
    OBJECTIVES,
    aimsOf,
    describeUnits,
  } from '../../core/model/results/exploration.ts';
  import type { Inputs } from '../../core/model/settings/settings.ts';
  import { sameData } from '../../core/model/util/collections.ts';
  import { openExplored } from '../actions/exploring.ts';
  import { api } from '../host.ts';
  import { doc } from '../state/document.svelte.ts';
  import { exploring } from '../state/exploring.svelte.ts';
  import Choice from '../ui/Choice.svelte';
  import CommandButton from '../ui/CommandButton.svelte';
  import DesignCard from './DesignCard.svelte';
  import Plot from './Plot.svelte';
  import PredictionCard from './PredictionCard.svelte';
  import Refused from './Refused.svelte';
  import SweepSize from './SweepSize.svelte';
  import { Answer } from './answer.svelte.ts';

  const AXES = [
    ['across', 'Across'],
    ['up', 'Up'],
  ] as const;

  const { inputs }: { inputs: Inputs } = $props();
  const prediction = new Answer(() => api.predict.bind(null, inputs));
  let [width, height] = $state([0, 0]);
  let hovered = $state.raw<Explored>();
  const { shown, across, up, isStale } = $derived(exploring);
  const aims = $derived(aimsOf(shown?.designs ?? []));
  const chart = $derived(
    chartOf(prediction.value, shown?.designs ?? [], { across, up, width, height }),
  );

  // Around hand work the same design gets another die.
  const isOpen = ({ die, constraints }: Explored): boolean =>
    doc.design !== undefined &&
    sameData(constraints, doc.design.constraints) &&
    (sameData(die, doc.design.placement.die) || hasHandWork(doc.design.placement));
  const open = (design: Explored): unknown => shown && openExplored(shown, design);
</script>

<div class="controls">
  {#each AXES as [axis, label] (axis)}
    <Choice
      {label}
      options={aims.map((aim) => OBJECTIVES[aim].name)}
      chosen={aims.indexOf(exploring[axis])}
      choose={(index) => (exploring[axis] = aims[index])}
    />
  {/each}
  <SweepSize />
  <CommandButton id="explore" text="Explore" look="button" />
  <label class="row" title="Otherwise the sweep chooses units, steps and clocks freely">
    <input type="checkbox" bind:checked={exploring.keepsLimits} /><span class="clip">
      Within the constraints
    </span>
  </label>
  {#if isStale}<p class="bad clip">These designs are of earlier inputs.</p>{/if}
</div>
<div class="body">
  {#if prediction.problem && !shown}
    <Refused problem={prediction.problem} />
  {:else}
    <Plot label="Trade-off" x={chart.x} y={chart.y} bind:width bind:height>
      {#each chart.lines as { kind, style, points }, index (index)}
        <polyline
          class={kind}
          {points}
          stroke={STYLE_COLOURS[style]}
          stroke-width={kind === 'bound' && style === 'non-pipelined' ? 3.5 : 1.5}
          role="img"
          aria-label="{kind}, {style}"
        />
      {/each}
      <polyline class="front" points={chart.front} />
      {#each chart.dots as { design, x, y, isOnFront }, index (index)}
        <g
          role="button"
          tabindex="0"
          aria-label="Design {design.number}: {describeUnits(design.units)}"
          aria-pressed={isOpen(design)}
          transform="translate({x} {y})"
          opacity={isStale || !design.keepsLimits ? 0.4 : 1}
          onpointerenter={() => (hovered = design)}
          onpointerleave={() => (hovered = undefined)}
          onfocus={() => (hovered = design)}
          onblur={() => (hovered = undefined)}
          onclick={() => open(design)}
          onkeydown={({ key }) => key === 'Enter' && open(design)}
        >
          <circle class="reach" r="6.5" />
          <circle
            r="3.5"
            stroke={STYLE_COLOURS[styleOf(design)]}
            fill={isOnFront ? STYLE_COLOURS[styleOf(design)] : 'var(--panel)'}
          />
        </g>
      {/each}
    </Plot>
  {/if}
  <aside class="scroll" aria-label="Chosen design">
    {#if hovered}<DesignCard design={hovered} />{:else}<PredictionCard
        prediction={prediction.value}
      />{/if}
  </aside>
</div>

<style>
  .body {
    display: flex;
    flex: 1;
    min-height: 0;
  }

  aside {
    flex: 0 0 clamp(200px, 30%, 340px);
    padding: 0 10px 4px;
  }

  polyline {
    fill: none;
  }

  .estimate {
    stroke-dasharray: 5 4;
  }

  .front {
    stroke: var(--faint);
    stroke-width: 1;
  }

  g {
    outline: none;
    cursor: pointer;
  }

  .reach {
    fill: transparent;
  }

  g:is(:hover, :focus-visible, [aria-pressed='true']) .reach {
    stroke: var(--text);
  }
</style>
