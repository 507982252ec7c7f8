<script lang="ts">
  import GitBranch from '@lucide/svelte/icons/git-branch';
  import { isBlockPlan } from '../../core/model/design.ts';
  import { areaOf } from '../../core/model/placement.ts';
  import type { Project } from '../../core/model/project.ts';
  import { formatArea } from '../../core/model/quantities.ts';
  import { counted } from '../../core/model/collections.ts';
  import { bringBack } from '../actions/commits.ts';
  import { dialogs } from '../state/dialogs.svelte.ts';
  import CommandButton from '../ui/CommandButton.svelte';
  import Empty from '../ui/Empty.svelte';

  const { project }: { project: Project } = $props();
  const when = new Intl.DateTimeFormat(undefined, {
    month: 'short',
    day: 'numeric',
    hour: 'numeric',
    minute: 'numeric',
  });
</script>

{#if project.commits.length === 0}
  <Empty text="A commit names a design and keeps it, to come back to and to compare with.">
    <CommandButton id="commit" text="Commit this design…" look="button" />
  </Empty>
{:else}
  <ul class="scroll" aria-label="Commits">
    {#each project.commits.toReversed() as commit (commit.id)}
      {@const { design } = commit.revision}
      {@const parent = project.commits.find(({ id }) => id === commit.parent)}
      <li aria-current={commit.id === project.head}>
        <div class="row">
          <b class="grow clip" title={commit.name}>{commit.name}</b>
          <time class="faint" datetime={commit.time}>{when.format(new Date(commit.time))}</time>
        </div>
        <div class="row faint">
          <span class="facts">
            {isBlockPlan(design)
              ? counted(design.placement.modules.length, 'block')
              : counted(design.schedule.steps, 'step')}, {formatArea(areaOf(design.placement.die))}
          </span>
          {#if parent}<GitBranch size={12} /><span class="clip">from {parent.name}</span>{/if}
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
  .facts {
    flex: none;
  }

  .actions {
    gap: 14px;
  }
</style>
