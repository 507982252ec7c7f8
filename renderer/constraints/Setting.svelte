<script lang="ts">
  import { untrack } from 'svelte';
  import type { Project } from '../../core/model/design/project.ts';
  import {
    DEFAULT_VALUES,
    type SettingName,
    valuesOf,
  } from '../../core/model/settings/setting-values.ts';
  import { labelOf, textOf } from '../../core/model/settings/setting-words.ts';
  import { sameData } from '../../core/model/util/collections.ts';
  import { declareForm } from '../state/drafts.svelte.ts';
  import Check from '../ui/Check.svelte';
  import Choice from '../ui/Choice.svelte';
  import Field from '../ui/Field.svelte';
  import NumberField from '../ui/NumberField.svelte';
  import { type Control, controlsFor } from './controls.ts';
  import { formOf, takeSetting } from './forms.ts';

  const { name, project }: { name: SettingName; project: Project } = $props();
  const library = $derived(project.library);
  const control: Control<unknown> = $derived(controlsFor(library)[name]);
  const values = $derived(valuesOf(project.settings));
  const value = $derived(values[name]);
  const shown = $derived({ label: labelOf(name), hint: control.hint });
  const set = (next?: unknown): unknown =>
    sameData(next ?? DEFAULT_VALUES[name], value) ? undefined : takeSetting(name, next);

  declareForm(formOf(untrack(() => name)));
</script>

{#if control.kind === 'number'}
  {@const { range, placeholder, word } = control}
  <NumberField {...shown} {range} {placeholder} {word} value={value as number} {set} clear={set} />
{:else if control.kind === 'text'}
  {@const { placeholder, parse } = control}
  <Field
    {...shown}
    {placeholder}
    value={textOf(name, values)}
    take={(text) => set(text ? parse(text) : undefined)}
  />
{:else if control.kind === 'choice'}
  {@const { options } = control}
  <Choice
    {...shown}
    options={options.map(([, text]) => text)}
    chosen={options.findIndex(([one]) => one === value)}
    choose={(index) => set(options[index][0])}
  />
{:else}
  {@const { on, off, detail } = control}
  <div class="whole">
    <Check {...shown} checked={Boolean(value)} set={(is) => set(is ? on : off)} />
    {#if detail && value}
      <Field
        label={detail.label}
        hint={control.hint}
        value={textOf(name, values)}
        take={(text) => set(detail.parse(text))}
      />
    {/if}
  </div>
{/if}

<style>
  .whole {
    display: grid;
    grid-column: 1 / -1;
    gap: 6px;
  }
</style>
