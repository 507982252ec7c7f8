<script lang="ts">
  import ArrowUp from '@lucide/svelte/icons/arrow-up';
  import File from '@lucide/svelte/icons/file';
  import FolderIcon from '@lucide/svelte/icons/folder';
  import { onMount, untrack } from 'svelte';
  import type { FileRequest } from '../../main/desktop/bridge.ts';
  import type { Folder } from '../../main/service/api.ts';
  import { api } from '../host.ts';
  import { dialogs } from '../state/dialogs.svelte.ts';
  import Dialog from './Dialog.svelte';

  const VERBS = { open: 'Open', save: 'Save', folder: 'Choose' };

  const { given, close }: { given: FileRequest; close: (path?: string) => void } = $props();
  let folder = $state.raw<Folder>();
  let typed = $state(untrack(() => given.name ?? ''));
  let complaint = $state<string>();

  const isWanted = (name: string): boolean =>
    given.extensions.some((extension) => name.toLowerCase().endsWith(`.${extension}`));
  const entries = $derived(
    folder?.entries.filter(({ name, isFolder }) => isFolder || isWanted(name)) ?? [],
  );

  onMount(async () => (await enter(given.folder ?? null)) || enter(null));

  async function enter(path: string | null): Promise<boolean> {
    const listed = await api.listFolder(path);
    complaint = listed.ok ? undefined : listed.problem.message;
    if (listed.ok) folder = listed.value;
    return listed.ok;
  }

  async function submit(name = typed): Promise<void> {
    const located = await api.locate(folder?.path ?? '.', name.trim());
    if (!located.ok) return void (complaint = located.problem.message);
    const { path, found } = located.value;
    if (given.mode === 'folder')
      return found === 'file' ? void (complaint = `${path} is a file, not a folder`) : close(path);
    if (found === 'folder') return void ((await enter(path)) && (typed = given.name ?? ''));
    if (given.mode === 'open')
      return found ? close(path) : void (complaint = `There is no file ${path}`);
    if (!isWanted(path)) return submit(`${path}.${given.extensions[0]}`);
    const question = {
      title: 'Replace this file?',
      text: `${path} exists already.`,
      answers: ['Replace'],
    };
    if (!found || (await dialogs.show('question', question))) close(path);
  }
</script>

<Dialog title={given.title} width={560} dismiss={close} submit={() => submit()}>
  <div class="row">
    <button
      type="button"
      class="button"
      aria-label="Parent folder"
      disabled={!folder?.parent}
      onclick={() => enter(folder?.parent ?? null)}
    >
      <ArrowUp size={14} />
    </button>
    <span class="grow clip" title={folder?.path}>{folder?.path}</span>
  </div>
  <ul>
    {#each entries as { name, path, isFolder }, index (index)}
      <li>
        <button
          type="button"
          class:chosen={name === typed}
          onclick={() => (isFolder ? enter(path) : (typed = name))}
          ondblclick={() => isFolder || submit()}
        >
          {#if isFolder}<FolderIcon size={14} />{:else}<File size={14} />{/if}
          <span class="clip">{name}</span>
        </button>
      </li>
    {:else}
      <li class="faint none">
        {given.mode === 'folder'
          ? 'There are no folders here.'
          : `There are no .${given.extensions.join(', .')} files here.`}
      </li>
    {/each}
  </ul>
  <input
    aria-label="Name or path"
    placeholder={given.mode === 'folder'
      ? 'This folder, or a name or path for another'
      : 'A name or a path'}
    spellcheck="false"
    bind:value={typed}
  />
  {#if complaint}<p class="bad" role="alert">{complaint}</p>{/if}
  {#snippet buttons()}<button class="button primary">{VERBS[given.mode]}</button>{/snippet}
</Dialog>

<style>
  ul {
    height: 260px;
    padding: 3px;
    overflow: auto;
    border: 1px solid var(--line);
    border-radius: 6px;
    background: var(--field);
  }

  li {
    display: flex;
  }

  li button {
    width: 100%;
    height: 25px;
    padding: 0 8px;
    border-radius: 4px;
  }

  li button:hover {
    background: var(--hover);
  }

  li .chosen {
    background: var(--accent-wash);
  }

  .none {
    padding: 8px;
  }
</style>
