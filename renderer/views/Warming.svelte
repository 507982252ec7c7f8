<script lang="ts">
  import { type AnyDesign, isBlockPlan } from '../../core/model/design.ts';
  import type { Result } from '../../core/model/errors.ts';
  import { levelsOf } from '../../core/model/heat-colours.ts';
  import type { Transient } from '../../core/model/heat.ts';
  import { formatDuration } from '../../core/model/quantities.ts';
  import { api } from '../host.ts';
  import { focus } from '../state/focus.svelte.ts';

  const DELAY_MS = 200;
  const MARGIN = { left: 52, right: 14, top: 6, bottom: 20 };

  const { design }: { design: AnyDesign } = $props();
  const hasTrace = $derived(isBlockPlan(design) && (design.trace?.rows.length ?? 0) > 1);
  let startsWarm = $state(true);
  let result = $state.raw<Result<Transient>>();
  let [width, height] = $state([0, 0]);

  $effect(() => {
    const asked = [design, hasTrace && startsWarm] as const;
    const timer = setTimeout(async () => {
      const answer = await api.transient(...asked);
      if (answer.ok || answer.problem.kind !== 'cancelled') result = answer;
    }, DELAY_MS);
    return () => clearTimeout(timer);
  });

  const curves = $derived.by(() => {
    if (!result?.ok) return [];
    const { ids, peakC, modulesC } = result.value;
    const column = ids.indexOf(focus.marked[0]);
    const own =
      column < 0
        ? []
        : [
            {
              name: ids[column],
              colour: 'var(--accent)',
              values: modulesC.map((row) => row[column]),
            },
          ];
    return [{ name: 'Peak', colour: 'var(--bad)', values: peakC }, ...own];
  });
  const extent = $derived(
    curves
      .flatMap(({ values }) => values)
      .reduce(
        ({ least, most }, value) => ({
          least: Math.min(least, value),
          most: Math.max(most, value),
        }),
        { least: Infinity, most: -Infinity },
      ),
  );
  const x = (share: number): number => MARGIN.left + share * (width - MARGIN.left - MARGIN.right);
  const y = (celsius: number): number =>
    MARGIN.top +
    ((extent.most - celsius) / (extent.most - extent.least) || 0) *
      (height - MARGIN.top - MARGIN.bottom);
</script>

<section class="column" aria-label="Transient">
  <div class="row faint caption">
    <span class="clip">
      °C {hasTrace ? 'through the power trace' : 'after the power is switched on'}
    </span>
    {#each curves as { name, colour }, index (index)}<span style:color={colour}>{name}</span>{/each}
    <span class="grow"></span>
    {#if hasTrace}<label class="row">
        <input type="checkbox" bind:checked={startsWarm} /> From steady
      </label>{/if}
  </div>
  <div class="plot" bind:clientWidth={width} bind:clientHeight={height}>
    {#if result?.ok}
      {@const durationS = result.value.intervalS * result.value.peakC.length}
      <svg {width} {height} role="img" aria-label="Temperature over time">
        {#each levelsOf(extent) as level (level)}
          <line x1={x(0)} x2={x(1)} y1={y(level)} y2={y(level)} />
          <text x={x(0) - 6} y={y(level) + 4} text-anchor="end">{level}</text>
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
      <p class={result ? 'bad' : 'faint'}>{result?.problem.message ?? 'Following the heat…'}</p>
    {/if}
  </div>
</section>

<style>
  section {
    border-left: 1px solid var(--line);
  }

  .caption {
    gap: 10px;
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
