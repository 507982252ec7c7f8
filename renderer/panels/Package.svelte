<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import {
    ACTIVITIES,
    type HeatModel,
    type Layer,
    PACKAGES,
    type ThermalPackage,
  } from '../../core/model/physical/heat.ts';
  import { RANGES } from '../../core/model/settings/settings.ts';
  import { sameData } from '../../core/model/util/collections.ts';
  import { setHeat } from '../actions/cooling.ts';
  import Setting from '../constraints/Setting.svelte';
  import { doc } from '../state/document.svelte.ts';
  import { declareForm } from '../state/drafts.svelte.ts';
  import { view } from '../state/view.svelte.ts';
  import Choice from '../ui/Choice.svelte';
  import Field from '../ui/Field.svelte';
  import NumberField from '../ui/NumberField.svelte';

  const PRESETS = Object.entries<ThermalPackage>(PACKAGES);
  const PROPERTIES = [
    ['thicknessUm', 'µm', 'Thickness'],
    ['conductivityWPerMK', 'W/(m K)', 'Thermal conductivity'],
    ['capacityJPerM3K', 'J/(m³ K)', 'Heat capacity, which matters only in a transient'],
  ] as const;

  const { heat }: { heat: HeatModel } = $props();
  const { layers, heatSink, ambientC, toAmbientKPerW } = $derived(heat.package);
  const preset = $derived(
    PRESETS.findIndex(([, known]) => sameData({ ...known, ambientC }, heat.package)),
  );

  const change = (part: Partial<ThermalPackage>): Promise<void> =>
    setHeat({ ...heat, package: { ...heat.package, ...part } });

  declareForm({
    name: 'package',
    reveal: () => view.showSideTab('Package'),
    subject: () => doc.project?.settings.heat,
  });
</script>

{#snippet properties(layer: Layer, set: (part: Partial<Layer>) => unknown)}
  {#each PROPERTIES as [key, label, hint] (key)}
    <NumberField
      {label}
      {hint}
      value={layer[key]}
      range={RANGES.material}
      set={(value) => set({ [key]: value })}
    />
  {/each}
{/snippet}

<div class="scroll">
  <div class="fields">
    <Choice
      label="Preset"
      options={[...PRESETS.map(([name]) => name), ...(preset < 0 ? ['your own'] : [])]}
      chosen={preset < 0 ? PRESETS.length : preset}
      choose={(index) => change({ ...PRESETS.at(index)?.[1], ambientC })}
    />
    <NumberField
      label="Ambient (°C)"
      value={ambientC}
      range={RANGES.ambientC}
      set={(value) => change({ ambientC: value })}
    />
    {#if doc.project}<Setting name="maxTempC" project={doc.project} />{/if}
    <NumberField
      label="To ambient (K/W)"
      hint="From the last layer or the heat sink. With 0, that is held at the ambient"
      value={toAmbientKPerW}
      range={RANGES.toAmbientKPerW}
      set={(value) => change({ toAmbientKPerW: value })}
    />
    <NumberField
      label="Grid"
      hint="Cells along the die's longer side"
      value={heat.grid}
      range={RANGES.grid}
      set={(grid) => setHeat({ ...heat, grid })}
    />
    <Choice
      label="Activity"
      hint="Whether a module at work toggles half its bits, or as many as in a simulation with random inputs"
      options={ACTIVITIES}
      chosen={ACTIVITIES.indexOf(heat.activity)}
      choose={(index) => setHeat({ ...heat, activity: ACTIVITIES[index] })}
    />
  </div>
  {#each layers as layer, index (index)}
    {@const set = (part: Partial<Layer>): Promise<void> =>
      change({ layers: layers.with(index, { ...layer, ...part }) })}
    <div class="fields layer" role="group" aria-label="Layer {index + 1}">
      <Field label="Layer {index + 1}" value={layer.name} take={(name) => set({ name })} />
      {@render properties(layer, set)}
      <button
        class="quiet icon"
        aria-label="Remove {layer.name}"
        disabled={layers.length === 1}
        onclick={() => change({ layers: layers.toSpliced(index, 1) })}
      >
        <X size={13} />
      </button>
    </div>
  {/each}
  <button
    class="link"
    onclick={() => change({ layers: [...layers, { ...layers[layers.length - 1], name: 'new' }] })}
  >
    Add a layer below
  </button>
  {#if heatSink}
    {#each ['spreader', 'sink'] as const as name (name)}
      {@const set = (part: object): Promise<void> =>
        change({ heatSink: { ...heatSink, [name]: { ...heatSink[name], ...part } } })}
      <div class="fields layer" role="group" aria-label={name}>
        <NumberField
          label="{name} (µm)"
          hint="The side of the {name}"
          value={heatSink[name].sideUm}
          range={RANGES.material}
          set={(sideUm) => set({ sideUm })}
        />
        {@render properties(heatSink[name], set)}
      </div>
    {/each}
  {/if}
</div>

<style>
  .scroll {
    padding: 10px 14px;
  }

  .fields {
    grid-template-columns: repeat(3, 1fr);
    align-items: end;
  }

  .layer {
    grid-template-columns: 1.3fr 0.9fr 0.9fr 1.3fr 22px;
    gap: 4px;
  }

  .link {
    margin-bottom: 8px;
  }
</style>
