<script lang="ts">
  import { describeRewrite } from '../../core/model/behaviour/rewrites.ts';
  import { ADVICE_COLUMNS } from '../../core/model/results/prediction.ts';
  import type { Inputs } from '../../core/model/settings/settings.ts';
  import { applyRewrite } from '../actions/exploring.ts';
  import { api } from '../host.ts';
  import Change from '../ui/Change.svelte';
  import Empty from '../ui/Empty.svelte';
  import Answered from './Answered.svelte';
  import RowAction from './RowAction.svelte';
  import { Answer } from './answer.svelte.ts';

  const { inputs }: { inputs: Inputs } = $props();
  const answer = new Answer(() => api.advise.bind(null, inputs));
</script>

<Answered {answer}>
  {#snippet children(advice)}
    {#if advice.length === 0}
      <Empty text="No rewrite would change this design." />
    {:else}
      <div class="scroll">
        <table class="listing">
          <thead>
            <tr>
              <th class="wide">Estimated effect of</th>
              {#each ADVICE_COLUMNS as [key, title] (key)}<th>{title}</th>{/each}
              <th></th>
            </tr>
          </thead>
          <tbody>
            {#each advice as one, index (index)}
              {@const what = describeRewrite(one.rewrite)}
              <tr>
                <td class="wide clip" title={what}>{what}</td>
                {#each ADVICE_COLUMNS as [key] (key)}<td>
                    <Change before={1} after={one[key] ?? 1} />
                  </td>{/each}
                <RowAction
                  text="Apply"
                  label="Apply: {what}"
                  isStale={answer.isPending}
                  act={() => applyRewrite(one.rewrite)}
                />
              </tr>
            {/each}
          </tbody>
        </table>
      </div>
    {/if}
  {/snippet}
</Answered>

<style>
  .clip {
    max-width: 0;
  }
</style>
