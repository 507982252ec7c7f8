<script lang="ts">
  import type { Problem } from '../../core/model/errors.ts';
  import { describeInWindow } from '../../core/model/setting-words.ts';
  import Empty from '../ui/Empty.svelte';
  import Fixes from '../ui/Fixes.svelte';

  const { problem }: { problem: Problem } = $props();
</script>

<Empty text={describeInWindow(problem)}><Fixes {problem} /></Empty>
