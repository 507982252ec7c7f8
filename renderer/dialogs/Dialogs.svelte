<script lang="ts">
  import { dialogs } from '../state/dialogs.svelte.ts';
  import Contained from '../ui/Contained.svelte';
  import CommitDialog from './CommitDialog.svelte';
  import CompareDialog from './CompareDialog.svelte';
  import CoolDialog from './CoolDialog.svelte';
  import Dialog from './Dialog.svelte';
  import ExportDialog from './ExportDialog.svelte';
  import FileDialog from './FileDialog.svelte';
  import InterconnectDialog from './InterconnectDialog.svelte';
  import LibraryDialog from './LibraryDialog.svelte';
  import PaletteDialog from './PaletteDialog.svelte';
  import QuestionDialog from './QuestionDialog.svelte';
  import ShortcutsDialog from './ShortcutsDialog.svelte';
</script>

{#each dialogs.open as dialog (dialog)}
  <Contained name="This dialog">
    {#snippet frame(message)}
      <Dialog title="Something went wrong" dismiss={dialog.close}>{@render message()}</Dialog>
    {/snippet}
    {#if dialog.kind === 'file'}
      <FileDialog given={dialog.given} close={dialog.close} />
    {:else if dialog.kind === 'question'}
      <QuestionDialog given={dialog.given} close={dialog.close} />
    {:else if dialog.kind === 'commit'}
      <CommitDialog close={dialog.close} />
    {:else if dialog.kind === 'cool'}
      <CoolDialog given={dialog.given} close={dialog.close} />
    {:else if dialog.kind === 'interconnects'}
      <InterconnectDialog given={dialog.given} close={dialog.close} />
    {:else if dialog.kind === 'library'}
      <LibraryDialog given={dialog.given} close={dialog.close} />
    {:else if dialog.kind === 'export'}
      <ExportDialog close={dialog.close} />
    {:else if dialog.kind === 'compare'}
      <CompareDialog given={dialog.given} close={dialog.close} />
    {:else if dialog.kind === 'palette'}
      <PaletteDialog given={dialog.given} close={dialog.close} />
    {:else}
      <ShortcutsDialog close={dialog.close} />
    {/if}
  </Contained>
{/each}
