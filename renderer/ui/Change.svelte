<script lang="ts">
  import { formatChange } from '../../core/model/differences.ts';

  const { before, after }: { before: number; after: number } = $props();
</script>

<span class={after > before ? 'bad' : 'good'}>{formatChange(before, after)}</span>
