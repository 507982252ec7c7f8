<script lang="ts">
  import type { HeatMap } from '../../core/model/heat-colours.ts';
  import type { Placement } from '../../core/model/placement.ts';
  import { heatImage } from '../floorplan/heat-image.ts';

  /** `scale` is in pixels per micrometre. */
  const { placement, map, scale }: { placement: Placement; map: HeatMap; scale: number } = $props();
  const { widthUm, heightUm } = $derived(placement.die);

  function paint(canvas: HTMLCanvasElement): void {
    [canvas.width, canvas.height] = [map.columns, map.rows];
    canvas.getContext('2d')?.putImageData(heatImage(map), 0, 0);
  }
</script>

<div
  role="img"
  aria-label="Thermogram"
  style:width="{widthUm * scale}px"
  style:height="{heightUm * scale}px"
>
  <canvas {@attach paint}></canvas>
  <svg viewBox="0 0 {widthUm} {heightUm}">
    {#each placement.modules as module (module.id)}
      <rect x={module.xUm} y={module.yUm} width={module.widthUm} height={module.heightUm}>
        <title>{module.id}</title>
      </rect>
    {/each}
  </svg>
</div>

<style>
  div {
    position: relative;
    flex: none;
    scale: 1 -1;
  }

  div > * {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
  }

  rect {
    fill: transparent;
    stroke: #ffffff70;
    vector-effect: non-scaling-stroke;
  }
</style>
