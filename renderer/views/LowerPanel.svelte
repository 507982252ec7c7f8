<script lang="ts">
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import Pause from '@lucide/svelte/icons/pause';
  import Play from '@lucide/svelte/icons/play';
  import { counted } from '../../core/model/collections.ts';
  import { formatShare } from '../../core/model/quantities.ts';
  import { describeProof, proofOf } from '../../core/model/summaries.ts';
  import Explore from '../explore/Explore.svelte';
  import { doc } from '../state/document.svelte.ts';
  import { exploring } from '../state/exploring.svelte.ts';
  import { focus } from '../state/focus.svelte.ts';
  import { LOWER_TABS, view } from '../state/view.svelte.ts';
  import CommandButton from '../ui/CommandButton.svelte';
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

  const PROMISES = {
    Schedule: 'Which unit does what in each step, and what the registers hold.',
    Dataflow: 'The operations and their dependences, step by step.',
    Timing: 'The slowest path of every step, and where its time goes.',
    Shapes: 'The same design on dies of other aspect ratios.',
    Heat: 'The temperature of each module, and how it changes with time.',
    Buses: 'Which value holds which segment in each phase.',
    Control: 'The state diagram, and the PLA that it becomes.',
    Cycles: 'The cycles of each path and loop, and the reservation tables of pipelines.',
    Verify: 'The design runs against its behaviour, with its values at the cursor.',
    Explore: 'What the behaviour can cost, and how fast it can go.',
    System: 'Memories, modules, channels, self-loops, and what was kept of the design before.',
  };
</script>

<section class="column" aria-label="Lower views">
  <div class="bar">
    <Tabs tabs={LOWER_TABS} bind:shown={view.lowerTab} />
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
    {/if}
    <CommandButton id="previousStep" icon={ChevronLeft} />
    <CommandButton id="play" icon={focus.playing ? Pause : Play} />
    <CommandButton id="nextStep" icon={ChevronRight} />
  </div>
  {#if view.lowerTab === 'Heat' && doc.physical && doc.physics}
    <HeatView design={doc.physical} analysis={doc.physics} />
  {:else if view.lowerTab === 'Explore' && exploring.inputs && !doc.blockPlan}
    <Explore inputs={exploring.inputs} />
  {:else if !doc.design || !doc.analysis || !focus.timing}
    <Empty
      text="{PROMISES[view.lowerTab]} {doc.blockPlan
        ? 'A plan of blocks has no such view.'
        : 'It appears after synthesis.'}"
    />
  {:else if view.lowerTab === 'Schedule'}
    <Schedule design={doc.design} analysis={doc.analysis} timing={focus.timing} />
  {:else if view.lowerTab === 'Dataflow'}
    <Dataflow design={doc.design} />
  {:else if view.lowerTab === 'Timing'}
    <TimingTable timing={focus.timing} targetClockNs={doc.design.targetClockNs} />
  {:else if view.lowerTab === 'Buses' && doc.design.bus}
    <Buses design={doc.design} plan={doc.design.bus} />
  {:else if view.lowerTab === 'Buses'}
    <Empty
      text="This design has multiplexers. Give a number of buses under Constraints, and synthesise again."
    >
      <CommandButton id="interconnects" text="Compare interconnects…" look="button" />
    </Empty>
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
</section>

<style>
  .bar {
    container-type: inline-size;
  }

  @container (width < 800px) {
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
