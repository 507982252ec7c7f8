<script lang="ts">
  import { range } from '../../core/model/collections.ts';
  import { LIMIT_COLOUR, heatColour, levelsOf } from '../../core/model/heat-colours.ts';
  import { doc } from '../state/document.svelte.ts';
  import { type HeatPicture, heat } from '../state/heat.svelte.ts';

  const STOPS = 16;

  const { picture }: { picture: HeatPicture } = $props();
  const { map, limitC, hotSpot } = $derived(picture);
  const commits = $derived(doc.project?.commits ?? []);
  const stops = $derived(
    range(STOPS + 1).map((stop) => heatColour(stop / STOPS, map.isDifference)),
  );
  const levels = $derived(levelsOf(map));
  const percent = (value: number): number => (100 * (value - map.least)) / (map.most - map.least);
</script>

<div
  class="row heat"
  role="group"
  aria-label="Heat legend"
  data-hot-spot="{hotSpot.xUm} {hotSpot.yUm}"
>
  <span>{map.isDifference ? 'K' : '°C'}</span>
  <div class="grow scale" style:background-image="linear-gradient(to right, {stops.join()})">
    {#each levels.filter((_, index) => levels.length < 7 || index % 2 === 0) as level (level)}
      <span style:left="{percent(level)}%">{map.isDifference && level > 0 ? '+' : ''}{level}</span>
    {/each}
    {#if limitC !== undefined && limitC > map.least && limitC < map.most}
      <i
        title="The limit, {limitC} °C"
        style:left="{percent(limitC)}%"
        style:background={LIMIT_COLOUR}
      ></i>
    {/if}
  </div>
  <label class="row" title="Keep these colours while the temperatures change">
    <input
      type="checkbox"
      checked={heat.holdsScale}
      onchange={() => (heat.holdsScale ? heat.releaseScale() : heat.holdScale())}
    /> Hold scale
  </label>
  <select
    aria-label="Heat shown"
    value={heat.against?.id ?? 0}
    onchange={({ currentTarget }) =>
      heat.compareWith(commits.find(({ id }) => id === Number(currentTarget.value)))}
  >
    <option value={0}>Temperature</option>
    {#each commits as { id, name } (id)}<option value={id}>Change since {name}</option>{/each}
  </select>
</div>

<style>
  .heat {
    flex: none;
    gap: 10px;
    padding: 3px 10px;
    border-top: 1px solid var(--line);
    background: var(--chrome);
    color: var(--faint);
    font-size: 11px;
    white-space: nowrap;
  }

  .scale {
    position: relative;
    height: 25px;
    margin-right: 10px;
    background-position: 0 2px;
    background-repeat: no-repeat;
    background-size: 100% 8px;
    font-variant-numeric: tabular-nums;
  }

  .scale > * {
    position: absolute;
    translate: -50%;
  }

  .scale span {
    top: 10px;
  }

  i {
    width: 3px;
    height: 12px;
  }

  select {
    width: 130px;
  }
</style>
