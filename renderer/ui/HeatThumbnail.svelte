<script lang="ts">
  import { type HeatMap, LIMIT_COLOUR, isothermsAt } from '../../core/io/drawing/heat-colours.ts';
  import type { Placement } from '../../core/model/physical/placement.ts';
  import { heatImage } from '../floorplan/heat-image.ts';
  import Thumbnail from './Thumbnail.svelte';

  interface Props {
    placement: Placement;
    map: HeatMap;
    /** Pixels per micrometre. */
    scale: number;
    /** The rise at which the limit's line is drawn. */
    limitK?: number;
    /** If given, all other modules are drawn faint. */
    emphasised?: ReadonlySet<string>;
  }

  const { placement, map, scale, limitK, emphasised }: Props = $props();
  const { widthUm, heightUm } = $derived(placement.die);
  const limit = $derived(
    (limitK === undefined ? [] : isothermsAt(map, limitK))
      .map(([from, to]) => `M${from.xUm} ${from.yUm}L${to.xUm} ${to.yUm}`)
      .join(''),
  );

  function paint(canvas: HTMLCanvasElement): void {
    [canvas.width, canvas.height] = [map.columns, map.rows];
    canvas.getContext('2d')?.putImageData(heatImage(map), 0, 0);
  }
</script>

<div
  role="img"
  aria-label={map.isDifference ? 'Change of temperature' : 'Thermogram'}
  style:width="{widthUm * scale}px"
  style:height="{heightUm * scale}px"
>
  <canvas {@attach paint}></canvas>
  <svg viewBox="0 0 {widthUm} {heightUm}"><path d={limit} stroke={LIMIT_COLOUR} /></svg>
  <span><Thumbnail {placement} {scale} {emphasised} over={map} /></span>
</div>

<style>
  div {
    position: relative;
    flex: none;
  }

  div > * {
    position: absolute;
    inset: 0;
    display: flex;
    width: 100%;
    height: 100%;
  }

  canvas,
  svg {
    scale: 1 -1;
  }

  path {
    stroke-width: 1.5;
    vector-effect: non-scaling-stroke;
  }
</style>
