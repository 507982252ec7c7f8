<script lang="ts">
  import { type ForceWeights, type Method, RANGES, SCHEDULERS } from '../../core/model/settings.ts';
  import { changeSettings } from '../actions/settings.ts';
  import Choice from '../ui/Choice.svelte';
  import NumberField from '../ui/NumberField.svelte';

  const NUMBERS = {
    seed: ['Seed', 'The same seed gives the same design'],
    effort: ['Effort', 'Scales the number of improvement moves'],
    restarts: ['Restarts', 'The best of so many seeds, on all cores'],
    generosity: [
      'Generosity',
      'The area allowed for redundant units, as a share of the needed ones',
    ],
    timeLimitS: ['Time limit (s)', 'After which the exact scheduler stops, and reports its gap'],
  };

  /** A plan of blocks is placed but not scheduled. */
  const { method, schedules }: { method: Method; schedules: boolean } = $props();
  const set = (change: Partial<Method>): void => changeSettings('method', change);
</script>

{#snippet number(key: keyof typeof NUMBERS)}
  <NumberField
    label={NUMBERS[key][0]}
    hint={NUMBERS[key][1]}
    value={method[key]}
    range={RANGES[key]}
    set={(value) => set({ [key]: value })}
  />
{/snippet}

<div class="fields">
  {#if schedules}
    <Choice
      label="Scheduler"
      hint="All but 3d see operator delays only"
      options={SCHEDULERS}
      chosen={SCHEDULERS.indexOf(method.scheduler)}
      choose={(index) => set({ scheduler: SCHEDULERS[index] })}
    />
  {/if}
  {@render number('seed')}
  {@render number('effort')}
  {@render number('restarts')}
  {#if schedules}
    {#each Object.keys(method.weights) as (keyof ForceWeights)[] as key (key)}
      <NumberField
        label={key[0].toUpperCase() + key.slice(1)}
        hint="The weight of the {key} term of the force"
        value={method.weights[key]}
        range={RANGES.weight}
        set={(value) => set({ weights: { ...method.weights, [key]: value } })}
      />
    {/each}
    {@render number('generosity')}
    {#if method.scheduler === 'exact'}{@render number('timeLimitS')}{/if}
  {/if}
</div>
{#if schedules}
  <label class="row">
    <input
      type="checkbox"
      checked={method.wireFeedback}
      onchange={({ currentTarget }) => set({ wireFeedback: currentTarget.checked })}
    />
    Wire delays steer the schedule
  </label>
{/if}

<style>
  .fields {
    grid-template-columns: repeat(4, 1fr);
  }
</style>
