<script lang="ts">
  import type { Point } from '../../core/model/physical/placement.ts';
  import NumberField from '../ui/NumberField.svelte';

  const COORDINATE = { min: 0, max: 1e7 };

  const {
    at,
    disabled,
    moveTo,
  }: { at: Point; disabled?: boolean; moveTo: (point: Point) => unknown } = $props();
</script>

<div class="pair">
  <NumberField
    label="x (µm)"
    value={at.xUm}
    range={COORDINATE}
    {disabled}
    set={(xUm) => moveTo({ xUm, yUm: at.yUm })}
  />
  <NumberField
    label="y (µm)"
    value={at.yUm}
    range={COORDINATE}
    {disabled}
    set={(yUm) => moveTo({ xUm: at.xUm, yUm })}
  />
</div>
