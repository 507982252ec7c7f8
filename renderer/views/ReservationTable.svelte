<script lang="ts">
  import { colourOf } from '../../core/io/drawing/palette.ts';
  import { type Design, type Placed, foldedStep } from '../../core/model/design/design.ts';
  import { range } from '../../core/model/util/collections.ts';
  import { formatShare } from '../../core/model/util/quantities.ts';
  import { doc } from '../state/document.svelte.ts';
  import { focus } from '../state/focus.svelte.ts';
  import { names } from '../state/names.svelte.ts';
  import { reservationsOf } from './reservations.ts';

  const { design, block, interval }: { design: Design; block: Placed; interval: number } = $props();
  const rows = $derived(reservationsOf(design, block, interval));
  const cursor = $derived(
    focus.step !== undefined && focus.step <= block.last
      ? foldedStep(design.schedule, focus.step) - block.first
      : undefined,
  );

  const stepsIn = (column: number): number[] =>
    range(Math.ceil((block.steps - column) / interval)).map(
      (stage) => block.first + column + stage * interval,
    );
</script>

<table class="listing" aria-label="Reservation table of steps {block.first} to {block.last}">
  <thead>
    <tr>
      <th class="left">Steps</th>
      {#each range(interval) as column (column)}
        {@const steps = stepsIn(column)}
        <th class="left">
          <button aria-pressed={cursor === column} onclick={() => focus.goTo(steps.at(0))}>
            {steps.length > 3 ? `${steps[0]}, ${steps[1]}, … ${steps.at(-1)}` : steps.join(', ')}
          </button>
        </th>
      {/each}
      <th>Busy</th>
    </tr>
  </thead>
  <tbody>
    {#each rows as [unit, cells] (unit)}
      <tr style:--colour={colourOf(doc.figures.get(unit)?.kind ?? '')}>
        <td class="left">
          <button aria-pressed={focus.marked.includes(unit)} onclick={() => focus.select([unit])}>
            {unit}
          </button>
        </td>
        {#each cells as cell, column (column)}
          <td class="left" class:cursor={cursor === column}>
            {#each cell as { slot, stage }, index (index)}
              <button
                class="operation"
                class:receding={focus.isMarking && !focus.marks(slot)}
                title="{names.whole(slot.id)}: step {slot.step}, in stage {stage}"
                aria-pressed={focus.slot?.id === slot.id}
                onclick={() => focus.selectOperation(slot.id)}
              >
                {names.brief(slot.id)}<small class="faint">{stage}</small>
              </button>
            {/each}
          </td>
        {/each}
        <td class="faint">
          {formatShare(cells.filter(({ length }) => length > 0).length / interval)}
        </td>
      </tr>
    {/each}
  </tbody>
</table>

<style>
  table .left {
    text-align: left;
  }

  .cursor {
    background: var(--accent-wash);
  }

  [aria-pressed='true'] {
    color: var(--accent);
    font-weight: 700;
  }

  .receding {
    opacity: 0.3;
  }

  .operation {
    gap: 4px;
    margin-right: 2px;
    padding: 0 5px;
    border-radius: 3px;
    background: color-mix(in srgb, var(--colour) 26%, var(--panel));
    font-size: 11px;
  }
</style>
