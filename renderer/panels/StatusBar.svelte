<!-- What the window has to say goes here, where it neither covers the die nor moves it. -->
<script lang="ts">
  import { downloadCopy, keepUnsaved } from '../actions/files.ts';
  import { onConnection } from '../host.ts';
  import { doc } from '../state/document.svelte.ts';
  import { type Notice as Told, status } from '../state/status.svelte.ts';
  import CommandButton from '../ui/CommandButton.svelte';
  import Notice from '../ui/Notice.svelte';

  /** Whether more lines can be had at no cost to the floorplan. */
  const { mayGrow }: { mayGrow: boolean } = $props();
  const lines = $derived(mayGrow ? 3 : 1);
  let isConnected = $state(true);
  onConnection((now) => (isConnected = now));

  const lost = $derived<Told>({
    tone: 'problem',
    text: `The connection to Planform is lost. If it is still running, reconnect. If it has stopped, start it again and go to the new address that it prints. ${
      doc.unsaved
        ? 'It will offer the unsaved work that reached it; to be sure of all that is in this page, download a copy and open that there.'
        : 'Nothing here is unsaved.'
    }`,
    actions: [
      { label: 'Reconnect', run: keepUnsaved },
      ...(doc.unsaved ? [{ label: 'Download a copy', run: downloadCopy }] : []),
    ],
  });
</script>

<footer>
  {#if !isConnected}
    <Notice notice={lost} lines={3} />
  {:else if status.notice}
    {#key status.notice}
      <Notice notice={status.notice} {lines} dismiss={() => status.dismiss()} />
    {/key}
  {:else}
    <p class="row grow faint">
      <CommandButton id="shortcuts" text="Press ? for the keys and the mouse" look="" />
    </p>
  {/if}
  {#if isConnected && doc.stale.length > 0}
    <p class="stale row" role="status">
      This design is out of date: the {doc.stale.join(' and the ')} changed.
      <CommandButton id="synthesise" text="Synthesise again" look="link" />
    </p>
  {/if}
</footer>

<style>
  footer {
    display: flex;
    min-height: 29px;
    border-top: 1px solid var(--line);
    background: var(--chrome);
  }

  p {
    padding: 0 14px;
    white-space: nowrap;
  }

  .stale {
    flex: none;
    background: var(--warn-wash);
  }
</style>
