<script lang="ts">
  import type { Project } from '../../core/model/design/project.ts';
  import {
    describePair,
    featuresOf,
    pairsAmong,
    refusalOf,
  } from '../../core/model/settings/combinations.ts';
  import {
    SETTINGS,
    type SettingName,
    valuesOf,
  } from '../../core/model/settings/setting-values.ts';
  import { inWindowWords } from '../../core/model/settings/setting-words.ts';
  import { objectiveOf } from '../../core/model/settings/settings.ts';
  import Fold from '../constraints/Fold.svelte';
  import LibraryChoice from '../constraints/LibraryChoice.svelte';
  import Setting from '../constraints/Setting.svelte';
  import { controlsFor } from '../constraints/controls.ts';
  import { FOLDS, USUAL, briefOf, inapplicable, isSet, ruledOut } from '../constraints/folds.ts';
  import { isInvalid } from '../constraints/forms.ts';
  import { doc } from '../state/document.svelte.ts';
  import Fixes from '../ui/Fixes.svelte';

  const { project }: { project: Project } = $props();
  const { library, settings, source } = $derived(project);
  const values = $derived(valuesOf(settings));
  const controls = $derived(controlsFor(library));
  // The design tells what the source holds, until the source is edited.
  const behaviour = $derived(doc.stale.includes('source') ? undefined : doc.design?.behaviour);
  const idle = $derived(inapplicable(values, source.name, behaviour));
  // A design that an earlier Interval made a pipeline says nothing about the source's pragmas.
  const features = $derived(
    featuresOf(values, doc.design?.constraints.ii === undefined ? behaviour : undefined),
  );
  const obstacles = $derived(ruledOut(features));
  const conflict = $derived(pairsAmong(features, 'refused').at(0));

  const isNoted = (name: SettingName): boolean => isSet(name, values) || isInvalid(name);
  const isShown = (name: SettingName): boolean =>
    !(idle.has(name) || obstacles.has(name)) || isNoted(name);
  const isExplained = (name: SettingName): boolean => !idle.has(name) && !isShown(name);
  const noteOn = (name: SettingName): { text: string; isInvalid: boolean } => ({
    text: isInvalid(name)
      ? `${SETTINGS[name].label} is not valid`
      : briefOf(name, values, controls[name]),
    isInvalid: isInvalid(name),
  });
</script>

{#snippet fields(names: readonly SettingName[])}
  {#each names.filter(isShown) as name (name)}<Setting {name} {project} />{/each}
{/snippet}

{#snippet reasons(names: readonly SettingName[])}
  {#each Map.groupBy(names.filter(isExplained), (name) => obstacles.get(name)) as [why, own] (why)}
    <p class="faint reason">{own.map((name) => SETTINGS[name].label).join(', ')} — {why}.</p>
  {/each}
{/snippet}

<div class="scroll">
  <div class="usual">
    <div class="fields first">
      <LibraryChoice {library} />
      {@render fields(USUAL.slice(0, 1))}
    </div>
    <div class="fields limits">{@render fields(USUAL.slice(1))}</div>
    {@render reasons(USUAL)}
    <p class="faint">Synthesis looks for the least <b>{objectiveOf(settings.constraints)}</b>.</p>
    {#each pairsAmong(features, 'redundant') as pair, index (index)}
      <p class="faint">{inWindowWords(describePair(pair))}.</p>
    {/each}
    {#if conflict}<p class="bad" role="status">{inWindowWords(describePair(conflict))}.</p>{/if}
  </div>
  {#if conflict}<Fixes problem={refusalOf(conflict)} />{/if}
  {#each Object.entries(FOLDS).filter( ([, names]) => names.some((name) => isShown(name) || isExplained(name)) ) as [title, names] (title)}
    <Fold {title} notes={names.filter(isNoted).map(noteOn)}>
      {@render fields(names)}{@render reasons(names)}
    </Fold>
  {/each}
</div>

<style>
  .usual {
    padding: 8px 12px;
  }

  .first {
    grid-template-columns: 2fr 3fr;
  }

  .limits {
    grid-template-columns: repeat(3, 1fr);
    margin-bottom: 6px;
  }

  p {
    font-size: 11.5px;
  }

  .reason {
    grid-column: 1 / -1;
  }

  b {
    color: var(--text);
    font-weight: 500;
  }
</style>
