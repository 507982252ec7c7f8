<script lang="ts">
  import { terminalName } from '../../core/model/design/netlist.ts';
  import { names } from '../state/names.svelte.ts';

  const {
    title,
    ids,
    follow,
    areOperations = false,
  }: {
    title: string;
    ids: readonly string[];
    follow: (id: string) => void;
    areOperations?: boolean;
  } = $props();
</script>

{#if ids.length > 0}
  <div>
    <h3>{title}</h3>
    <p>
      {#each ids as id, index (index)}<button
          class="link clip"
          title={areOperations ? names.whole(id) : undefined}
          onclick={() => follow(id)}
        >
          {areOperations ? names.brief(id) : terminalName(id)}
        </button>{/each}
    </p>
  </div>
{/if}

<style>
  p {
    display: flex;
    flex-wrap: wrap;
    column-gap: 14px;
    margin-top: 2px;
  }
</style>
