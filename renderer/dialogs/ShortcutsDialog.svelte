<script lang="ts">
  import { showKeys } from '../actions/keys.ts';
  import { commands } from '../actions/table.svelte.ts';
  import Dialog from './Dialog.svelte';

  const GESTURES = [
    ['Select; add to the selection', 'Click or box; Shift'],
    ['Select a cluster', 'Double-click'],
    ['Keep to one axis', 'Shift+drag'],
    ['Do not snap', 'Ctrl+drag'],
    ['Cancel; deselect', 'Esc'],
    ['Nudge; ten times as far', 'Arrows; Shift'],
    ['Zoom', 'Wheel, or right-drag a box'],
    ['Pan', 'Middle-drag, or arrows'],
    ['Reshape a module or the die', 'Drag its corner handle'],
  ];

  const { close }: { close: () => void } = $props();
  const shortcuts = commands.all.flatMap(({ label = '', keys }) =>
    keys ? [[label, showKeys(keys)]] : [],
  );
</script>

<Dialog title="Keys and Mouse" width={760} dismiss={close}>
  <div class="scroll">
    <ul>
      {#each [...GESTURES, ...shortcuts] as [what, how] (what)}
        <li class="row"><span class="grow">{what}</span><span class="faint">{how}</span></li>
      {/each}
    </ul>
  </div>
</Dialog>

<style>
  .scroll {
    flex: auto;
  }

  ul {
    columns: 2;
    column-gap: 40px;
  }

  li {
    padding: 2px 0;
    border-bottom: 1px solid var(--line);
  }
</style>
