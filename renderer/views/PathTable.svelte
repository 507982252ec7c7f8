<script lang="ts">
  import { isStateGraph } from '../../core/model/behaviour/behaviour.ts';
  import { cycleCounts } from '../../core/model/design/cycles.ts';
  import type { Design } from '../../core/model/design/design.ts';
  import {
    type Paths,
    describePath,
    describeTrips,
    formatCycles,
  } from '../../core/model/design/path-cycles.ts';
  import { branchesOf } from '../../core/model/results/summaries.ts';
  import { formatShare } from '../../core/model/util/quantities.ts';
  import { focus } from '../state/focus.svelte.ts';

  const INDENT_PX = 12;

  const { design, expected }: { design: Design; expected: number } = $props();
  const counts = $derived(cycleCounts(design.behaviour, design.schedule));
  const innermost = $derived(
    counts.loops.findLast(
      ({ firstStep, lastStep }) => firstStep <= (focus.step ?? 0) && (focus.step ?? 0) <= lastStep,
    ),
  );
</script>

{#snippet ways({ paths, morePaths }: Paths, depth: number)}
  {#each paths.length > 1 || isStateGraph(design.behaviour) ? paths : [] as path, index (index)}
    <tr class="faint">
      <td class="wide" style:padding-left="{7 + depth * INDENT_PX}px">{describePath(path)}</td>
      <td>{formatShare(path.probability)}</td>
      <td>{formatCycles(path.cycles)}</td>
    </tr>
  {/each}
  {#if morePaths}
    <tr class="faint">
      <td class="wide" colspan="3" style:padding-left="{7 + depth * INDENT_PX}px">
        and less likely paths
      </td>
    </tr>
  {/if}
{/snippet}

<table class="listing choices" aria-label="Cycles of paths and loops">
  <thead><tr><th class="wide">Path or loop</th><th>How often</th><th>Cycles</th></tr></thead>
  <tbody>
    {#if design.behaviour.clocking}
      <tr><td class="wide" colspan="3">From the first state back to it</td></tr>
    {:else}
      <tr><td class="wide">One run</td><td></td><td>{formatCycles(expected)}</td></tr>
    {/if}
    {@render ways(counts, 1)}
    {#each counts.loops as loop, index (index)}
      <tr class:shown={loop === innermost} onclick={() => focus.goTo(loop.firstStep)}>
        <td class="wide" style:padding-left="{7 + loop.depth * INDENT_PX}px">
          <button>
            {loop.name}
            <span class="faint">
              steps {loop.firstStep}–{loop.lastStep}{loop.ii === null
                ? ''
                : `, interval ${loop.ii}`}
            </span>
          </button>
        </td>
        <td>{describeTrips(loop)}</td>
        <td>{formatCycles(loop.cycles)}</td>
      </tr>
      {@render ways(loop, loop.depth + 1)}
    {/each}
    {#each branchesOf(design) as { name, probability }, index (index)}
      <tr><td class="wide">{name}</td><td>taken {formatShare(probability)}</td><td></td></tr>
    {/each}
  </tbody>
</table>
