<script lang="ts">
  import { formatAssignments } from '../../core/model/assignments.ts';
  import { parseEquivalents, parseFunctions } from '../../core/model/hierarchy.ts';
  import {
    MEMORY_GOALS,
    formatMemoryGroups,
    parseMemoryGroups,
  } from '../../core/model/memories.ts';
  import { RANGES, type Settings } from '../../core/model/settings.ts';
  import { changeSettings as set } from '../actions/settings.ts';
  import Check from '../ui/Check.svelte';
  import Choice from '../ui/Choice.svelte';
  import Field from '../ui/Field.svelte';
  import ConstraintField from './ConstraintField.svelte';

  const GOALS = [undefined, ...MEMORY_GOALS];

  const { settings }: { settings: Settings } = $props();
  const { reading, constraints } = $derived(settings);

  function takeModules(text: string): void {
    const modules = text.toLowerCase() === 'all' ? [] : parseFunctions(text);
    set('reading', text ? { modules } : { modules: undefined, equivalents: undefined });
  }
</script>

<div class="fields">
  <Choice
    label="Memories"
    hint="Groups arrays into memories, and chooses their ports"
    options={GOALS.map((goal) => (goal ? `for ${goal}` : 'one for each array'))}
    chosen={GOALS.indexOf(constraints.memories)}
    choose={(index) => set('constraints', { memories: GOALS[index] })}
  />
  <Field
    label="Memory groups"
    hint="Arrays that share a memory, and the part that it is built from"
    placeholder="such as a+b, c+d"
    value={formatMemoryGroups(constraints.memoryGroups)}
    take={(text) =>
      set('constraints', { memoryGroups: text ? parseMemoryGroups(text) : undefined })}
  />
  <Field
    label="Modules"
    hint="The functions whose calls are kept as modules"
    placeholder="none, all, or names"
    value={reading.modules ? reading.modules.join(', ') || 'all' : ''}
    take={takeModules}
  />
  <Field
    label="Equivalents"
    hint="Functions that compute the same, and may stand in for those that are called"
    placeholder="such as called=other"
    disabled={!reading.modules}
    value={formatAssignments(reading.equivalents)}
    take={(text) => set('reading', { equivalents: text ? parseEquivalents(text) : undefined })}
  />
  <ConstraintField
    {constraints}
    key="periodNs"
    label="Sample period (ns)"
    hint="The time for each run, which the clock is stretched to fill"
    placeholder="any"
    range={RANGES.clockNs}
  />
  <ConstraintField
    {constraints}
    key="supplyV"
    label="Supply (V)"
    hint="auto turns spare time into lower power"
    placeholder="nominal, or auto"
    range={RANGES.supplyV}
    word="auto"
  />
  <ConstraintField
    {constraints}
    key="selfLoops"
    label="Self-loops"
    hint="The most registers that reach themselves through logic alone, which hinders a self-test"
    placeholder="any, or fewest"
    range={RANGES.selfLoops}
    word="fewest"
  />
  <ConstraintField
    {constraints}
    key="samples"
    label="Samples"
    hint="The runs that a pipeline takes in each interval, at gaps as even as can be"
    placeholder="1"
    range={RANGES.samples}
  />
</div>
<Check
  label="Processes in lockstep share hardware"
  hint="Where channels keep processes in step, they take turns on the same units"
  checked={constraints.lockstep}
  set={(on) => set('constraints', { lockstep: on || undefined })}
/>

<style>
  .fields {
    grid-template-columns: 1fr 1fr;
  }
</style>
