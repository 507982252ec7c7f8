<script lang="ts">
  import { CHART_MARGIN, axisOver } from '../../core/io/drawing/chart.ts';
  import type {
    ClockChoice,
    ClockCurve,
    PlannedClock,
  } from '../../core/model/behaviour/clocking.ts';
  import { describeUnits } from '../../core/model/results/exploration.ts';
  import { formatArea, formatTime } from '../../core/model/util/quantities.ts';
  import Plot from './Plot.svelte';
  import RowAction from './RowAction.svelte';

  type Row = ClockChoice | PlannedClock;

  const { left, right, top, bottom } = CHART_MARGIN;
  const {
    curve,
    byArea,
    take,
  }: { curve: ClockCurve<Row>; byArea: boolean; take: (choice: Row) => unknown } = $props();
  let [width, height] = $state([0, 0]);
  const { choices, best } = $derived(curve);
  const isArea = $derived(byArea && 'units' in best);
  const format = $derived(isArea ? formatArea : formatTime);
  const cost = (one: Row): number => (isArea && 'units' in one ? one.unitAreaUm2 : one.latencyNs);
  /** Until the next clock saves a step, a longer one only takes longer. */
  const corners = $derived(
    choices.flatMap((one, index) => {
      const nextNs = choices.at(index + 1)?.clockNs;
      const until =
        nextNs === undefined || isArea ? [] : [[nextNs, (one.latencyNs * nextNs) / one.clockNs]];
      return [[one.clockNs, cost(one)], ...until];
    }),
  );
  const x = $derived(
    axisOver(
      choices.map(({ clockNs }) => clockNs),
      [left, width - right],
      50,
      formatTime,
    ),
  );
  const y = $derived(
    axisOver(
      corners.map(([, value]) => value),
      [height - bottom, top],
      22,
      format,
    ),
  );
</script>

<Plot label="Against the clock" {x} {y} bind:width bind:height>
  <polyline
    points={corners.map(([clockNs, value]) => `${x.at(clockNs)},${y.at(value)}`).join(' ')}
  />
  {#each choices as one, index (index)}
    <circle
      class:best={one.clockNs === best.clockNs}
      cx={x.at(one.clockNs)}
      cy={y.at(cost(one))}
      r="3.5"
    />
  {/each}
</Plot>
<div class="scroll">
  <table class="listing">
    <thead>
      <tr>
        <th>Clock</th><th>Steps</th>{#if best.ii}<th>Interval</th>{/if}<th>
          Estimated {isArea ? 'units' : 'latency'}
        </th><th></th>
      </tr>
    </thead>
    <tbody>
      {#each choices as one, index (index)}
        <tr
          class:good={one.clockNs === best.clockNs}
          title={'units' in one ? describeUnits(one.units) : undefined}
        >
          <td>{formatTime(one.clockNs)}</td>
          <td>{one.steps}</td>{#if one.ii}<td>{one.ii}</td>{/if}
          <td>{format(cost(one))}</td>
          <RowAction
            text="Take"
            label="Take {formatTime(one.clockNs)}{one.clockNs === best.clockNs ? ', the best' : ''}"
            act={() => take(one)}
          />
        </tr>
      {/each}
    </tbody>
  </table>
</div>

<style>
  .scroll {
    flex: 0 0 290px;
  }

  polyline {
    fill: none;
    stroke: var(--line-strong);
  }

  circle {
    fill: var(--accent);
  }

  .best {
    fill: var(--good);
    stroke: var(--good);
    stroke-width: 3;
  }
</style>
