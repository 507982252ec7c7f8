<script lang="ts">
  import type { Snippet } from 'svelte';
  import { type Axis, CHART_MARGIN } from '../../core/io/drawing/chart.ts';

  interface Props {
    label: string;
    x: Axis;
    y: Axis;
    width: number;
    height: number;
    children: Snippet;
  }

  const { left, right, top, bottom } = CHART_MARGIN;
  let { label, x, y, width = $bindable(), height = $bindable(), children }: Props = $props();
</script>

<div bind:clientWidth={width} bind:clientHeight={height}>
  <svg {width} {height} role="group" aria-label={label}>
    {#each x.ticks as { at, label: text }, index (index)}
      <path d="M{at} {top}V{height - bottom}" /><text x={at} y={height - 8}>{text}</text>
    {/each}
    {#each y.ticks as { at, label: text }, index (index)}
      <path d="M{left} {at}H{width - right}" /><text class="up" x={left - 6} y={at + 3}>
        {text}
      </text>
    {/each}
    {@render children()}
  </svg>
</div>

<style>
  div {
    position: relative;
    flex: 1;
    min-width: 0;
  }

  svg {
    position: absolute;
  }

  path {
    stroke: var(--line);
  }

  text {
    fill: var(--faint);
    font-size: 10px;
    text-anchor: middle;
  }

  .up {
    text-anchor: end;
  }
</style>
