<script lang="ts">
  import {
    formatAssignments,
    parseAssignments,
    parseBoundaryWeights,
  } from '../../core/model/assignments.ts';
  import { CONTROLLER_STYLES } from '../../core/model/controller.ts';
  import { range } from '../../core/model/collections.ts';
  import { EVEN_WEIGHTS, RANGES, type Settings } from '../../core/model/settings.ts';
  import { formatSpacings, parseSpacings } from '../../core/model/spacings.ts';
  import { changeSettings as set } from '../actions/settings.ts';
  import Check from '../ui/Check.svelte';
  import Choice from '../ui/Choice.svelte';
  import Field from '../ui/Field.svelte';
  import ConstraintField from './ConstraintField.svelte';

  const STYLES = [undefined, ...CONTROLLER_STYLES];
  const STAGES = [
    undefined,
    'auto' as const,
    ...range(RANGES.controllerStages.max).map((more) => more + 1),
  ];
  const EXPECTATIONS = [
    [
      'trips',
      'Trips',
      "A loop's mean trip count, by its name under Cycles",
      'loop12=20',
      RANGES.trips,
    ],
    ['odds', 'Odds', 'How likely a branch is, by its name under Cycles', 'if14=0.9', RANGES.share],
  ] as const;

  const { settings }: { settings: Settings } = $props();
  const { constraints } = $derived(settings);
  const { controllerStages, acrossBranches, repartition } = $derived(constraints);
</script>

<div class="fields">
  <Choice
    label="Controller"
    hint="Conditions are remembered in status registers, or by a state for each combination"
    options={STYLES.map((style) => style ?? 'the smaller')}
    chosen={STYLES.indexOf(constraints.controller)}
    choose={(index) => set('constraints', { controller: STYLES[index] })}
  />
  <ConstraintField
    {constraints}
    key="flushRate"
    label="Flush rate"
    hint="The share of a pipeline's runs that wait until it is empty"
    placeholder="0"
    range={RANGES.share}
  />
  <Choice
    label="Controller stages"
    hint="Pipelines the controller. auto takes the fewest that keep the clock, or else those that do best"
    options={STAGES.map((stages) => String(stages ?? 'none'))}
    chosen={STAGES.indexOf(controllerStages)}
    choose={(index) => set('constraints', { controllerStages: STAGES[index] })}
  />
  <ConstraintField
    {constraints}
    key="controllerBlocks"
    label="Controller blocks"
    hint="The most blocks that the controller is placed in, each near what it drives"
    placeholder="1"
    range={RANGES.controllerBlocks}
  />
  {#each EXPECTATIONS as [key, label, hint, example, bounds] (key)}
    <Field
      {label}
      {hint}
      placeholder="such as {example}"
      value={formatAssignments(settings.reading[key])}
      take={(text) =>
        set('reading', { [key]: text ? parseAssignments(text, undefined, bounds) : undefined })}
    />
  {/each}
  <Field
    label="Timing"
    hint="The cycles between two operations, or between two labels of a clocked design"
    placeholder="such as a->b=2..4"
    value={formatSpacings(settings.reading.timing)}
    take={(text) => set('reading', { timing: text ? parseSpacings(text) : undefined })}
  />
  <Field
    label="Repartition weights"
    hint="How much area, cut width, slack and power count"
    placeholder="off"
    disabled={!repartition}
    value={formatAssignments(repartition)}
    take={(text) => set('constraints', { repartition: parseBoundaryWeights(text) })}
  />
</div>
<Check
  label="Schedule across branches"
  hint="Operations move across branches and the guards of loops, so that every path is short"
  checked={acrossBranches}
  set={(on) => set('constraints', { acrossBranches: on || undefined })}
/>
<Check
  label="Move logic across the controller's boundary"
  hint="Counters, comparators and selects change sides where the design gains"
  checked={repartition !== undefined}
  set={(on) => set('constraints', { repartition: on ? EVEN_WEIGHTS : undefined })}
/>

<style>
  .fields {
    grid-template-columns: 1fr 1fr;
  }
</style>
