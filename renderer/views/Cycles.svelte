<script lang="ts">
  import { placedBlocks } from '../../core/model/design/design.ts';
  import type { Analysed } from '../../core/model/results/analysis.ts';
  import { pipelineOf } from '../../core/model/results/summaries.ts';
  import { counted } from '../../core/model/util/collections.ts';
  import { formatShare, formatTime } from '../../core/model/util/quantities.ts';
  import Facts from '../panels/Facts.svelte';
  import { doc } from '../state/document.svelte.ts';
  import PathTable from './PathTable.svelte';
  import ReservationTable from './ReservationTable.svelte';

  const { design, analysis }: Analysed = $props();
  // The flush rate changes no hardware, so the one that is typed counts at once.
  const pipeline = $derived(
    pipelineOf({ design, analysis }, doc.project?.settings.constraints.flushRate ?? 0),
  );
  const pipelined = $derived(
    placedBlocks(design.schedule).flatMap(({ interval, ...block }) =>
      interval === null ? [] : [{ ...block, interval }],
    ),
  );
</script>

<div class="panes">
  {#if pipeline}
    <section class="scroll rate" aria-label="Pipeline">
      <Facts
        facts={{
          Interval: counted(pipeline.ii, 'step'),
          ...(pipeline.samples > 1 && { 'Latency cycle': pipeline.gaps.join(', ') }),
          Latency: counted(analysis.cycles, 'step'),
          'Runs at once': String(pipeline.overlap),
          'A run every': formatTime(pipeline.intervalNs / pipeline.samples),
          Flushes: formatShare(pipeline.flushRate),
          'With them': formatTime(pipeline.effectiveIntervalNs / pipeline.samples),
        }}
      />
    </section>
  {:else}
    <div class="scroll"><PathTable {design} expected={analysis.cycles} /></div>
  {/if}
  {#if pipelined.length > 0}
    <div class="scroll">
      {#each pipelined as block, index (index)}
        <ReservationTable {design} {block} interval={block.interval} />
      {/each}
    </div>
  {/if}
</div>

<style>
  .rate {
    flex: 0 0 176px;
    padding: 8px 12px;
  }
</style>
