<script lang="ts">
  import type { Design } from '../../core/model/design/design.ts';
  import { unitCountsOf } from '../../core/model/results/summaries.ts';
  import { counted, range } from '../../core/model/util/collections.ts';
  import { synthesiseWith } from '../actions/exploring.ts';
  import { api } from '../host.ts';
  import { status } from '../state/status.svelte.ts';
  import Answered from './Answered.svelte';
  import { Answer } from './answer.svelte.ts';

  const { design }: { design: Design } = $props();
  const answer = new Answer(() => api.stretch.bind(null, design));
</script>

<Answered {answer}>
  {#snippet children({ interval, intervalBefore, steps, stepsBefore, rows })}
    <div class="column grow">
      <div class="controls">
        <p class="grow">
          These units can start a run every {counted(interval, 'step')}{interval < intervalBefore
            ? ` in place of ${intervalBefore}`
            : ''}, if each takes
          {steps}{steps > stepsBefore ? ` in place of ${stepsBefore}` : ''}.
        </p>
        <button
          class="button"
          disabled={Boolean(status.job)}
          onclick={() => synthesiseWith({ units: unitCountsOf(design), ii: interval })}
        >
          Build the pipeline
        </button>
      </div>
      <div class="scroll">
        <table aria-label="Reservation table with delays">
          <thead>
            <tr>
              <th></th>{#each range(steps) as step (step)}<th>{step + 1}</th>{/each}
            </tr>
          </thead>
          <tbody>
            {#each rows as { name, before, after }, index (index)}
              <tr>
                <th>{name}</th>
                {#each range(steps) as step (step)}
                  {@const mark = after.indexOf(step + 1)}
                  <td
                    class:held={mark >= 0}
                    title={mark < 0 ? undefined : `It was step ${before[mark]}`}
                  >
                    {mark >= 0 && after[mark] > before[mark]
                      ? `+${after[mark] - before[mark]}`
                      : ''}
                  </td>
                {/each}
              </tr>
            {/each}
          </tbody>
        </table>
      </div>
    </div>
  {/snippet}
</Answered>

<style>
  td {
    min-width: 28px;
    border: 1px solid var(--line);
  }

  .held {
    background: color-mix(in srgb, var(--accent) 35%, transparent);
  }
</style>
