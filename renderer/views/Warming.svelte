<script lang="ts">
  import { ticksOf } from '../../core/io/drawing/heat-colours.ts';
  import { type AnyDesign, isBlockPlan } from '../../core/model/design/design.ts';
  import { describeInWindow } from '../../core/model/settings/setting-words.ts';
  import { greatest } from '../../core/model/util/collections.ts';
  import { formatDuration } from '../../core/model/util/quantities.ts';
  import { Answer } from '../explore/answer.svelte.ts';
  import { api } from '../host.ts';
  import { focus } from '../state/focus.svelte.ts';

  /** A flatter curve is drawn flat. */
  const LEAST_SPAN_K = 0.1;
  const TICK_PX = 24;
  const MARGIN = { left: 52, right: 14, top: 6, bottom: 20 };

  const { design }: { design: AnyDesign } = $props();
  const hasTrace = $derived(isBlockPlan(design) && (design.trace?.rows.length ?? 0) > 1);
  let startsWarm = $state(true);
  let [width, height] = $state([0, 0]);

  const answer = new Answer(() => api.transient.bind(null, design, hasTrace && startsWarm));
  const { ambientC } = $derived(design.heat.package);

  const curves = $derived.by(() => {
    if (!answer.value) return [];
    const { ids, peakC, modulesC } = answer.value;
    const column = ids.indexOf(focus.marked[0]);
    const own =
      column < 0
        ? []
        : [
            {
              name: ids[column],
              colour: 'var(--accent)',
              values: modulesC.map((row) => row[column] - ambientC),
            },
          ];
    return [
      { name: 'Peak', colour: 'var(--bad)', values: peakC.map((celsius) => celsius - ambientC) },
      ...own,
    ];
  });
  const extent = $derived.by(() => {
    const rises = curves.flatMap(({ values }) => values);
    // Power that is switched on starts from the ambient.
    const least = rises.reduce((a, b) => Math.min(a, b), hasTrace ? Infinity : 0);
    return { least, most: greatest(rises, (rise) => rise, least + LEAST_SPAN_K) };
  });
  const x = (share: number): number => MARGIN.left + share * (width - MARGIN.left - MARGIN.right);
  const y = (riseK: number): number =>
    MARGIN.top +
    ((extent.most - riseK) / (extent.most - extent.least)) * (height - MARGIN.top - MARGIN.bottom);
</script>

<section class="column" aria-label="Transient">
  <div class="row faint caption">
    <span class="clip">
      K over {ambientC} °C, {hasTrace
        ? 'through the power trace'
        : 'after the power is switched on'}
    </span>
    {#each curves as { name, colour }, index (index)}<span style:color={colour}>{name}</span>{/each}
    <span class="grow"></span>
    {#if hasTrace}<label class="row">
        <input type="checkbox" bind:checked={startsWarm} /> From steady
      </label>{/if}
  </div>
  <div class="plot" bind:clientWidth={width} bind:clientHeight={height}>
    {#if answer.value}
      {@const durationS = answer.value.intervalS * answer.value.peakC.length}
      <svg {width} {height} role="img" aria-label="Temperature over time">
        {#each ticksOf(extent, Math.floor(height / TICK_PX)) as { level, text }, index (index)}
          <line x1={x(0)} x2={x(1)} y1={y(level)} y2={y(level)} />
          <text x={x(0) - 6} y={y(level) + 4} text-anchor="end">{text}</text>
        {/each}
        {#each ['start', 'middle', 'end'] as anchor, index (anchor)}
          <text x={x(index / 2)} y={height - 5} text-anchor={anchor}>
            {index && formatDuration((durationS * index) / 2)}
          </text>
        {/each}
        {#each curves as { colour, values }, index (index)}
          <polyline
            stroke={colour}
            points={values
              .map((value, step) => `${x((step + 1) / values.length)},${y(value)}`)
              .join(' ')}
          />
        {/each}
      </svg>
    {:else}
      <p class={answer.problem ? 'bad' : 'faint'}>
        {answer.problem ? describeInWindow(answer.problem) : 'Following the heat…'}
      </p>
    {/if}
  </div>
</section>

<style>
  section {
    border-left: 1px solid var(--line);
  }

  .caption {
    flex-wrap: wrap;
    gap: 0 10px;
    padding: 3px 10px;
    white-space: nowrap;
  }

  .plot {
    position: relative;
    flex: 1;
  }

  .plot > * {
    position: absolute;
  }

  p {
    padding: 10px;
  }

  line {
    stroke: var(--line);
  }

  text {
    fill: var(--faint);
    font-size: 11px;
  }

  polyline {
    fill: none;
    stroke-width: 1.5;
  }
</style>
