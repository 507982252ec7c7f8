<script lang="ts">
  import type { Design } from '../../core/model/design/design.ts';
  import { type Size, areaOf } from '../../core/model/physical/placement.ts';
  import type { Analysis } from '../../core/model/results/analysis.ts';
  import { greatest, sameData } from '../../core/model/util/collections.ts';
  import { formatArea, formatLength, formatTime } from '../../core/model/util/quantities.ts';
  import { applyEdit } from '../actions/editing.ts';
  import { doc } from '../state/document.svelte.ts';
  import CommandButton from '../ui/CommandButton.svelte';
  import Empty from '../ui/Empty.svelte';
  import Thumbnail from '../ui/Thumbnail.svelte';

  const MARGIN = 22;

  const { design, analysis }: { design: Design; analysis: Analysis } = $props();
  let [width, height] = $state([0, 0]);
  const { die } = $derived(design.placement);
  const dies = $derived(design.alternatives.map((alternative) => alternative.die));
  const longestUm = $derived(
    greatest([die, ...dies], ({ widthUm, heightUm }) => Math.max(widthUm, heightUm)),
  );
  const side = $derived(Math.max(60, Math.min(height - 16, width * 0.28)));
  const cardPx = $derived(
    Math.max(20, Math.min((width - side - 30) / dies.length - 14, height - 84)),
  );

  const at = ({ widthUm, heightUm }: Size): [number, number] => {
    const scale = (side - MARGIN - 8) / longestUm;
    return [MARGIN + widthUm * scale, side - MARGIN - heightUm * scale];
  };
  const ratio = ({ widthUm, heightUm }: Size): string =>
    widthUm >= heightUm
      ? `${Number((widthUm / heightUm).toFixed(1))} : 1`
      : `1 : ${Number((heightUm / widthUm).toFixed(1))}`;
  const choose = (index: number): Promise<void> => applyEdit({ kind: 'chooseAlternative', index });
</script>

{#if dies.length === 0}
  <Empty
    text="The netlist has changed since its other shapes were found. Re-place, with nothing locked, finds them again."
  >
    <CommandButton id="replace" text="Find shapes" look="button" />
  </Empty>
{:else}
  <div class="shapes" bind:clientWidth={width} bind:clientHeight={height}>
    <svg
      width={side}
      height={side}
      role="img"
      aria-label="Shape curve: the die's height against its width"
    >
      <path class="axes" d="M{MARGIN} 0V{side - MARGIN}H{side}" />
      <text x={(side + MARGIN) / 2} y={side - 7}>width, to {formatLength(longestUm)}</text>
      <text transform="translate(12 {(side - MARGIN) / 2}) rotate(-90)">height</text>
      <polyline points={dies.flatMap(at).join(' ')} />
      {#each dies as one, index (index)}<circle cx={at(one)[0]} cy={at(one)[1]} r="3">
          <title>{ratio(one)}</title>
        </circle>{/each}
      <circle class="present" cx={at(die)[0]} cy={at(die)[1]} r="6">
        <title>The present die</title>
      </circle>
    </svg>
    {#each design.alternatives as alternative, index (index)}
      <button
        aria-label="Shape {ratio(alternative.die)}"
        aria-pressed={sameData(alternative.modules, design.placement.modules)}
        onclick={() => choose(index)}
      >
        <span class="picture" style:height="{cardPx}px">
          <Thumbnail placement={alternative} kinds={doc.figures} scale={cardPx / longestUm} />
        </span>
        <b>{ratio(alternative.die)}</b>
        <span class="faint">{formatArea(areaOf(alternative.die))}</span>
        <span class="faint">{formatTime(analysis.alternatives[index].clockNs)}</span>
      </button>
    {/each}
  </div>
{/if}

<style>
  .shapes {
    display: flex;
    flex: 1;
    align-items: center;
    gap: 2px;
    min-height: 0;
    padding: 0 10px;
    overflow: hidden;
    font-size: 11px;
  }

  svg {
    flex: none;
    margin-right: 6px;
  }

  text {
    fill: var(--faint);
    font-size: 10px;
    text-anchor: middle;
  }

  .axes,
  polyline {
    fill: none;
    stroke: var(--line-strong);
  }

  circle {
    fill: var(--faint);
  }

  .present {
    fill: none;
    stroke: var(--accent);
    stroke-width: 2;
  }

  button {
    flex: 1;
    flex-direction: column;
    gap: 0;
    min-width: 0;
    padding: 6px 0;
    border-radius: 6px;
  }

  button:hover {
    background: var(--hover);
  }

  button[aria-pressed='true'] {
    background: var(--accent-wash);
  }

  .picture {
    display: grid;
    place-items: center;
    margin-bottom: 6px;
  }
</style>
