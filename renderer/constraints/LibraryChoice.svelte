<script lang="ts">
  import type { Library } from '../../core/model/library/library.ts';
  import { sameData } from '../../core/model/util/collections.ts';
  import { editLibrary, loadLibrary } from '../actions/libraries.ts';
  import { doc } from '../state/document.svelte.ts';
  import { status } from '../state/status.svelte.ts';
  import Choice from '../ui/Choice.svelte';

  const { library }: { library: Library } = $props();
  const shipped = $derived(status.libraries.findIndex((one) => sameData(one, library)));
  const libraries = $derived(shipped < 0 ? [...status.libraries, library] : status.libraries);

  function choose(index: number): unknown {
    return index < libraries.length
      ? doc.changeProject({ label: 'Change Library' }, () => ({ library: libraries[index] }))
      : [loadLibrary, editLibrary][index - libraries.length]();
  }
</script>

<Choice
  label="Library"
  hint={library.description}
  options={[...libraries.map(({ name }) => name), 'From a file…', 'Edit…']}
  chosen={shipped < 0 ? libraries.length - 1 : shipped}
  {choose}
/>
