<script lang="ts">
  import { RANGES } from '../../core/model/settings/settings.ts';
  import { declareForm } from '../state/drafts.svelte.ts';
  import { exploring } from '../state/exploring.svelte.ts';
  import { view } from '../state/view.svelte.ts';
  import NumberField from '../ui/NumberField.svelte';

  declareForm({
    name: 'sweep',
    reveal: () => ([view.lowerTab, exploring.tab] = ['Explore', 'Trade-off']),
    subject: () => exploring.count,
  });
</script>

<NumberField
  label="Designs"
  value={exploring.count}
  range={RANGES.designs}
  set={(count) => (exploring.count = count)}
/>
