<script lang="ts">
  const { facts }: { facts: Readonly<Record<string, string | undefined>> } = $props();
</script>

<dl>
  {#each Object.entries(facts).filter(([, value]) => value !== undefined) as [name, value] (name)}
    <dt class="faint">{name}</dt>
    <dd>{value}</dd>
  {/each}
</dl>

<style>
  dl {
    display: grid;
    grid-template-columns: auto 1fr;
    gap: 2px 12px;
    user-select: text;
  }

  dd {
    font-variant-numeric: tabular-nums;
    text-align: right;
    overflow-wrap: anywhere;
  }
</style>
