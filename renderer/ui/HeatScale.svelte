<script lang="ts">
  import {
    type HeatScale,
    LIMIT_COLOUR,
    heatColour,
    shareOf,
    ticksOf,
  } from '../../core/io/drawing/heat-colours.ts';
  import { range } from '../../core/model/util/collections.ts';

  const STOPS = 16;
  const TICK_PX = 42;

  interface Props {
    scale: HeatScale;
    /** What the rises are over. Thermograms of several ambients leave it out. */
    ambientC?: number;
    /** The rise to mark as the limit. */
    limitK?: number;
  }

  const { scale, ambientC, limitK }: Props = $props();
  let width = $state(0);
  const stops = $derived(
    range(STOPS + 1).map((stop) => heatColour(stop / STOPS, scale.isDifference)),
  );
  const left = (value: number): string => `${100 * shareOf(scale, value)}%`;
</script>

<div class="row grow faint scale" role="group" aria-label="Heat scale">
  <span class="unit">
    {#if scale.isDifference}Change<br /> in K{:else}K over<br />
      {ambientC === undefined ? 'ambient' : `${ambientC} °C`}{/if}
  </span>
  <div
    class="grow ramp"
    style:background-image="linear-gradient(to right, {stops.join()})"
    bind:clientWidth={width}
  >
    {#each ticksOf(scale, Math.floor(width / TICK_PX)) as { level, text }, index (index)}
      <span style:left={left(level)}>{text}</span>
    {/each}
    {#if limitK !== undefined && limitK >= scale.least && limitK <= scale.most}
      <i title="The limit" style:left={left(limitK)} style:background={LIMIT_COLOUR}></i>
    {/if}
  </div>
</div>

<style>
  .scale {
    gap: 16px;
    font-size: 11px;
    white-space: nowrap;
  }

  .unit {
    line-height: 1.15;
  }

  .ramp {
    position: relative;
    height: 25px;
    margin-right: 12px;
    background-position: 0 2px;
    background-repeat: no-repeat;
    background-size: 100% 8px;
    font-variant-numeric: tabular-nums;
  }

  .ramp > * {
    position: absolute;
    translate: -50%;
  }

  .ramp span {
    top: 10px;
  }

  i {
    width: 3px;
    height: 12px;
    box-shadow: 0 0 0 1px #0008;
  }
</style>
