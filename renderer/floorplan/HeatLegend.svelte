<script lang="ts">
  import { doc } from '../state/document.svelte.ts';
  import { type HeatPicture, heat } from '../state/heat.svelte.ts';
  import HeatScale from '../ui/HeatScale.svelte';
  import Peak from '../ui/Peak.svelte';

  const { picture }: { picture: HeatPicture } = $props();
  const { map, limitK, hotSpot } = $derived(picture);
  const { ambientC } = $derived(picture.thermogram);
  const commits = $derived(doc.project?.commits ?? []);
</script>

<div
  class="row heat"
  role="group"
  aria-label="Heat legend"
  data-hot-spot="{hotSpot.xUm} {hotSpot.yUm}"
>
  <div class="row colours"><HeatScale scale={map} {ambientC} {limitK} /></div>
  <div class="reading">
    <Peak peakC={hotSpot.peakC} {ambientC} limitC={doc.physical?.constraints.maxTempC} />
  </div>
  <label class="row faint" title="Keep these colours while the temperatures change">
    <input
      type="checkbox"
      checked={heat.holdsScale}
      onchange={() => (heat.holdsScale ? heat.releaseScale() : heat.holdScale())}
    /> Hold scale
  </label>
  {#if commits.length > 0}<select
      aria-label="Heat shown"
      value={heat.against?.id ?? 0}
      onchange={({ currentTarget }) =>
        heat.compareWith(commits.find(({ id }) => id === Number(currentTarget.value)))}
    >
      <option value={0}>Rise</option>
      {#each commits as { id, name } (id)}<option value={id}>Change since {name}</option>{/each}
    </select>{/if}
</div>

<style>
  .heat {
    flex: none;
    flex-wrap: wrap;
    gap: 2px 10px;
    padding: 3px 10px;
    border-top: 1px solid var(--line);
    background: var(--chrome);
    font-size: 11px;
    white-space: nowrap;
  }

  .colours {
    flex: 1 1 200px;
  }

  .reading {
    display: grid;
    min-width: 124px;
    line-height: 1.15;
  }

  select {
    width: 130px;
  }
</style>
