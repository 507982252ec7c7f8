<script lang="ts">
  import { untrack } from 'svelte';
  import { sourceNames } from '../../core/model/behaviour/source-names.ts';
  import { isBlockPlan } from '../../core/model/design/design.ts';
  import type { AnyAnalysed } from '../../core/model/results/analysis.ts';
  import {
    compareFigures,
    describeIslandChange,
    differences,
  } from '../../core/model/results/differences.ts';
  import { unwrap } from '../../core/model/util/errors.ts';
  import { analysisOf } from '../state/analyses.ts';
  import { doc } from '../state/document.svelte.ts';
  import Change from '../ui/Change.svelte';
  import Choice from '../ui/Choice.svelte';
  import ComparedDies from './ComparedDies.svelte';
  import Dialog from './Dialog.svelte';

  const { given, close }: { given: number; close: () => void } = $props();
  const commits = doc.project?.commits ?? [];
  const candidates = [
    ...commits.map(({ name, revision }) => ({ name, ...revision })),
    ...(doc.project?.current ? [{ name: 'Current design', ...doc.project.current }] : []),
  ];
  const first = untrack(() => commits.findIndex(({ id }) => id === given));
  // A commit that has just been made is the current design, so its parent says more.
  const parent = commits.findIndex(({ id }) => id === commits[first].parent);
  const isCurrent = candidates[first].design === doc.physical && parent >= 0;
  let sides = $state(isCurrent ? [parent, first] : [first, candidates.length - 1]);

  const analysed = async (index: number): Promise<AnyAnalysed> => {
    const { design } = candidates[index];
    return { design, analysis: unwrap(await analysisOf(design)) };
  };
  const pair = $derived(Promise.all(sides.map(analysed)));
  // The two may come from different sources, so each names its own operations.
  const names = $derived(
    sides.map((index) => {
      const { design, source } = candidates[index];
      return isBlockPlan(design) ? undefined : sourceNames(design.behaviour, source);
    }),
  );
</script>

<Dialog title="Compare Designs" width={980} dismiss={close}>
  <div class="sides">
    {#each ['Before', 'After'] as label, side (label)}
      <Choice
        {label}
        options={candidates.map(({ name }) => name)}
        chosen={sides[side]}
        choose={(index) => (sides[side] = index)}
      />
    {/each}
  </div>
  <div class="results">
    {#await pair then both}
      {@const found = differences(both[0], both[1])}
      {@const { modules, operations } = found}
      {@const islands = describeIslandChange(found)}
      {@const changed = Object.values(modules).flat()}
      <div class="dies">
        <ComparedDies {both} emphasised={changed.length > 0 ? new Set(changed) : undefined} />
      </div>
      <table aria-label="Figures compared">
        <thead><tr><th></th><th>Before</th><th>After</th><th>Change</th></tr></thead>
        <tbody>
          {#each compareFigures(both[0].analysis, both[1].analysis) as { figure: { name, format, formatChange }, before, after } (name)}
            <tr>
              <th>{name}</th><td>{format(before)}</td><td>{format(after)}</td><td>
                <Change {before} {after} format={formatChange} />
              </td>
            </tr>
          {/each}
        </tbody>
      </table>
      <ul aria-label="Differences">
        {#if islands}<li>{islands}</li>{/if}
        {#each Object.entries(modules).filter(([, ids]) => ids.length > 0) as [change, ids] (change)}
          <li><b class="change">{change}</b> {ids.join(', ')}</li>
        {/each}
        {#each operations as { id, before, after } (id)}
          {@const name = names[after ? 1 : 0]?.brief(id)}
          <li><b>{name}</b> {before ?? 'absent'} → {after ?? 'absent'}</li>
        {/each}
        {#if changed.length + operations.length === 0}<li class="faint">
            Modules and operations are the same in both.
          </li>{/if}
      </ul>
    {:catch error}
      <p class="bad" role="alert">{(error as Error).message}</p>
    {/await}
  </div>
</Dialog>

<style>
  .sides,
  .results {
    display: grid;
    grid-template-columns: repeat(3, minmax(0, 1fr));
    gap: 12px 24px;
  }

  .results {
    align-content: start;
    height: 520px;
    overflow: hidden auto;
  }

  .dies,
  p {
    grid-column: 1 / -1;
  }

  table {
    align-self: start;
    white-space: nowrap;
  }

  td,
  thead th {
    text-align: right;
  }

  tbody th {
    text-align: left;
  }

  tbody tr {
    border-top: 1px solid var(--line);
  }

  ul {
    grid-column: span 2;
    max-height: 170px;
    overflow: auto;
    user-select: text;
  }

  li {
    padding: 2px 0;
  }

  b {
    margin-right: 4px;
    font-weight: 600;
  }

  .change {
    text-transform: capitalize;
  }
</style>
