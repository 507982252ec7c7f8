<script lang="ts">
  import { formatChange } from '../../core/model/results/differences.ts';

  const {
    before,
    after,
    format = formatChange,
  }: { before: number; after: number; format?: typeof formatChange } = $props();
</script>

<span class={after > before ? 'bad' : 'good'}>{format(before, after)}</span>
