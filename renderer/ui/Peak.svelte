<script lang="ts">
  import { formatCelsius, formatKelvin } from '../../core/model/physical/heat.ts';

  const { peakC, ambientC, limitC }: { peakC: number; ambientC: number; limitC?: number } =
    $props();
</script>

<span class="peak" class:bad={peakC > (limitC ?? Infinity)}>
  {#if peakC > ambientC}
    Peak <b>{formatCelsius(peakC, 1)}</b>, {formatKelvin(peakC - ambientC)}
  {:else}No power, so no heat{/if}
</span>
<span class="faint">{limitC === undefined ? 'No limit' : `Limit ${limitC} °C`}</span>

<style>
  span {
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }

  b {
    font-weight: 600;
  }
</style>
