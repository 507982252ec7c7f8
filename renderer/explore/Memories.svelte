<script lang="ts">
  import {
    MEMORY_COLUMNS,
    type MemoryPlan,
    formatMemoryGroups,
  } from '../../core/model/library/memory-parts.ts';
  import type { Inputs } from '../../core/model/settings/settings.ts';
  import { changeSettings } from '../actions/settings.ts';
  import { synthesise } from '../actions/synthesis.ts';
  import { api } from '../host.ts';
  import Empty from '../ui/Empty.svelte';
  import Answered from './Answered.svelte';
  import RowAction from './RowAction.svelte';
  import { Answer } from './answer.svelte.ts';

  const { inputs }: { inputs: Inputs } = $props();
  // The groups that are in use would otherwise leave nothing to choose.
  const free = $derived({
    ...inputs,
    settings: {
      ...inputs.settings,
      constraints: { ...inputs.settings.constraints, memoryGroups: undefined },
    },
  });
  const answer = new Answer(() => api.memoryPlans.bind(null, free));

  function use({ groups }: MemoryPlan): Promise<void> {
    changeSettings('constraints', { memoryGroups: groups });
    return synthesise();
  }
</script>

<Answered {answer}>
  {#snippet children(plans)}
    {#if plans.length === 0}
      <Empty text="No array is a memory on the die." />
    {:else}
      <div class="scroll">
        <table class="listing">
          <thead>
            <tr>
              {#each MEMORY_COLUMNS as [title], index (index)}<th>{title}</th>{/each}
              <th class="wide">Memories</th>
              <th></th>
            </tr>
          </thead>
          <tbody>
            {#each plans as plan (plan)}
              {@const groups = formatMemoryGroups(plan.groups)}
              <tr>
                {#each MEMORY_COLUMNS as [, cell], index (index)}<td>{cell(plan)}</td>{/each}
                <td class="wide">{groups}</td>
                <RowAction
                  text="Build"
                  label="Build: {groups}"
                  isStale={answer.isPending}
                  act={() => use(plan)}
                />
              </tr>
            {/each}
          </tbody>
        </table>
      </div>
    {/if}
  {/snippet}
</Answered>
