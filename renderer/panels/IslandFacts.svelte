<script lang="ts">
  import type { Design } from '../../core/model/design/design.ts';
  import { type Island, islandId, islandTransfersOf } from '../../core/model/design/islands.ts';
  import { sum } from '../../core/model/util/collections.ts';
  import { formatPower } from '../../core/model/util/quantities.ts';
  import { doc } from '../state/document.svelte.ts';
  import Facts from './Facts.svelte';

  const { design, island }: { design: Design; island: Island } = $props();
  const members = $derived(island.members.flatMap((id) => doc.figures.get(id) ?? []));
  const counts = (groups: Map<string, unknown[]>): Record<string, string> =>
    Object.fromEntries([...groups].map(([name, { length }]) => [name, String(length)]));
  const transfers = $derived(
    islandTransfersOf(design)
      .flatMap(({ from, to }) => [
        ...(islandId(from) === island.id ? [`to ${islandId(to)}`] : []),
        ...(islandId(to) === island.id ? [`from ${islandId(from)}`] : []),
      ])
      .sort(),
  );
</script>

<Facts
  facts={{
    Power: formatPower(sum(members, ({ powerW }) => powerW)),
    ...counts(Map.groupBy(members, ({ kind }) => kind)),
  }}
/>
{#if transfers.length > 0}
  <h3>Transfers</h3>
  <Facts facts={counts(Map.groupBy(transfers, String))} />
{/if}
