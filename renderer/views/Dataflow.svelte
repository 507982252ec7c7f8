<script lang="ts">
  import { colourOf } from '../../core/io/drawing/palette.ts';
  import { OPERATORS } from '../../core/model/behaviour/operators.ts';
  import type { Design } from '../../core/model/design/design.ts';
  import { range } from '../../core/model/util/collections.ts';
  import { doc } from '../state/document.svelte.ts';
  import { focus } from '../state/focus.svelte.ts';
  import { nameWithin, names, usualNameWidth } from '../state/names.svelte.ts';
  import Arrowhead from './Arrowhead.svelte';
  import { followCursor, followMarks } from './follow.ts';
  import { type GraphNode, layOut } from './graph-layout.ts';

  const HEAD_PX = 22;
  const RADIUS = 10;
  const LEAST = { node: 54, row: 38 };
  const MOST = { node: 96, row: 64 };
  const NAME_PX = 10;
  const NAME_GAP_PX = 6;

  const { design }: { design: Design } = $props();
  let [width, height] = $state([0, 0]);
  const graph = $derived(layOut(design));
  const steps = $derived(design.schedule.steps);
  const nodePx = $derived.by(() => {
    const neededPx =
      NAME_GAP_PX +
      usualNameWidth(
        graph.nodes.map(({ slot }) => slot.id),
        NAME_PX,
      );
    return Math.max(LEAST.node, Math.min(MOST.node, neededPx));
  });
  const stepPx = $derived(Math.max(nodePx * graph.longestChain, Math.floor(width / steps)));
  const rowPx = $derived(
    Math.min(MOST.row, Math.max(LEAST.row, Math.floor((height - HEAD_PX) / graph.rows))),
  );
  const fullHeight = $derived(Math.max(height, HEAD_PX + graph.rows * rowPx));

  const at = ({ x, row }: GraphNode): [number, number] => [
    x * stepPx,
    HEAD_PX + (row + 0.4) * rowPx,
  ];

  /** An edge that would run straight through other nodes arches over them. */
  function curve(from: GraphNode, to: GraphNode): string {
    const [[x0, y0], [x1, y1]] = [at(from), at(to)];
    const lift = from.row === to.row && to.x - from.x > 1.01 ? rowPx / 2 : 0;
    const reach = (x1 - x0) / 3;
    return `M${x0 + RADIUS} ${y0}C${x0 + reach + RADIUS} ${y0 - lift} ${x1 - reach - RADIUS} ${y1 - lift} ${x1 - RADIUS - 1} ${y1}`;
  }
</script>

<div
  class="scroll"
  bind:clientWidth={width}
  bind:clientHeight={height}
  {@attach followCursor(stepPx, 0)}
  {@attach followMarks(0, 0)}
>
  <svg
    class:marking={focus.isMarking}
    width={steps * stepPx}
    height={fullHeight}
    role="group"
    aria-label="Dataflow graph"
  >
    <Arrowhead id="arrow" />
    {#each range(steps) as index (index)}
      <rect
        class="band"
        class:odd={index % 2}
        class:cursor={focus.step === index + 1}
        x={index * stepPx}
        width={stepPx}
        height={fullHeight}
      />
      <text class="faint" x={(index + 0.5) * stepPx} y="12">{index + 1}</text>
    {/each}
    {#each graph.edges as { from, to, data }, index (index)}
      <path
        class="edge"
        class:ordering={!data}
        class:adjacent={focus.marks(from.slot) || focus.marks(to.slot)}
        d={curve(from, to)}
      />
    {/each}
    {#each graph.nodes as node (node.slot.id)}
      {@const { id, unit, step } = node.slot}
      {@const { symbol } = OPERATORS[node.operation.kind]}
      <g
        role="button"
        tabindex="0"
        aria-label={id}
        aria-pressed={focus.marks(node.slot)}
        class:marked={focus.marks(node.slot)}
        transform="translate({at(node).join(' ')})"
        style:--colour={colourOf(doc.figures.get(unit)?.kind ?? '')}
        onclick={() => focus.selectOperation(id)}
        onkeydown={({ key }) => key === 'Enter' && focus.selectOperation(id)}
      >
        <title>{names.whole(id)}: {node.operation.kind}, step {step} on {unit}</title>
        <circle r={RADIUS} />
        <text class="symbol" font-size={symbol.length > 2 ? 8 : 12}>{symbol.slice(0, 3)}</text>
        <text class="faint name" y={RADIUS + 8}>
          {nameWithin(id, node.share * stepPx - NAME_GAP_PX, NAME_PX)}
        </text>
      </g>
    {/each}
  </svg>
</div>

<style>
  svg {
    display: block;
    font-size: 11px;
  }

  text {
    fill: currentcolor;
    text-anchor: middle;
    dominant-baseline: central;
  }

  .name {
    font-size: 10px;
    stroke: var(--panel);
    stroke-width: 3;
    paint-order: stroke;
  }

  .band {
    fill: none;
  }

  .odd {
    fill: var(--hover);
    fill-opacity: 0.5;
  }

  .cursor {
    fill: var(--accent-wash);
    fill-opacity: 1;
  }

  .edge {
    fill: none;
    stroke: var(--line-strong);
    stroke-width: 1.2;
    marker-end: url(#arrow);
  }

  .ordering {
    stroke-dasharray: 3 3;
  }

  svg:not(.marking) .adjacent {
    stroke: var(--accent);
    stroke-width: 1.8;
  }

  .marking .edge:not(.adjacent),
  .marking g:not(.marked) {
    opacity: 0.3;
  }

  g {
    outline: none;
    cursor: pointer;
  }

  circle {
    fill: color-mix(in srgb, var(--colour) 30%, var(--panel));
    stroke: var(--colour);
  }

  g:focus-visible circle,
  .marked circle {
    stroke: var(--accent);
    stroke-width: 2.5;
  }

  .marked circle {
    fill: var(--accent);
  }

  .marked .symbol {
    fill: var(--on-accent);
    font-weight: 700;
  }

  .marked .name {
    fill: var(--text);
    font-weight: 500;
  }
</style>
