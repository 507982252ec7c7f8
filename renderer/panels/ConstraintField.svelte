<script lang="ts" generics="Key extends keyof Constraints">
  import type { Constraints, Range } from '../../core/model/settings.ts';
  import { changeSettings } from '../actions/settings.ts';
  import NumberField from '../ui/NumberField.svelte';

  interface Props {
    constraints: Partial<Record<Key, number | string>>;
    key: Key;
    range: Range;
    word?: Extract<Constraints[Key], string>;
    label: string;
    hint: string;
    placeholder: string;
  }

  const { constraints, key, ...shown }: Props = $props();
  const set = (value?: number | string): void => changeSettings('constraints', { [key]: value });
</script>

<NumberField {...shown} value={constraints[key] as number | Props['word']} {set} clear={set} />
