<script lang="ts">
  import type { Project } from '../../core/model/design/project.ts';
  import Setting from '../constraints/Setting.svelte';
  import CommandButton from '../ui/CommandButton.svelte';

  /** A block plan is placed but not scheduled. */
  const SEARCH = ['seed', 'effort', 'restarts'] as const;

  const { project }: { project: Project } = $props();
</script>

<div class="scroll">
  <div class="fields">
    {#each SEARCH as name (name)}<Setting {name} {project} />{/each}
  </div>
  <CommandButton id="replace" text="Re-place" look="button" />
  <p class="faint">
    Blocks are placed for short wires, and for a low peak if they have power. The die’s size and its
    keep-outs are in the inspector, and locked blocks stay.
  </p>
</div>

<style>
  .scroll {
    padding: 10px 14px;
  }

  .fields {
    grid-template-columns: repeat(3, 1fr);
  }

  p {
    margin-top: 8px;
    font-size: 11.5px;
  }
</style>
