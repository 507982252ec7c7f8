<script lang="ts">
  import { portMemories } from '../../core/model/behaviour/behaviour.ts';
  import type { Design } from '../../core/model/design/design.ts';
  import type { Stimulus } from '../../core/model/results/trial.ts';
  import { RANGES } from '../../core/model/settings/settings.ts';
  import { changeStimulus } from '../actions/verifying.ts';
  import { doc } from '../state/document.svelte.ts';
  import { declareForm } from '../state/drafts.svelte.ts';
  import { trial } from '../state/trial.svelte.ts';
  import { view } from '../state/view.svelte.ts';
  import CommandButton from '../ui/CommandButton.svelte';
  import Empty from '../ui/Empty.svelte';
  import NumberField from '../ui/NumberField.svelte';
  import Runs from './Runs.svelte';
  import Values from './Values.svelte';

  const { design, stimulus }: { design: Design; stimulus: Stimulus } = $props();
  const { behaviour } = $derived(design);
  const example = $derived(
    [
      ...behaviour.inputs.map(({ name }) => `${name}=1`),
      ...portMemories(behaviour).map(({ name }) => `${name}=1 2 3`),
    ]
      .slice(0, 3)
      .join(', '),
  );
  const isGiven = $derived(stimulus.given.trim() !== '');

  declareForm({
    name: 'stimulus',
    reveal: () => (view.lowerTab = 'Verify'),
    subject: () => doc.project?.stimulus,
  });
</script>

{#if behaviour.precedenceOnly !== null}
  <Empty text="This design cannot be run, since {behaviour.precedenceOnly}." />
{:else}
  <div class="panes">
    <div class="scroll inputs">
      <NumberField
        label="Random runs"
        value={stimulus.runs}
        range={RANGES.runs}
        disabled={isGiven}
        set={(runs) => changeStimulus({ runs })}
      />
      <NumberField
        label="Their seed"
        value={stimulus.seed}
        range={RANGES.seed}
        disabled={isGiven}
        set={(seed) => changeStimulus({ seed })}
      />
      <textarea
        aria-label="Given inputs"
        placeholder="Or your own, a run to a line: {example}"
        spellcheck="false"
        value={stimulus.given}
        oninput={({ currentTarget }) => changeStimulus({ given: currentTarget.value })}></textarea>
      <CommandButton id="verify" text="Verify" look="button primary" />
      <CommandButton id="waveforms" text="VCD…" look="button" />
    </div>
    {#if trial.result}
      <Runs trial={trial.result} />
      <Values />
    {:else}
      <Empty
        text="Verify runs the design against its behaviour, and runs the source itself on this computer if gcc or GHDL is installed. The cursor then follows one run, and shows what each module holds."
      />
    {/if}
  </div>
{/if}

<style>
  .inputs {
    display: grid;
    flex: 0 0 186px;
    grid-template: auto minmax(40px, 1fr) auto / 1fr 1fr;
    gap: 6px;
    padding: 6px 10px 8px;
  }

  textarea {
    grid-column: 1 / -1;
    height: auto;
    padding-block: 4px;
    resize: none;
  }
</style>
