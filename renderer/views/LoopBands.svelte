<script lang="ts">
  import { cycleCounts } from '../../core/model/design/cycles.ts';
  import type { Design } from '../../core/model/design/design.ts';
  import { describeTrips } from '../../core/model/design/path-cycles.ts';
  import { greatest } from '../../core/model/util/collections.ts';

  const BAND_PX = 17;

  const { design, stepPx, marginPx }: { design: Design; stepPx: number; marginPx: number } =
    $props();
  const { loops } = $derived(cycleCounts(design.behaviour, design.schedule));
</script>

<ul aria-label="Loops" style:height="{BAND_PX * greatest(loops, ({ depth }) => depth + 1)}px">
  {#each loops as loop, index (index)}
    {@const text = `${loop.name}: ${describeTrips(loop)}${loop.ii === null ? '' : `, interval ${loop.ii}`}`}
    <li
      title={text}
      style:top="{loop.depth * BAND_PX + 2}px"
      style:left="{marginPx + (loop.firstStep - 1) * stepPx + 2}px"
      style:width="{(loop.lastStep - loop.firstStep + 1) * stepPx - 3}px"
    >
      <span class="clip" style:left="{marginPx}px">{text}</span>
    </li>
  {/each}
</ul>

<style>
  ul {
    position: relative;
  }

  li {
    position: absolute;
    display: flex;
    border-radius: 3px;
    background: var(--accent-wash);
    color: var(--accent);
    font-size: 10px;
    line-height: 15px;
  }

  span {
    position: sticky;
    padding: 0 5px;
  }
</style>
