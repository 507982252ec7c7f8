<script lang="ts">
  import { type BusStyle, DEFAULT_BUS_STYLE } from '../../core/model/bus.ts';
  import { RANGES } from '../../core/model/settings.ts';
  import Choice from '../ui/Choice.svelte';
  import NumberField from '../ui/NumberField.svelte';

  const { bus, set }: { bus: BusStyle | undefined; set: (bus: BusStyle | undefined) => void } =
    $props();
  const change = (part: Partial<BusStyle>): void => set({ ...DEFAULT_BUS_STYLE, ...bus, ...part });
</script>

<NumberField
  label="Buses"
  hint="In place of point-to-point multiplexers"
  placeholder="none"
  value={bus?.count}
  range={RANGES.buses}
  set={(count) => change({ count })}
  clear={() => set(undefined)}
/>
<Choice
  label="Phases"
  hint="With one, reads and writes compete for the segments"
  options={['two', 'one']}
  chosen={bus?.phases === 1 ? 1 : 0}
  disabled={!bus}
  choose={(index) => change({ phases: index === 0 ? 2 : 1 })}
/>
<Choice
  label="Segments"
  options={['yes', 'no']}
  chosen={bus?.segmented === false ? 1 : 0}
  disabled={!bus}
  choose={(index) => change({ segmented: index === 0 })}
/>
<NumberField
  label="Registers"
  hint="The most registers in one block"
  placeholder="any"
  value={bus?.blockRegisters}
  range={RANGES.blockRegisters}
  disabled={!bus}
  set={(blockRegisters) => change({ blockRegisters })}
  clear={() => change({ blockRegisters: undefined })}
/>
