<script lang="ts">
  import { colourOf } from '../../core/io/drawing/palette.ts';
  import { type Design, placedBlocks, stateNamesOf } from '../../core/model/design/design.ts';
  import type { Island } from '../../core/model/design/islands.ts';
  import {
    type Analysis,
    type Timing,
    missesClock,
    needOf,
  } from '../../core/model/results/analysis.ts';
  import { greatest } from '../../core/model/util/collections.ts';
  import { formatTime } from '../../core/model/util/quantities.ts';
  import { focus } from '../state/focus.svelte.ts';
  import { guardName, nameWithin, names, usualNameWidth } from '../state/names.svelte.ts';
  import LoopBands from './LoopBands.svelte';
  import { CellDrag } from './cell-drag.svelte.ts';
  import { followCursor, followMarks } from './follow.ts';
  import { byIsland, registerRows, unitRows } from './schedule-rows.ts';

  const LETTER_PX = 6.4;
  const NAME_LETTERS = { least: 8, most: 18 };
  const ROW_PX = 24;
  const STAY_PX = 19;
  const HEAD_PX = 22;
  const FONT_PX = 11;
  /** A bar's margins and padding. */
  const INSET_PX = 7;
  /** Steps fill the panel. Where that is too narrow for the names they grow, within these, and scroll. */
  const SCROLLING_STEP_PX = { least: 54, most: 104 };

  const { design, analysis, timing }: { design: Design; analysis: Analysis; timing: Timing } =
    $props();
  const drag = new CellDrag();
  let width = $state(0);

  const namePx = $derived.by(() => {
    const ids = design.schedule.operations.map(({ unit }) => unit);
    const letters = greatest(ids, ({ length }) => length, NAME_LETTERS.least);
    return 15 + Math.round(LETTER_PX * Math.min(letters, NAME_LETTERS.most));
  });
  // The last column is the time after `done`, or a further step that an operation can be dragged to.
  const columns = $derived(design.schedule.steps + 1);
  const stepPx = $derived.by(() => {
    const short = design.schedule.operations.filter(({ cycles }) => cycles === 1);
    const neededPx =
      INSET_PX +
      usualNameWidth(
        short.map(({ id }) => id),
        FONT_PX,
      );
    const { least, most } = SCROLLING_STEP_PX;
    return Math.max(least, Math.min(neededPx, most), Math.floor((width - namePx) / columns));
  });
  const states = $derived(stateNamesOf(design));
  const units = $derived(byIsland(design, unitRows(design, analysis)));
  const registers = $derived(byIsland(design, registerRows(design)));
  const operations = $derived(new Set(design.schedule.operations.map(({ id }) => id)));

  const misses = (needNs: number): boolean =>
    missesClock(needNs, design.targetClockNs, design.constraints.clockNs);
</script>

<svelte:window
  onpointermove={(event) => drag.move(event, design, stepPx)}
  onpointerup={() => drag.release()}
  onkeydowncapture={(event) => event.key === 'Escape' && drag.cancel() && event.preventDefault()}
/>

{#snippet name(id: string)}
  <button class="name" aria-pressed={focus.marked.includes(id)} onclick={() => focus.select([id])}>
    <span class="clip">{id}</span>
  </button>
{/snippet}

{#snippet heading({ id, members }: Island)}
  <div class="line island">
    <button class="name" onclick={() => focus.select(members)}>{id}</button>
  </div>
{/snippet}

<div
  class="scroll"
  bind:clientWidth={width}
  {@attach followCursor(stepPx, namePx)}
  {@attach followMarks(namePx, HEAD_PX)}
>
  <div
    class="table"
    class:dragging={drag.slot}
    class:marking={focus.isMarking}
    style:--step="{stepPx}px"
    style:--name="{namePx}px"
    style:width="{namePx + columns * stepPx}px"
  >
    <div class="line head">
      <span class="name faint">{states.size > 0 ? 'State' : 'Step'}</span>
      {#each timing.timing as path (path.step)}
        <button
          class="step"
          class:bad={misses(needOf(path))}
          class:critical={path.step === timing.criticalStep}
          title="Step {path.step} needs {formatTime(needOf(path))}{path.step === timing.criticalStep
            ? ', and sets the clock'
            : ''}"
          aria-label="Step {path.step}"
          aria-pressed={focus.step === path.step}
          onclick={() => focus.goTo(focus.step === path.step ? undefined : path.step)}
        >
          <span class="clip">{states.get(path.step) ?? path.step}</span>
        </button>
      {/each}
      <span class="step faint">
        {design.behaviour.clocking ? '' : drag.slot ? columns : 'done'}
      </span>
    </div>
    {#if focus.step !== undefined}<div
        class="cursor"
        style:left="{namePx + (focus.step - 1) * stepPx}px"
      ></div>{/if}

    {#each placedBlocks(design.schedule).slice(1) as { first }, index (index)}
      <div class="border" style:left="{namePx + (first - 1) * stepPx}px"></div>
    {/each}
    {#if !design.behaviour.clocking}<LoopBands {design} {stepPx} marginPx={namePx} />{/if}

    {#each units as { id, kind, lanes, bars, opens } (id)}
      {#if opens}{@render heading(opens)}{/if}
      <div
        class="line"
        class:chosen={focus.ids.includes(id)}
        style:height="{lanes * ROW_PX}px"
        style:--colour={colourOf(kind)}
      >
        {@render name(id)}
        <div class="track" data-unit={id}>
          {#each bars as { slot, lane, from, to } (slot.id)}
            <button
              class="operation"
              class:conditional={slot.when}
              class:marked={focus.slot?.id === slot.id || focus.ids.includes(id)}
              class:related={focus.marks(slot)}
              style:left="{(slot.step - 1) * stepPx + 2}px"
              style:width="{slot.cycles * stepPx - 3}px"
              style:--from="{100 * from}%"
              style:--to="{100 * to}%"
              style:top="{lane * ROW_PX + 3}px"
              title="{names.whole(slot.id)}: step {slot.step} on {id}{slot.when
                ? `, if ${guardName(slot.when)}`
                : ''}. Drag it to another cell."
              aria-label="{slot.id}, step {slot.step} on {id}"
              aria-pressed={focus.slot?.id === slot.id}
              onpointerdown={(event) => drag.press(slot, event)}
              onclick={() => focus.selectOperation(slot.id)}
            >
              <span class="clip">
                {nameWithin(slot.id, slot.cycles * stepPx - INSET_PX, FONT_PX)}
              </span>
            </button>
          {/each}
          {#each drag.cells.filter(({ unit }) => unit === id) as { step, clockNs }, index (index)}
            <div
              class="cell"
              class:over={drag.over?.unit === id && drag.over.step === step}
              style:left="{(step - 1) * stepPx}px"
              data-testid="legal cell"
            >
              <span class:bad={misses(clockNs)}>
                {clockNs.toPrecision(3)} ns
              </span>
            </div>
          {/each}
        </div>
      </div>
    {/each}

    {#each registers as { id, lanes, bars, opens }, index (id)}
      {#if opens}{@render heading(opens)}{/if}
      <div
        class="line"
        class:first={index === 0}
        class:chosen={focus.ids.includes(id)}
        style:height="{lanes * STAY_PX}px"
        style:--colour={colourOf('register')}
      >
        {@render name(id)}
        <div class="track">
          {#each bars as { value, from, to, lane }, position (position)}
            <button
              class="stay"
              class:marked={focus.ids.includes(id)}
              class:related={focus.marks({ id: value })}
              style:left="{(from - 1) * stepPx + 1}px"
              style:width="{(to - from + 1) * stepPx - 2}px"
              style:top="{lane * STAY_PX + 2}px"
              title="{id} holds {names.whole(value)}"
              aria-pressed={focus.slot?.id === value}
              onclick={() =>
                operations.has(value) ? focus.selectOperation(value) : focus.select([id])}
            >
              <span class="clip">
                {nameWithin(value, (to - from + 1) * stepPx - INSET_PX, FONT_PX - 1)}
              </span>
            </button>
          {/each}
        </div>
      </div>
    {/each}
  </div>
</div>

<style>
  .table {
    position: relative;
    font-size: 11px;
  }

  .dragging,
  .dragging .operation {
    cursor: grabbing;
  }

  .line {
    display: flex;
  }

  .head {
    position: sticky;
    top: 0;
    z-index: 3;
    height: 22px;
    border-bottom: 1px solid var(--line);
    background: var(--panel);
  }

  .island {
    height: 17px;
    border-top: 1px solid var(--line);
    background: var(--chrome);
  }

  .island .name {
    padding-left: 6px;
    background: var(--chrome);
    color: var(--faint);
    font-size: 10px;
  }

  .first {
    border-top: 1px solid var(--line);
  }

  .name {
    position: sticky;
    left: 0;
    z-index: 2;
    display: flex;
    flex: 0 0 var(--name);
    align-items: center;
    min-width: 0;
    padding-left: 12px;
    background: var(--panel);
    font-weight: 500;
  }

  .step {
    display: flex;
    flex: 0 0 var(--step);
    align-items: center;
    justify-content: center;
  }

  .critical {
    box-shadow: inset 0 -2px var(--warn);
  }

  .name[aria-pressed='true'],
  .step[aria-pressed='true'] {
    color: var(--accent);
    font-weight: 700;
  }

  .cursor {
    position: absolute;
    inset-block: 0;
    width: var(--step);
    background: var(--accent-wash);
  }

  .border {
    position: absolute;
    inset-block: 0;
    z-index: 1;
    border-left: 1px solid var(--faint);
    pointer-events: none;
  }

  .track {
    position: relative;
    flex: 1;
    background: linear-gradient(90deg, var(--line) 1px, transparent 0) 0 0 / var(--step);
  }

  .operation,
  .stay {
    position: absolute;
    justify-content: center;
    padding: 0 1px;
    border: 1px solid var(--colour);
    background: color-mix(in srgb, var(--colour) 30%, var(--panel));
  }

  .operation {
    height: 19px;
    border: 0;
    border-radius: 3px;
    background:
      linear-gradient(90deg, transparent var(--from), var(--colour) 0 var(--to), transparent 0)
        bottom / 100% 3px no-repeat,
      color-mix(in srgb, var(--colour) 22%, var(--panel));
    padding-bottom: 2px;
    cursor: grab;
    touch-action: none;
  }

  .conditional {
    font-style: italic;
  }

  .stay {
    height: 15px;
    border-color: transparent;
    border-radius: 8px;
    background: color-mix(in srgb, var(--colour) 20%, var(--panel));
    font-size: 10px;
  }

  .chosen .name,
  .chosen .track {
    background-color: color-mix(in srgb, var(--accent) 14%, var(--panel));
  }

  .marking .track > button:not(.marked, .related),
  .marking .line:not(.chosen, .head) .name span {
    opacity: 0.3;
  }

  .marking .marked {
    border: 0;
    background: var(--accent);
    color: var(--on-accent);
    font-weight: 500;
  }

  .track > [aria-pressed='true'] {
    outline: 2px solid var(--accent);
    outline-offset: 0;
  }

  .cell {
    position: absolute;
    inset-block: 1px;
    display: grid;
    place-items: center;
    width: calc(var(--step) - 2px);
    margin-left: 1px;
    border: 1px dashed var(--good);
    border-radius: 3px;
    background: color-mix(in srgb, var(--good) 10%, var(--panel));
    font-size: 10px;
  }

  .over {
    border: 2px solid var(--good);
  }
</style>
