<script lang="ts">
  import type {
    ClockChoice,
    ClockCurve,
    ClockQuery,
    PlannedClock,
  } from '../../core/model/behaviour/clocking.ts';
  import { type Inputs, RANGES } from '../../core/model/settings/settings.ts';
  import { applyEdit } from '../actions/editing.ts';
  import { synthesiseWith } from '../actions/exploring.ts';
  import { api } from '../host.ts';
  import { doc } from '../state/document.svelte.ts';
  import Choice from '../ui/Choice.svelte';
  import NumberField from '../ui/NumberField.svelte';
  import Answered from './Answered.svelte';
  import ClockCurveView from './ClockCurveView.svelte';
  import { Answer } from './answer.svelte.ts';

  const FIELDS = [
    ['minClockNs', 'From (ns)', 'The shortest clock to consider', RANGES.clockNs],
    ['maxClockNs', 'To (ns)', 'The longest clock to consider', RANGES.clockNs],
    [
      'periodNs',
      'Period (ns)',
      'From one run to the next. With it, the best clock needs the least area',
      RANGES.clockNs,
    ],
    ['stages', 'Stages', 'Over how many periods a run may spread', RANGES.stages],
  ] as const;

  const { inputs }: { inputs: Inputs } = $props();
  let wantsPlaced = $state(true);
  let query = $state.raw<ClockQuery>({});
  const placed = $derived(wantsPlaced ? doc.design : undefined);
  const answer = new Answer<ClockCurve<ClockChoice | PlannedClock>>(() =>
    placed
      ? api.placedClocks.bind(null, placed, query)
      : api.plannedClocks.bind(null, inputs, query),
  );

  const take = (choice: ClockChoice | PlannedClock): Promise<void> =>
    'constraints' in choice
      ? synthesiseWith(choice.constraints)
      : applyEdit({ kind: 'reclock', clockNs: choice.clockNs });
</script>

<div class="controls">
  <div class="when">
    <Choice
      label="Clock for"
      options={['this floorplan', 'a new schedule']}
      chosen={placed ? 0 : 1}
      disabled={!doc.design}
      choose={(index) => (wantsPlaced = index === 0)}
    />
  </div>
  {#each FIELDS.slice(0, placed ? 2 : 4) as [key, label, hint, range] (key)}
    <NumberField
      {label}
      {hint}
      {range}
      placeholder="any"
      value={query[key]}
      set={(value) => (query = { ...query, [key]: value })}
      clear={() => (query = { ...query, [key]: undefined })}
    />
  {/each}
  {#if answer.problem && Object.values(query).some((limit) => limit !== undefined)}
    <button class="button" onclick={() => (query = {})}>Clear these limits</button>
  {/if}
</div>
<Answered {answer}>
  {#snippet children(curve)}
    <ClockCurveView {curve} byArea={!placed && query.periodNs !== undefined} {take} />
  {/snippet}
</Answered>

<style>
  .when {
    flex: 0 0 124px;
  }
</style>
