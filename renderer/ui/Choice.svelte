<script lang="ts">
  interface Props {
    label: string;
    options: readonly string[];
    chosen: number;
    hint?: string;
    disabled?: boolean;
    choose: (index: number) => unknown;
  }

  const { label, options, chosen, hint, disabled, choose }: Props = $props();

  /** The choice may be refused, so the box goes back to what holds. */
  async function onchange({ currentTarget }: { currentTarget: HTMLSelectElement }): Promise<void> {
    await choose(currentTarget.selectedIndex);
    currentTarget.selectedIndex = chosen;
  }
</script>

<label title={hint}>
  <span class="faint" aria-hidden="true">{label}</span>
  <select aria-label={label} value={chosen} {disabled} {onchange}>
    {#each options as option, index (index)}<option value={index}>{option}</option>{/each}
  </select>
</label>

<style>
  label {
    display: grid;
    gap: 2px;
    min-width: 0;
  }

  span {
    font-size: 11px;
  }
</style>
