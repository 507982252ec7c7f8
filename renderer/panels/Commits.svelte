<script lang="ts">
  import GitBranch from '@lucide/svelte/icons/git-branch';
  import { untrack } from 'svelte';
  import { SvelteMap } from 'svelte/reactivity';
  import type { Commit, Project } from '../../core/model/design/project.ts';
  import type { AnyAnalysis } from '../../core/model/results/analysis.ts';
  import { figuresOf } from '../../core/model/results/differences.ts';
  import type { Result } from '../../core/model/util/errors.ts';
  import { bringBack } from '../actions/commits.ts';
  import { analysisOf } from '../state/analyses.ts';
  import { dialogs } from '../state/dialogs.svelte.ts';
  import CommandButton from '../ui/CommandButton.svelte';
  import Empty from '../ui/Empty.svelte';

  const SHOWN = ['Clock', 'Area', 'Peak'];

  const { project }: { project: Project } = $props();
  const when = new Intl.DateTimeFormat(undefined, {
    month: 'short',
    day: 'numeric',
    hour: 'numeric',
    minute: 'numeric',
  });
  const { commits } = $derived(project);
  const newestFirst = $derived(commits.toReversed());
  const results = new SvelteMap<Commit, Result<AnyAnalysis>>();

  // One at a time, so that an edit never waits for more than one of them.
  $effect(() => {
    const wanted = newestFirst;
    let isWanted = true;
    void untrack(async () => {
      for (const commit of results.keys()) if (!wanted.includes(commit)) results.delete(commit);
      for (const commit of wanted)
        if (isWanted) results.set(commit, await analysisOf(commit.revision.design));
    });
    return () => (isWanted = false);
  });
</script>

{#if project.commits.length === 0}
  <Empty text="A commit names a design and keeps it, to come back to and to compare with.">
    <CommandButton id="commit" text="Commit this design…" look="button" />
  </Empty>
{:else}
  <ul class="scroll" aria-label="Commits">
    {#each newestFirst as commit (commit.id)}
      {@const result = results.get(commit)}
      {@const limitC = commit.revision.design.constraints.maxTempC ?? Infinity}
      {@const parent = project.commits.find(({ id }) => id === commit.parent)}
      <li aria-current={commit.id === project.head}>
        <div class="row">
          <b class="grow clip" title={commit.name}>{commit.name}</b>
          <time class="faint" datetime={commit.time}>{when.format(new Date(commit.time))}</time>
        </div>
        <div class="row facts" aria-busy={!result}>
          {#if result?.ok}
            {#each figuresOf(result.value).filter( ([name]) => SHOWN.includes(name) ) as [name, text] (name)}
              {@const isOver = name === 'Peak' && result.value.peakC > limitC}
              <span
                class:bad={isOver}
                title={isOver ? `Peak, over the limit of ${limitC} °C` : name}
              >
                {text}
              </span>
            {/each}
          {:else}
            <span class="clip {result ? 'bad' : 'faint'}">
              {result?.problem.message ?? 'Analysing…'}
            </span>
          {/if}
        </div>
        <div class="row actions">
          <button
            class="link"
            title="Bring back its design, source and constraints"
            onclick={() => bringBack(commit, 'Restore')}
          >
            Restore
          </button>
          <button
            class="link"
            title="Restore it as the parent of the next commit"
            onclick={() => bringBack(commit, 'Branch')}
          >
            Branch
          </button>
          <button class="link" onclick={() => dialogs.show('compare', commit.id)}>Compare</button>
          {#if parent}
            <span class="row grow faint parent" title="From {parent.name}">
              <GitBranch size={12} /><span class="clip">from {parent.name}</span>
            </span>
          {/if}
        </div>
      </li>
    {/each}
  </ul>
{/if}

<style>
  li {
    padding: 7px 14px;
    border-bottom: 1px solid var(--line);
  }

  li[aria-current='true'] {
    box-shadow: inset 3px 0 var(--accent);
  }

  b {
    font-weight: 600;
  }

  time,
  .parent :global(svg) {
    flex: none;
  }

  .facts {
    flex-wrap: wrap;
    gap: 0 14px;
    font-variant-numeric: tabular-nums;
  }

  .parent {
    justify-content: end;
    gap: 3px;
  }

  .actions {
    gap: 14px;
  }
</style>
