<script lang="ts">
  import type { Partition } from '../../core/model/behaviour/clocking.ts';
  import { type Inputs, RANGES } from '../../core/model/settings/settings.ts';
  import { greatest, leastBy } from '../../core/model/util/collections.ts';
  import { formatTime } from '../../core/model/util/quantities.ts';
  import { synthesiseWith } from '../actions/exploring.ts';
  import { changeSettings } from '../actions/settings.ts';
  import { api } from '../host.ts';
  import { doc } from '../state/document.svelte.ts';
  import { declareForm } from '../state/drafts.svelte.ts';
  import { exploring } from '../state/exploring.svelte.ts';
  import { view } from '../state/view.svelte.ts';
  import NumberField from '../ui/NumberField.svelte';
  import Answered from './Answered.svelte';
  import RowAction from './RowAction.svelte';
  import { Answer } from './answer.svelte.ts';

  const { inputs }: { inputs: Inputs } = $props();
  const stallRate = $derived(inputs.settings.constraints.flushRate ?? 0);
  const answer = new Answer(() => api.partitions.bind(null, inputs, { stallRate }));

  declareForm({
    name: 'constraints',
    reveal: () => ([view.lowerTab, exploring.tab] = ['Explore', 'Stages']),
    subject: () => doc.project?.settings.constraints.flushRate,
  });

  const build = ({ phasesNs, periodNs }: Partition): Promise<void> =>
    synthesiseWith({ ii: 1, steps: phasesNs.length, clockNs: Math.ceil(1000 * periodNs) / 1000 });
</script>

<div class="controls">
  <NumberField
    label="Stall rate"
    hint="The share of the runs that wait until the one before has left"
    value={stallRate}
    range={RANGES.share}
    set={(flushRate) => changeSettings('constraints', { flushRate })}
  />
  <p class="faint clip">Stages with units of their own. The times are estimates.</p>
</div>
<Answered {answer}>
  {#snippet children(partitions)}
    {@const best = leastBy(partitions, ({ perRunNs }) => perRunNs)}
    {@const longestNs = greatest(partitions, ({ totalNs }) => totalNs)}
    <div class="scroll">
      <table class="listing">
        <thead>
          <tr>
            <th>Stages</th><th>Period</th><th>A run every</th><th class="wide">Phases</th><th></th>
          </tr>
        </thead>
        <tbody>
          {#each partitions as one (one)}
            <tr class:good={one === best}>
              <td>{one.phasesNs.length}</td>
              <td>{formatTime(one.periodNs)}</td>
              <td>{formatTime(one.perRunNs)}</td>
              <td class="wide">
                <div class="phases">
                  {#each one.phasesNs as ns, stage (stage)}
                    <span
                      style:width="{(100 * ns) / longestNs}%"
                      title="{formatTime(ns)}: {one.stages[stage].join(', ')}"
                    >
                      {Number(ns.toPrecision(3))}
                    </span>
                  {/each}
                </div>
              </td>
              <RowAction
                text="Build"
                label="Build {one.phasesNs.length} stages"
                act={() => build(one)}
              />
            </tr>
          {/each}
        </tbody>
      </table>
    </div>
  {/snippet}
</Answered>

<style>
  .phases {
    display: flex;
    contain: inline-size;
  }

  span {
    overflow: hidden;
    border-right: 2px solid var(--panel);
    background: var(--accent-wash);
    color: var(--text);
    font-size: 10px;
    text-align: center;
  }
</style>
