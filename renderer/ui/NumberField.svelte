<script lang="ts">
  import { type Range, describeRange, isInRange } from '../../core/model/settings.ts';
  import Field from './Field.svelte';

  interface Props {
    label: string;
    value: number | undefined;
    range: Range;
    placeholder?: string;
    hint?: string;
    disabled?: boolean;
    set: (value: number) => unknown;
    /** Present if the field may be left empty. */
    clear?: () => void;
  }

  const { value, range, set, clear, ...shown }: Props = $props();

  function take(text: string): unknown {
    if (text === '' && clear) return clear();
    if (text !== '' && isInRange(Number(text), range)) return set(Number(text));
    throw new Error(
      `${shown.label}: write ${describeRange(range)}${text.includes(',') ? ', with a point for decimals' : ''}`,
    );
  }
</script>

<Field {...shown} value={value === undefined ? '' : String(value)} {take} />
