<script lang="ts">
  import { range } from '../../core/model/collections.ts';
  import { heatMapOf } from '../../core/model/heat-colours.ts';
  import Figures from '../panels/Figures.svelte';
  import { doc } from '../state/document.svelte.ts';
  import HeatThumbnail from '../ui/HeatThumbnail.svelte';
  import Dialog from './Dialog.svelte';

  const PICTURE_PX = 200;

  const { close }: { close: (name?: string) => void } = $props();
  const taken = doc.project?.commits.map((commit) => commit.name) ?? [];
  const suggestions = range(taken.length + 1).map((extra) => `Design ${taken.length + 1 + extra}`);
  let name = $state(suggestions.find((suggestion) => !taken.includes(suggestion)) ?? '');
  const isTaken = $derived(taken.includes(name.trim()));
</script>

<Dialog title="Commit Design" width={520} dismiss={close} submit={() => close(name)}>
  {#if doc.physical && doc.physics}
    {@const { placement } = doc.physical}
    <div class="summary">
      <div class="picture" style:width="{PICTURE_PX}px">
        <HeatThumbnail
          {placement}
          map={heatMapOf(doc.physics.thermogram)}
          scale={PICTURE_PX / Math.max(placement.die.widthUm, placement.die.heightUm)}
        />
      </div>
      <div class="grow"><Figures /></div>
    </div>
  {/if}
  {#if doc.stale.length > 0}
    <p class="faint">
      It is committed with the {doc.stale.join(' and the ')} that it was made from, not with the later
      changes.
    </p>
  {/if}
  <input aria-label="Name" aria-invalid={isTaken} bind:value={name} />
  {#if isTaken}<p class="bad" role="alert">Another commit has this name.</p>{/if}
  {#snippet buttons()}<button class="button primary" disabled={isTaken || name.trim() === ''}>
      Commit
    </button>{/snippet}
</Dialog>

<style>
  .summary {
    display: flex;
    gap: 24px;
  }

  .picture {
    display: grid;
    place-items: center;
  }
</style>
