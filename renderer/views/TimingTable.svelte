<script lang="ts">
  import { colourOf } from '../../core/io/drawing/palette.ts';
  import { terminalName } from '../../core/model/design/netlist.ts';
  import {
    DELAY_KINDS,
    type DelayKind,
    type StepTiming,
    type Timing,
    clockFor,
    needOf,
    slackOf,
  } from '../../core/model/results/analysis.ts';
  import { decimalsOf, signed } from '../../core/model/util/quantities.ts';
  import { doc } from '../state/document.svelte.ts';
  import { focus } from '../state/focus.svelte.ts';

  const COLOURS: Record<DelayKind, string> = {
    unit: colourOf('mul'),
    mux: colourOf('mux'),
    register: colourOf('register'),
    wire: '#e0607e',
    controller: colourOf('controller'),
  };

  const { timing, targetClockNs }: { timing: Timing; targetClockNs: number } = $props();
  const paths = $derived(timing.timing.toSorted((a, b) => needOf(b) - needOf(a)));
  const shown = $derived(timing.timing[(focus.step ?? timing.criticalStep) - 1]);
  const limitNs = $derived(doc.design?.constraints.clockNs);
  // A limit that is missed by less than the usual digits gets the picoseconds that show it.
  const decimals = $derived(
    paths.some((path) => slackOf(needOf(path), targetClockNs) !== slackAt(path))
      ? 3
      : decimalsOf(targetClockNs),
  );
  const ns = (value: number): string => signed(value, decimals, '');

  function slackAt(path: StepTiming): number {
    return slackOf(needOf(path), targetClockNs, limitNs);
  }
</script>

<div class="panes choices">
  <div class="scroll">
    <table class="listing" aria-label="Slowest path of each step">
      <thead>
        <tr>
          <th>Step</th><th>Slack</th><th>Delay</th>
          <th class="wide">
            <div class="row">
              {#each DELAY_KINDS as kind (kind)}<span
                  class="swatch"
                  style:background={COLOURS[kind]}
                ></span>{kind === 'controller' ? 'control' : kind}{/each}
            </div>
          </th>
        </tr>
      </thead>
      <tbody>
        {#each paths as path, index (index)}
          {@const slackNs = slackAt(path)}
          <tr class:shown={path === shown} onclick={() => focus.goTo(path.step)}>
            <td><button aria-label="Show step {path.step}">{path.step}</button></td>
            <td class:bad={slackNs < 0}>{ns(slackNs)}</td>
            <td>{ns(clockFor(path.delayNs))}{path.cycles > 1 ? ` / ${path.cycles}` : ''}</td>
            <td>
              <div class="shares">
                {#each DELAY_KINDS as kind (kind)}
                  <span
                    style:width="{(100 * path.splitNs[kind]) / path.cycles / timing.clockNs}%"
                    style:background={COLOURS[kind]}
                    title="{kind}: {ns(path.splitNs[kind])} ns"
                  ></span>
                {/each}
              </div>
            </td>
          </tr>
        {/each}
      </tbody>
    </table>
  </div>
  <div class="scroll stages">
    <table class="listing" aria-label="Stages of the path">
      <thead><tr><th class="wide">Path in step {shown.step}</th><th>ns</th></tr></thead>
      <tbody>
        {#each shown.stages as { kind, at, from, delayNs }, index (index)}
          <tr onclick={() => focus.select([at])}>
            <td class="wide">
              <button class:faint={from !== undefined}>
                <span class="swatch" style:background={COLOURS[kind]}></span>{from === undefined
                  ? at
                  : `${terminalName(from)} → ${at}`}
              </button>
            </td>
            <td>{ns(delayNs)}</td>
          </tr>
        {/each}
      </tbody>
    </table>
  </div>
</div>

<style>
  .stages {
    flex: 0 0 32%;
  }

  .row {
    gap: 3px;
  }

  .row .swatch:not(:first-child) {
    margin-left: 4px;
  }

  .shares {
    display: flex;
    height: 10px;
  }
</style>
