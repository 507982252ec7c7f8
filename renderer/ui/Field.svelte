<script lang="ts">
  interface Props {
    label: string;
    value: string;
    placeholder?: string;
    hint?: string;
    disabled?: boolean;
    /** Takes the text, or throws to say what is wrong with it. */
    take: (text: string) => unknown;
  }

  const { label, value, placeholder, hint, disabled, take }: Props = $props();
  // Both follow the value until something is typed.
  let text = $derived(value);
  let complaint = $derived.by((): string | undefined => void value);
  /** The text that is being taken. Leaving the field meanwhile must not give it again. */
  let pending: string | undefined;

  async function submit(): Promise<void> {
    complaint = undefined;
    if (text === value || text === pending) return;
    pending = text;
    try {
      await take(text.trim());
      text = value;
    } catch (error) {
      complaint = (error as Error).message;
    } finally {
      pending = undefined;
    }
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.key === 'Enter' && !event.ctrlKey && !event.metaKey) void submit();
    if (event.key !== 'Escape' || text === value) return;
    event.preventDefault();
    [text, complaint] = [value, undefined];
  }
</script>

<label title={hint}>
  <span class="faint clip">{label}</span>
  <input
    bind:value={text}
    {placeholder}
    {disabled}
    spellcheck="false"
    aria-invalid={complaint !== undefined}
    data-edited={text !== value}
    onblur={submit}
    {onkeydown}
  />
</label>
{#if complaint}<p class="bad" role="alert">{complaint}</p>{/if}

<style>
  label {
    display: grid;
    gap: 2px;
    min-width: 0;
  }

  span {
    font-size: 11px;
  }

  p {
    grid-column: 1 / -1;
    font-size: 11.5px;
  }
</style>
