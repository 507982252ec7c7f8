<script lang="ts">
  import { roundLength } from '../../core/io/drawing/drawing.ts';
  import { colourOf } from '../../core/io/drawing/palette.ts';
  import { terminalName } from '../../core/model/design/netlist.ts';
  import { formatCelsius, temperatureAt } from '../../core/model/physical/heat.ts';
  import { ORIGIN, type Point } from '../../core/model/physical/placement.ts';
  import { unique } from '../../core/model/util/collections.ts';
  import { formatLength } from '../../core/model/util/quantities.ts';
  import { doc } from '../state/document.svelte.ts';
  import { focus } from '../state/focus.svelte.ts';
  import { heat } from '../state/heat.svelte.ts';

  const { scale, position, hovered }: { scale: number; position?: Point; hovered?: string } =
    $props();

  const modules = $derived(doc.physics?.modules ?? []);
  const barUm = $derived(roundLength(80 / scale));
  const decimals = $derived(Math.min(3, Math.max(0, Math.ceil(Math.log10(scale)))));
  const probe = $derived.by(() => {
    if (!heat.picture || !position) return undefined;
    const { thermogram, hotSpot } = heat.picture;
    // During a drag, the thermogram counts from the corner that the die would have.
    const corner = focus.live?.corner ?? ORIGIN;
    const [xUm, yUm] = [position.xUm - corner.xUm, position.yUm - corner.yUm];
    if (Math.min(xUm, yUm, thermogram.die.widthUm - xUm, thermogram.die.heightUm - yUm) < 0)
      return undefined;
    return formatCelsius(
      temperatureAt(thermogram, { xUm, yUm }),
      hotSpot.peakC - thermogram.ambientC,
    );
  });
</script>

<div class="legend">
  <ul class="grow" aria-label="Legend">
    {#each unique(modules.map(({ kind }) => kind)) as kind (kind)}
      <li>
        <button
          title="Select every {kind}"
          onclick={() =>
            focus.select(modules.filter((module) => module.kind === kind).map(({ id }) => id))}
        >
          {#if !heat.picture}<span class="swatch" style:background={colourOf(kind)}
            ></span>{/if}{kind}
        </button>
      </li>
    {/each}
  </ul>
  {#if position}
    <span class="position">
      {#if hovered}<b>{terminalName(hovered)}</b>{/if}
      {#if probe}<b aria-label="Probe">{probe}</b>{/if}
      {position.xUm.toFixed(decimals)}, {position.yUm.toFixed(decimals)} µm
    </span>
  {/if}
  <span class="scale" style:width="{barUm * scale}px"></span>
  <span>{formatLength(barUm)}</span>
</div>

<style>
  .legend {
    position: relative;
    display: flex;
    flex: none;
    align-items: center;
    gap: 6px;
    padding: 3px 10px;
    border-top: 1px solid var(--line);
    background: var(--chrome);
    color: var(--faint);
    font-size: 11px;
    font-variant-numeric: tabular-nums;
  }

  ul {
    display: flex;
    flex-wrap: wrap;
    column-gap: 10px;
  }

  li {
    display: flex;
  }

  button {
    gap: 4px;
  }

  .position {
    position: absolute;
    right: 6px;
    bottom: calc(100% + 5px);
    padding: 1px 6px;
    border-radius: 4px;
    background: var(--chrome);
    pointer-events: none;
  }

  b {
    margin-right: 4px;
    color: var(--text);
  }

  .scale {
    height: 6px;
    border: 1px solid var(--faint);
    border-top: 0;
  }
</style>
