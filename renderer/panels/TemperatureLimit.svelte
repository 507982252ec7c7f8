<script lang="ts">
  import { RANGES } from '../../core/model/settings.ts';
  import { limitHeat } from '../actions/cooling.ts';
  import { doc } from '../state/document.svelte.ts';
  import NumberField from '../ui/NumberField.svelte';
</script>

<NumberField
  label="Limit (°C)"
  hint="The highest peak temperature"
  placeholder="any"
  value={doc.project?.settings.constraints.maxTempC}
  range={RANGES.maxTempC}
  set={limitHeat}
  clear={() => limitHeat(undefined)}
/>
