<script lang="ts">
  import { formatCycles } from '../../core/model/design/path-cycles.ts';
  import { missesClock, slackOf } from '../../core/model/results/analysis.ts';
  import { compareFigures } from '../../core/model/results/differences.ts';
  import { counted } from '../../core/model/util/collections.ts';
  import { describeWarning } from '../../core/model/util/errors.ts';
  import { formatTime } from '../../core/model/util/quantities.ts';
  import { doc } from '../state/document.svelte.ts';
  import { focus } from '../state/focus.svelte.ts';
  import Change from '../ui/Change.svelte';

  const { live } = $derived(focus);
  const shown = $derived(doc.physics && { ...doc.physics, ...live, ...live?.timing });
  // During a drag, the changes are the drag's own.
  const reference = $derived(live ? doc.physics : doc.baseline);
  const warnings = $derived(doc.design?.behaviour.warnings ?? []);
  const limitC = $derived(doc.physical?.constraints.maxTempC ?? Infinity);
  const limitNs = $derived(doc.design?.constraints.clockNs);
  const targetNs = $derived(doc.design?.targetClockNs ?? 0);
  /** Whether the clock is over its limit by less than its usual digits show. */
  const hidesViolation = (clockNs: number): boolean =>
    missesClock(clockNs, targetNs, limitNs) && !missesClock(clockNs, targetNs);
  const formatSlackChange = (ns: number): string =>
    `${ns > 0 ? '+' : '−'}${Number(Math.abs(ns).toFixed(3))}`;
  const since = $derived(
    live
      ? 'the drag began'
      : doc.head
        ? `“${doc.head.name}”`
        : doc.path || doc.blockPlan
          ? 'it was made or opened'
          : 'synthesis',
  );
</script>

{#if shown && reference}
  <dl aria-label="Figures">
    {#each compareFigures(reference, shown) as { figure: { name, format, formatChange }, before, after } (name)}
      <dt>{name}</dt>
      <dd aria-label={name} class:bad={name === 'Peak' && after > limitC}>
        {name === 'Clock' && hidesViolation(after) ? `${after} ns` : format(after)}
      </dd>
      <dd class="change" aria-label="{name} change">
        <Change {before} {after} format={formatChange} />
      </dd>
      {#if name === 'Clock'}
        {@const [wasNs, slackNs] = [before, after].map((ns) => slackOf(ns, targetNs, limitNs))}
        <dt title="Against a target of {formatTime(targetNs)}">Slack</dt>
        <dd aria-label="Slack" class:bad={slackNs < 0}>{formatTime(slackNs).replace('-', '−')}</dd>
        <dd aria-label="Slack change" class="change {slackNs < wasNs ? 'bad' : 'good'}">
          {slackNs === wasNs ? '' : formatSlackChange(slackNs - wasNs)}
        </dd>
      {/if}
    {/each}
  </dl>
  {#if live?.rescheduled}
    {@const { cycles, clockNs } = live.rescheduled}
    <p aria-label="After Reschedule">
      After Reschedule, about <b>{formatCycles(cycles)}</b> cycles of <b>{formatTime(clockNs)}</b>
    </p>
  {/if}
  <p class="faint clip" title="Changes are since {since}">Changes are since {since}</p>
  {#each shown.brokenLimits as limit, index (index)}<p class="bad">
      Constraint broken: {limit}
    </p>{/each}
  {#if warnings.length > 0}
    <details open={warnings.length === 1}>
      <summary>{counted(warnings.length, 'warning')} about the source</summary>
      {#each warnings as warning, index (index)}<p>{describeWarning(warning)}</p>{/each}
    </details>
  {/if}
{/if}

<style>
  dl {
    display: grid;
    /* A long name may reach under the widest value, which is in another row. */
    grid-template-columns: minmax(0, 1fr) auto 48px;
    align-items: baseline;
    gap: 3px 4px;
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }

  dt {
    color: var(--faint);
  }

  dd {
    font-size: 13.5px;
    font-weight: 600;
    text-align: right;
  }

  .change {
    font-size: 11px;
    font-weight: 500;
  }

  details {
    max-height: 140px;
    overflow-y: auto;
    overflow-wrap: anywhere;
  }

  summary {
    color: var(--warn);
    cursor: pointer;
  }

  summary,
  p {
    margin-top: 6px;
    font-size: 11px;
  }
</style>
