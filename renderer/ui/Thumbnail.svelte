<script lang="ts">
  import { fitLabel } from '../../core/io/drawing/drawing.ts';
  import type { HeatMap } from '../../core/io/drawing/heat-colours.ts';
  import { inkOver } from '../../core/io/drawing/heat-labels.ts';
  import { colourOf } from '../../core/io/drawing/palette.ts';
  import type { Rect, Size } from '../../core/model/physical/placement.ts';
  import { view } from '../state/view.svelte.ts';

  interface Props {
    placement: {
      readonly die: Size;
      readonly modules: readonly (Rect & { readonly id: string })[];
    };
    kinds?: ReadonlyMap<string, { readonly kind: string }>;
    /** Pixels per micrometre. */
    scale: number;
    /** If given, all other modules are drawn faint. */
    emphasised?: ReadonlySet<string>;
    /** If given, only outlines and names are drawn, to be read over this map. */
    over?: HeatMap;
  }

  const { placement, kinds, scale, emphasised, over }: Props = $props();
  const [width, height] = $derived([placement.die.widthUm * scale, placement.die.heightUm * scale]);
</script>

<svg {width} {height} role="img" aria-label="Floorplan">
  <rect {width} {height} fill={over ? 'none' : view.palette.die} stroke={view.palette.dieEdge} />
  {#each placement.modules as module (module.id)}
    {@const { id, xUm, yUm, widthUm, heightUm } = module}
    {@const ink = over && inkOver(over, module)}
    {@const colour = ink?.colour ?? colourOf(kinds?.get(id)?.kind ?? '')}
    {@const [w, h] = [widthUm * scale, heightUm * scale]}
    {@const fit = fitLabel(id.length, { widthUm: w, heightUm: h }, 12)}
    <g
      transform="translate({xUm * scale} {height - yUm * scale - h})"
      opacity={emphasised?.has(id) === false ? (over ? 0.55 : 0.35) : 1}
    >
      <rect
        width={w}
        height={h}
        fill={colour}
        fill-opacity={over ? 0 : view.palette.fillAlpha}
        stroke={colour}
        stroke-opacity={over ? 0.55 : 1}
      >
        <title>{id}</title>
      </rect>
      {#if fit}
        <text
          transform="translate({w / 2} {h / 2}) rotate({fit.upward ? -90 : 0})"
          font-size={fit.size}
          style:fill={ink?.colour}
        >
          {id}
        </text>
      {/if}
    </g>
  {/each}
</svg>

<style>
  svg {
    flex: none;
    overflow: visible;
  }

  text {
    fill: var(--text);
    text-anchor: middle;
    dominant-baseline: central;
    pointer-events: none;
  }
</style>
