<script lang="ts">
  import { formatAssignments, parseAssignments } from '../../core/model/assignments.ts';
  import { sameData, unique } from '../../core/model/collections.ts';
  import { unitNames } from '../../core/model/library.ts';
  import type { Project } from '../../core/model/project.ts';
  import { parseRewrites } from '../../core/model/rewrites.ts';
  import { RANGES, objectiveOf } from '../../core/model/settings.ts';
  import { changeSettings as set } from '../actions/settings.ts';
  import { setRewrites } from '../actions/exploring.ts';
  import { editLibrary, loadLibrary } from '../actions/libraries.ts';
  import { doc } from '../state/document.svelte.ts';
  import { status } from '../state/status.svelte.ts';
  import Check from '../ui/Check.svelte';
  import Choice from '../ui/Choice.svelte';
  import Field from '../ui/Field.svelte';
  import NumberField from '../ui/NumberField.svelte';
  import BusConstraints from './BusConstraints.svelte';
  import ConstraintField from './ConstraintField.svelte';
  import ControlConstraints from './ControlConstraints.svelte';
  import Search from './Search.svelte';
  import SystemConstraints from './SystemConstraints.svelte';
  import TemperatureLimit from './TemperatureLimit.svelte';

  const LIMITS = [
    ['steps', 'Steps', 'The most steps'],
    ['clockNs', 'Clock (ns)', 'The longest clock, wires included'],
    ['maxAreaUm2', 'Area (µm²)', 'The largest die'],
    ['aspect', 'Aspect', "The die's width over its height"],
  ] as const;

  const { project }: { project: Project } = $props();
  const { reading, constraints, method } = $derived(project.settings);
  const isShipped = $derived(
    status.libraries.findIndex((library) => sameData(library, project.library)),
  );
  const libraries = $derived(
    isShipped < 0 ? [...status.libraries, project.library] : status.libraries,
  );
  const example = $derived(unique(project.library.modules.map((module) => module.class)).at(0));

  function chooseLibrary(index: number): unknown {
    return index < libraries.length
      ? doc.changeProject({ label: 'Change Library' }, () => ({ library: libraries[index] }))
      : [loadLibrary, editLibrary][index - libraries.length]();
  }

  function takeUnits(text: string): void {
    set('constraints', {
      units:
        text === '' ? undefined : parseAssignments(text, unitNames(project.library), RANGES.units),
    });
  }
</script>

<div class="scroll">
  <div class="fields two">
    <Choice
      label="Library"
      hint={project.library.description}
      options={[...libraries.map(({ name }) => name), 'From a file…', 'Edit…']}
      chosen={isShipped < 0 ? libraries.length - 1 : isShipped}
      choose={chooseLibrary}
    />
    <Field
      label="Units"
      hint="The most units, by class or module: {unitNames(project.library).join(', ')}"
      placeholder="any, or {example}=2"
      value={formatAssignments(constraints.units)}
      take={takeUnits}
    />
  </div>
  <div class="fields">
    {#each LIMITS as [key, label, hint] (key)}
      <ConstraintField {constraints} {key} {label} {hint} placeholder="any" range={RANGES[key]} />
    {/each}
    <BusConstraints bus={constraints.bus} set={(bus) => set('constraints', { bus })} />
  </div>
  <p class="faint">With these, synthesis looks for the least <b>{objectiveOf(constraints)}</b>.</p>
  <div class="fields">
    <ConstraintField
      {constraints}
      key="ii"
      label="Interval"
      hint="Makes a pipeline, which takes a run every so many steps"
      placeholder="none"
      range={RANGES.ii}
    />
    <TemperatureLimit />
    <Field
      label="Top"
      hint="The entity or function, where there are several"
      placeholder="only one"
      value={reading.top ?? ''}
      take={(top) => set('reading', { top: top || undefined })}
    />
    <NumberField
      label="Width (bits)"
      hint="Of an unranged VHDL integer, and of DOT values"
      placeholder="default"
      value={reading.width}
      range={RANGES.width}
      set={(width) => set('reading', { width })}
      clear={() => set('reading', { width: undefined })}
    />
  </div>
  <div class="fields">
    <div class="half">
      <Field
        label="Rewrites"
        hint="What Explore → What if has applied"
        placeholder="such as balance"
        value={reading.rewrites?.join(', ') ?? ''}
        take={(text) => setRewrites(parseRewrites(text))}
      />
    </div>
    <div class="half">
      <Field
        label="Macros or generics"
        placeholder="such as WIDTH=8"
        value={formatAssignments(reading.defines)}
        take={(text) =>
          set('reading', {
            defines: text ? parseAssignments(text, undefined, RANGES.define) : undefined,
          })}
      />
    </div>
  </div>
  <Check
    label="Slow modules may take several cycles"
    hint="A module that is slower than the clock takes as many cycles as it needs"
    checked={constraints.multicycle}
    set={(on) => set('constraints', { multicycle: on || undefined })}
  />
  <details>
    <summary class="faint">Control</summary>
    <ControlConstraints settings={project.settings} />
  </details>
  <details>
    <summary class="faint">System</summary>
    <SystemConstraints settings={project.settings} />
  </details>
  <details>
    <summary class="faint">Search</summary>
    <Search {method} schedules />
  </details>
</div>

<style>
  .scroll {
    padding: 10px 14px;
  }

  .fields {
    grid-template-columns: repeat(4, 1fr);
  }

  .half {
    grid-column: span 2;
  }

  .two {
    grid-template-columns: 1fr 1fr;
  }

  p {
    margin-bottom: 8px;
    font-size: 11.5px;
  }

  b {
    color: var(--text);
    font-weight: 500;
  }

  summary {
    margin-bottom: 6px;
    cursor: pointer;
  }
</style>
