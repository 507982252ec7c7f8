<script lang="ts">
  import { formatAssignments } from '../../core/model/behaviour/assignments.ts';
  import type { Analysed } from '../../core/model/results/analysis.ts';
  import { controllerOf, describeClocking } from '../../core/model/results/summaries.ts';
  import { formatArea, formatShare, formatTime } from '../../core/model/util/quantities.ts';
  import { changeSettings } from '../actions/settings.ts';
  import { synthesise } from '../actions/synthesis.ts';
  import Facts from '../panels/Facts.svelte';
  import { focus } from '../state/focus.svelte.ts';
  import { names } from '../state/names.svelte.ts';
  import { status } from '../state/status.svelte.ts';
  import StateDiagram from './StateDiagram.svelte';

  const { design, analysis }: Analysed = $props();
  const summary = $derived(controllerOf({ design, analysis }));
  const { clocking, repartitioned } = $derived(design.behaviour);

  function tryStages(): Promise<void> {
    changeSettings('constraints', { controllerStages: 'auto' });
    return synthesise();
  }
</script>

<div class="panes">
  <StateDiagram {design} />
  <section class="scroll aside" aria-label="Controller">
    <Facts
      facts={{
        Style: summary.style,
        ...(summary.fsms > 1 && { Copies: `${summary.fsms}, one per island` }),
        States: String(summary.states),
        'Status bits': String(summary.statusRegisters),
        Inputs: String(summary.inputs),
        Outputs: String(summary.outputs),
        Terms: `${summary.terms}, from ${summary.termsBeforeMinimising}`,
        Area: formatArea(summary.areaUm2),
        Delay: formatTime(summary.delayNs),
        'Cut width': `${summary.cutBits} bits`,
        ...(summary.stages > 0 && {
          Stages: String(summary.stages),
          'Idle states': String(summary.idleStates),
        }),
      }}
    />
    {#if summary.fsms > 1}<p class="faint">
        The outputs, terms and area are those of all copies.
      </p>{/if}
    {#if clocking}<p class="faint">On {describeClocking(clocking)}.</p>{/if}
    {#if clocking?.waits}<p class="faint">
        Elastic waits: {formatAssignments(clocking.waits)}.
      </p>{/if}
    {#if repartitioned}<p class="faint">
        Moved across its boundary: {repartitioned.map((id) => names.brief(id)).join(', ')}.
      </p>{/if}
    {#each summary.blocks.length > 1 ? summary.blocks : [] as { id, terms, drives } (id)}
      <p>
        <button class="link" onclick={() => focus.select([id, ...drives])}>{id}</button>
        <span class="faint">
          {terms} terms, {drives.length > 0 ? `${drives.length} modules` : 'next state'}
        </span>
      </p>
    {/each}
    {#if summary.mayGainByStages && design.constraints.controllerStages !== 'auto'}
      <p class="faint">It takes {formatShare(summary.criticalShare)} of the critical path.</p>
      <button class="button" disabled={status.job !== undefined} onclick={tryStages}>
        Try pipelining it
      </button>
    {/if}
  </section>
</div>

<style>
  .aside {
    flex: 0 0 196px;
    padding: 8px 12px;
  }

  p {
    margin: 4px 0;
    font-size: 11px;
  }
</style>
