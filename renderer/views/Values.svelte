<script lang="ts">
  import { focus } from '../state/focus.svelte.ts';
  import { heldName } from '../state/names.svelte.ts';
  import { trial } from '../state/trial.svelte.ts';

  const { cycle } = $derived(focus);
  const entries = $derived(
    Object.entries(cycle?.values ?? {}).sort(([a], [b]) =>
      a.localeCompare(b, 'en', { numeric: true }),
    ),
  );
</script>

<section class="column" aria-label="Values at the cursor">
  <label class="row">
    <span class="faint">Cycle {cycle ? cycle.index + 1 : '–'} of {trial.cycles.length}</span>
    <input
      class="grow"
      type="range"
      aria-label="Cycle"
      max={trial.cycles.length - 1}
      value={cycle?.index ?? 0}
      oninput={({ currentTarget }) => focus.goToCycle(currentTarget.valueAsNumber)}
    />
  </label>
  <div class="scroll">
    <table class="listing choices">
      <tbody>
        {#each entries as [module, held], index (index)}
          <tr class:shown={focus.marked.includes(module)} onclick={() => focus.select([module])}>
            <td class="wide">
              <button title={heldName(held, Infinity)}>
                {module} <span class="faint">{heldName(held, 16)}</span>
              </button>
            </td>
            <td>{held.value}</td>
          </tr>
        {/each}
      </tbody>
    </table>
    {#if !cycle}
      <p class="faint">
        {focus.step === undefined
          ? 'Choose a cycle.'
          : `These cycles leave out step ${focus.step}.`}
      </p>
    {/if}
  </div>
</section>

<style>
  section {
    flex: 0 0 30%;
    min-width: 0;
  }

  label,
  p {
    padding: 5px 7px 1px;
  }

  label span {
    min-width: 88px;
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }
</style>
