<script lang="ts">
  import { scaleToFit } from '../../core/io/drawing/drawing.ts';
  import { heatMapOf } from '../../core/io/drawing/heat-colours.ts';
  import { formatKelvin } from '../../core/model/physical/heat.ts';
  import { limitRiseOf } from '../../core/model/results/analysis.ts';
  import { range } from '../../core/model/util/collections.ts';
  import Figures from '../panels/Figures.svelte';
  import { doc } from '../state/document.svelte.ts';
  import HeatScale from '../ui/HeatScale.svelte';
  import HeatThumbnail from '../ui/HeatThumbnail.svelte';
  import Peak from '../ui/Peak.svelte';
  import Dialog from './Dialog.svelte';

  const PICTURE = { width: 360, height: 290 };

  const { close }: { close: (name?: string) => void } = $props();
  const taken = doc.project?.commits.map((commit) => commit.name) ?? [];
  const suggestions = range(taken.length + 1).map((extra) => `Design ${taken.length + 1 + extra}`);
  let name = $state(suggestions.find((suggestion) => !taken.includes(suggestion)) ?? '');
  const isTaken = $derived(taken.includes(name.trim()));
</script>

<Dialog title="Commit Design" width={670} dismiss={close} submit={() => close(name)}>
  {#if doc.physical && doc.physics}
    {@const { placement, constraints } = doc.physical}
    {@const { thermogram, peakC } = doc.physics}
    {@const { ambientC } = thermogram}
    {@const map = heatMapOf(thermogram)}
    {@const limitK = limitRiseOf(doc.physical)}
    {@const overK = peakC - (constraints.maxTempC ?? Infinity)}
    <div class="summary">
      <div class="heat" style:width="{PICTURE.width}px">
        <div class="picture">
          <HeatThumbnail
            {placement}
            {map}
            {limitK}
            scale={scaleToFit([placement.die], PICTURE.width, PICTURE.height)}
          />
        </div>
        <HeatScale scale={map} {ambientC} {limitK} />
        <p class="row reading"><Peak {peakC} {ambientC} limitC={constraints.maxTempC} /></p>
      </div>
      <div class="grow"><Figures /></div>
    </div>
    {#if overK > 0}
      <p class="warning" role="alert">
        The peak is {overK < 0.01 ? 'just' : formatKelvin(overK).slice(1)} over the limit of {constraints.maxTempC}
        °C. You can commit it as it is{doc.design ? ', or cancel and try Cool down' : ''}.
      </p>
    {/if}
  {/if}
  {#if doc.stale.length > 0}
    <p class="faint">
      It is committed with the {doc.stale.join(' and the ')} that it was made from, not with the later
      changes.
    </p>
  {/if}
  <input class="name" aria-label="Name" aria-invalid={isTaken} bind:value={name} />
  {#if isTaken}<p class="bad" role="alert">Another commit has this name.</p>{/if}
  {#snippet buttons()}<button class="button primary" disabled={isTaken || name.trim() === ''}>
      Commit
    </button>{/snippet}
</Dialog>

<style>
  .summary {
    display: flex;
    gap: 24px;
    overflow: hidden auto;
  }

  .heat {
    display: grid;
    gap: 8px;
    align-content: start;
  }

  .reading {
    justify-content: space-between;
  }

  .warning {
    padding: 6px 10px;
    border-radius: 5px;
    background: var(--bad-wash);
    color: var(--bad);
  }

  .name {
    flex: none;
  }

  .picture {
    display: grid;
    place-items: center;
  }
</style>
