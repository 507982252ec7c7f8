<script lang="ts">
  import { terminalName } from '../../core/model/netlist.ts';

  const {
    title,
    ids,
    follow,
  }: { title: string; ids: readonly string[]; follow: (id: string) => void } = $props();
</script>

{#if ids.length > 0}
  <div>
    <h3>{title}</h3>
    <p>
      {#each ids as id (id)}<button class="link clip" onclick={() => follow(id)}>
          {terminalName(id)}
        </button>{/each}
    </p>
  </div>
{/if}

<style>
  p {
    display: flex;
    flex-wrap: wrap;
    column-gap: 10px;
    margin-top: 2px;
  }
</style>
