<script lang="ts">
  import { describeInWindow } from '../../core/model/settings/setting-words.ts';
  import type { Problem } from '../../core/model/util/errors.ts';
  import Empty from '../ui/Empty.svelte';
  import Fixes from '../ui/Fixes.svelte';

  const { problem }: { problem: Problem } = $props();
</script>

<Empty text={describeInWindow(problem)}><Fixes {problem} /></Empty>
