<script lang="ts" generics="Word extends string = never">
  import { type Range, describeRange, isInRange } from '../../core/model/settings/settings.ts';
  import Field from './Field.svelte';

  interface Props {
    label: string;
    value: number | NoInfer<Word> | undefined;
    range: Range;
    /** What may be written in place of a number. */
    word?: Word;
    placeholder?: string;
    hint?: string;
    disabled?: boolean;
    set: (value: number | NoInfer<Word>) => unknown;
    /** Present if the field may be left empty. */
    clear?: () => void;
  }

  const { value, range, word, set, clear, ...shown }: Props = $props();

  function take(text: string): unknown {
    if (text === '' && clear) return clear();
    if (word && text.toLowerCase() === word) return set(word);
    if (text !== '' && isInRange(Number(text), range)) return set(Number(text));
    const point = text.includes(',') ? ', with a point for decimals' : '';
    throw new Error(`write ${describeRange(range)}${point}${word ? `, or ${word}` : ''}`);
  }
</script>

<Field {...shown} value={value === undefined ? '' : String(value)} {take} />
