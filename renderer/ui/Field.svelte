<script lang="ts">
  import { tick, untrack } from 'svelte';
  import { drafts, enclosingForm } from '../state/drafts.svelte.ts';
  import { status } from '../state/status.svelte.ts';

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
  const form = enclosingForm();
  const complaintId = $props.id();
  let input = $state<HTMLInputElement>();
  const held = $derived(value);
  const isOff = $derived(disabled);
  // Both follow the value, the project that is open and whether it applies, until something is typed.
  let text = $derived((void [drafts.generation, isOff], held));
  let complaint = $derived.by((): string | undefined => void [drafts.generation, isOff, held]);
  /** The text that is being taken. Leaving the field meanwhile must not give it again. */
  let pending: string | undefined;
  /** Tells this field from those of the same label in other groups. */
  const fullLabel = $derived(
    [input?.closest('[role=group][aria-label]')?.ariaLabel, label].filter(Boolean).join(', '),
  );

  function submit(): void {
    if (text === pending) return;
    complain(undefined);
    if (text === held) return;
    const taking = hand(text);
    if (form) drafts.track(taking);
  }

  async function hand(typed: string): Promise<void> {
    const { notice } = status;
    pending = typed;
    try {
      const answer = take(typed.trim());
      await answer;
      // An action tells of the service's refusal, and does not throw. A job must not go on without the value.
      const told = answer instanceof Promise && status.notice !== notice && status.notice;
      if (form && told && told.tone === 'problem') complain(told.text, typed);
      else if (text === typed) text = held;
    } catch (error) {
      complain((error as Error).message, typed);
    } finally {
      pending = undefined;
    }
  }

  function complain(why: string | undefined, typed = text): void {
    complaint = why;
    if (!form) return;
    if (why === undefined) drafts.forget({ form, label: fullLabel });
    else drafts.refuse({ form, label: fullLabel, text: typed, complaint: why });
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.key === 'Enter' && !event.ctrlKey && !event.metaKey) {
      submit();
      void tick().then(showComplaint);
    }
    if (event.key !== 'Escape' || text === held) return;
    event.preventDefault();
    text = held;
    complain(undefined);
  }

  function focus(): void {
    input?.closest('details')?.setAttribute('open', '');
    input?.focus();
    input?.select();
    showComplaint();
  }

  function showComplaint(): void {
    document.getElementById(complaintId)?.scrollIntoView({ block: 'nearest' });
  }

  // Invalid text comes back with its field.
  $effect(() => {
    if (!form) return;
    const field = { form, label: fullLabel, isEdited: () => text !== held, submit, focus };
    return untrack(() => {
      const left = drafts.invalidIn([form.name]).find((one) => one.label === field.label);
      if (left) ({ text, complaint } = left);
      return drafts.mount(field);
    });
  });

  // It is invalid for as long as it is shown so, whatever else changes in its form.
  $effect(() => {
    const why = complaint;
    form?.subject();
    untrack(() => complain(why));
  });
</script>

<label title={hint}>
  <span class="faint clip">{label}</span>
  <input
    bind:this={input}
    bind:value={text}
    {placeholder}
    {disabled}
    spellcheck="false"
    aria-invalid={complaint !== undefined}
    aria-describedby={complaint && complaintId}
    data-edited={text !== held}
    onblur={submit}
    {onkeydown}
  />
</label>
{#if complaint}<p id={complaintId} class="bad" role="alert">{label}: {complaint}</p>{/if}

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
    overflow-wrap: anywhere;
  }
</style>
