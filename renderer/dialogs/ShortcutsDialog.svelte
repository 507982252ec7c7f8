<script lang="ts">
  import { showKeys } from '../actions/keys.ts';
  import { commands } from '../actions/table.svelte.ts';
  import Dialog from './Dialog.svelte';

  const GESTURES = [
    ['Select; add', 'Click or box; Shift'],
    ['Select a cluster', 'Double-click'],
    ['Move, disturbing little', 'Drag'],
    ['Move one module of an island', 'Click it, then drag'],
    ['Insist on the exact place', showKeys('Alt+drag')],
    ['Keep to one axis', showKeys('Shift+drag')],
    ['Do not snap', showKeys('Mod+drag')],
    ['Cancel; deselect', 'Esc'],
    ['Nudge; ten times as far', 'Arrows; Shift'],
    ['Reshape a module or the die', 'Drag its handle'],
    ['Zoom', 'Mouse wheel, pinch or Ctrl+wheel'],
    ['Zoom to a box', 'Right-drag'],
    ['Pan', 'Two fingers, middle-drag or arrows'],
    ['Resize a panel; reset', 'Drag its edge; double-click'],
  ];

  const { close }: { close: () => void } = $props();
  const shortcuts = Map.groupBy(
    commands.all.filter(({ keys }) => keys),
    ({ trail }) => trail[0],
  );
</script>

{#snippet group(title: string, rows: readonly string[][])}
  <h3>{title}</h3>
  <ul aria-label={title}>
    {#each rows as [what, how], index (index)}
      <li class="row"><span class="grow">{what}</span><span class="faint">{how}</span></li>
    {/each}
  </ul>
{/snippet}

<Dialog title="Keys and Mouse" width={980} dismiss={close}>
  <div class="scroll">
    <div class="groups">
      {@render group('On the floorplan', GESTURES)}
      {#each shortcuts as [menu, items] (menu)}
        {@render group(
          menu,
          items.map(({ label = '', keys = '' }) => [label, showKeys(keys)]),
        )}
      {/each}
    </div>
  </div>
</Dialog>

<style>
  .scroll {
    flex: auto;
  }

  .groups {
    columns: 270px;
    column-gap: 32px;
  }

  h3 {
    break-after: avoid;
  }

  ul {
    margin-bottom: 12px;
  }

  li {
    padding: 1px 0;
    border-bottom: 1px solid var(--line);
    break-inside: avoid;
  }
</style>
