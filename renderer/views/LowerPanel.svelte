<script lang="ts">
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import Pause from '@lucide/svelte/icons/pause';
  import Play from '@lucide/svelte/icons/play';
  import { describeProof, proofOf } from '../../core/model/results/summaries.ts';
  import { counted } from '../../core/model/util/collections.ts';
  import { formatShare } from '../../core/model/util/quantities.ts';
  import Explore from '../explore/Explore.svelte';
  import { doc } from '../state/document.svelte.ts';
  import { exploring } from '../state/exploring.svelte.ts';
  import { focus } from '../state/focus.svelte.ts';
  import { tabName } from '../state/tabs.ts';
  import { view } from '../state/view.svelte.ts';
  import CommandButton from '../ui/CommandButton.svelte';
  import Contained from '../ui/Contained.svelte';
  import Empty from '../ui/Empty.svelte';
  import Tabs from '../ui/Tabs.svelte';
  import Buses from './Buses.svelte';
  import Control from './Control.svelte';
  import Cycles from './Cycles.svelte';
  import Dataflow from './Dataflow.svelte';
  import HeatView from './HeatView.svelte';
  import Schedule from './Schedule.svelte';
  import Shapes from './Shapes.svelte';
  import System from './System.svelte';
  import TimingTable from './TimingTable.svelte';
  import Verify from './Verify.svelte';
</script>

<section class="column" aria-label="Lower views">
  <div class="bar">
    <Tabs
      tabs={view.lowerTabs}
      bind:shown={view.lowerTab}
      nameOf={(tab) => tabName(tab, doc.design)}
    />
    <span class="grow"></span>
    {#if doc.design}
      {@const proof = proofOf(doc.design)}
      {#if proof}<output class="faint" aria-label="Proof" title={describeProof(proof)}>
          {proof.optimal ? 'Optimal' : `Gap ${formatShare(proof.gap)}`} ·
        </output>{/if}
      <output class="faint" aria-label="Cycle cursor">
        {focus.step === undefined
          ? counted(focus.steps, 'step')
          : `Step ${focus.step} of ${focus.steps}`}
      </output>
      <CommandButton id="previousStep" icon={ChevronLeft} />
      <CommandButton id="play" icon={focus.playing ? Pause : Play} />
      <CommandButton id="nextStep" icon={ChevronRight} />
    {/if}
  </div>
  {#key `${doc.generation} ${view.lowerTab}`}
    <Contained name="The {view.lowerTab} view">{@render shown()}</Contained>
  {/key}
</section>

{#snippet shown()}
  {#if view.lowerTab === 'Heat' && doc.physical && doc.physics}
    <HeatView design={doc.physical} analysis={doc.physics} />
  {:else if view.lowerTab === 'Explore' && exploring.inputs}
    <Explore inputs={exploring.inputs} />
  {:else if !doc.design || !doc.analysis || !focus.timing}
    <Empty text="The schedule, the timing, the heat and the other views appear after synthesis." />
  {:else if view.lowerTab === 'Schedule'}
    <Schedule design={doc.design} analysis={doc.analysis} timing={focus.timing} />
  {:else if view.lowerTab === 'Dataflow'}
    <Dataflow design={doc.design} />
  {:else if view.lowerTab === 'Timing'}
    <TimingTable timing={focus.timing} targetClockNs={doc.design.targetClockNs} />
  {:else if view.lowerTab === 'Buses' && doc.transfers}
    <Buses design={doc.design} plan={doc.transfers} />
  {:else if view.lowerTab === 'Control'}
    <Control design={doc.design} analysis={doc.analysis} />
  {:else if view.lowerTab === 'Cycles'}
    <Cycles design={doc.design} analysis={doc.analysis} />
  {:else if view.lowerTab === 'System'}
    <System design={doc.design} />
  {:else if view.lowerTab === 'Verify' && doc.project}
    <Verify design={doc.design} stimulus={doc.project.stimulus} />
  {:else}
    <Shapes design={doc.design} analysis={doc.analysis} />
  {/if}
{/snippet}

<style>
  .bar {
    container-type: inline-size;
  }

  @container (width < 720px) {
    .bar :global([role='tab']) {
      padding: 0 4px;
      font-size: 11.5px;
    }
  }

  output {
    margin-right: 6px;
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }
</style>
