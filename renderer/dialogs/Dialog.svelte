<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    width?: number;
    /** Without a frame there is no heading, and a click outside dismisses. */
    bare?: boolean;
    dismiss: () => void;
    submit?: () => unknown;
    children: Snippet;
    buttons?: Snippet;
  }

  const { title, width = 420, bare = false, dismiss, submit, children, buttons }: Props = $props();

  function modal(dialog: HTMLDialogElement): () => void {
    const opener = document.activeElement;
    dialog.showModal();
    dialog.querySelector<HTMLElement>('input:not([type=checkbox]), .primary')?.focus();
    dialog.querySelector('input')?.select();
    return () => opener instanceof HTMLElement && opener.focus();
  }

  function onsubmit(event: SubmitEvent): void {
    event.preventDefault();
    submit?.();
  }
</script>

<!-- `close` comes a task later than `cancel`, and a key pressed in between would be lost. -->
<dialog
  aria-label={title}
  class:bare
  closedby={bare ? 'any' : 'closerequest'}
  style:width="{width}px"
  oncancel={() => dismiss()}
  onclose={() => dismiss()}
  {@attach modal}
>
  <form {onsubmit}>
    {#if !bare}<h2>{title}</h2>{/if}
    {@render children()}
    {#if !bare}
      <footer class="row">
        <button type="button" class="button" onclick={() => dismiss()}>
          {buttons ? 'Cancel' : 'Close'}
        </button>
        {@render buttons?.()}
      </footer>
    {/if}
  </form>
</dialog>

<style>
  dialog {
    max-width: calc(100vw - 32px);
    max-height: calc(100vh - 32px);
    padding: 0;
    border: 1px solid var(--line-strong);
    border-radius: 10px;
    background: var(--panel);
    box-shadow: var(--shadow);
    color: inherit;
  }

  dialog::backdrop {
    background: #0a0d1266;
  }

  form {
    display: flex;
    flex-direction: column;
    gap: 12px;
    max-height: calc(100vh - 34px);
    padding: 16px 18px;
    overflow-wrap: anywhere;
  }

  .bare {
    margin-top: 72px;
  }

  .bare form {
    gap: 6px;
    padding: 8px;
  }

  h2 {
    font-size: 14.5px;
  }

  footer {
    flex: none;
    justify-content: end;
    gap: 8px;
  }
</style>
