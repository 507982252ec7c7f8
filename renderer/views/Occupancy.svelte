<script lang="ts">
  import { occupancyOf } from '../../core/model/design/bus-occupancy.ts';
  import { type TransferPlan, busName, describeRoute } from '../../core/model/design/bus.ts';
  import type { Schedule } from '../../core/model/design/design.ts';
  import { greatest, range } from '../../core/model/util/collections.ts';
  import { formatShare } from '../../core/model/util/quantities.ts';
  import { focus } from '../state/focus.svelte.ts';
  import { names } from '../state/names.svelte.ts';
  import { fitText, textWidth } from '../ui/text-width.ts';
  import { followMarks, showStretch } from './follow.ts';
  import { type Bar, columnEdges, columnsOf, inTwoLines, rowsOf } from './occupancy-layout.ts';

  const HEAD_PX = 34;
  const FONT_PX = 10;
  const LEAST_ROW_PX = 16;
  const TWO_LINES_PX = 23;
  /** A cell's margins and padding. */
  const INSET_PX = 7;
  const LEAST_PHASE_PX = 30;
  const MOST_NAME_PX = 84;

  const {
    plan,
    schedule,
    hues,
    order,
  }: {
    plan: TransferPlan;
    schedule: Schedule;
    hues: ReadonlyMap<string, number>;
    /** The buses from the top down. */
    order: readonly number[];
  } = $props();
  let [width, height] = $state([0, 0]);

  const { phases, segmented } = $derived(plan.style);
  const rows = $derived(range(plan.style.count).map((bus) => rowsOf(plan, bus)));
  const rowsPerBus = $derived(rows.at(0)?.length ?? 1);
  const rowPx = $derived(
    Math.max(LEAST_ROW_PX, Math.floor((height - HEAD_PX) / (order.length * rowsPerBus))),
  );
  const marginPx = $derived(
    Math.max(88, 60 + Math.ceil(greatest(order, (bus) => textWidth(busName(plan, bus), 11)))) +
      Math.min(
        80,
        greatest(rows.flat(), ({ label }) => Math.ceil(textWidth(label, 11))),
      ),
  );
  const shares = $derived(occupancyOf(plan, schedule));
  const columns = $derived(columnsOf(plan, schedule));
  const edges = $derived(
    columnEdges(columns, needOf, (phases === 2 ? 1 : 2) * LEAST_PHASE_PX, width - marginPx),
  );
  const isTracing = $derived(focus.value !== undefined || focus.isMarking);

  const heightOf = ({ blocks }: Bar): number => (segmented ? blocks : 1) * rowPx;
  const widthOf = (column: number, count = 1): number => edges[column + count] - edges[column];
  const widest = (lines: readonly string[]): number =>
    greatest(lines, (line) => textWidth(line, FONT_PX));

  function needOf(bar: Bar): number {
    const name = names.brief(bar.transfer.value);
    const lines = heightOf(bar) >= TWO_LINES_PX ? inTwoLines(name) : [name];
    return Math.min(MOST_NAME_PX, Math.ceil(widest(lines))) + INSET_PX;
  }

  function linesOf(bar: Bar, widthPx: number): string[] {
    const { value } = bar.transfer;
    const roomPx = widthPx - INSET_PX;
    const name = names.brief(value);
    if (widest([name]) <= roomPx) return [name];
    for (let letters = name.length; letters > 3 && heightOf(bar) >= TWO_LINES_PX; letters--) {
      const lines = inTwoLines(names.brief(value, letters));
      if (widest(lines) <= roomPx) return lines;
    }
    return [fitText((letters) => names.brief(value, letters), roomPx, FONT_PX)];
  }

  function followStep(scroller: HTMLElement): void {
    if (focus.step === undefined) return;
    const column = (focus.step - 1) * phases;
    showStretch(scroller, edges[column], widthOf(column, phases), marginPx);
  }
</script>

<div
  class="scroll"
  bind:clientWidth={width}
  bind:clientHeight={height}
  {@attach followStep}
  {@attach followMarks(marginPx, HEAD_PX)}
>
  <div
    class="grid"
    role="group"
    aria-label={plan.isPointToPoint ? 'Link occupancy' : 'Bus occupancy'}
    style:--row="{rowPx}px"
    style:--bus="{rowsPerBus * rowPx}px"
    style:grid-template="{HEAD_PX}px auto / {marginPx}px {edges.at(-1)}px"
  >
    <div class="corner faint">
      <span>Step</span>{#if !plan.links}<span>Phase</span>{/if}
    </div>
    <div class="head">
      {#each range(schedule.steps) as index (index)}
        {@const step = index + 1}
        <button
          style:width="{widthOf(index * phases, phases)}px"
          aria-label="Step {step}"
          aria-pressed={focus.step === step}
          onclick={() => focus.goTo(focus.step === step ? undefined : step)}
        >
          {step}
          <span class="phases faint">
            {#each range(plan.links ? 0 : phases) as offset (offset)}
              {@const column = index * phases + offset}
              <span style:width="{widthOf(column)}px">
                {columns[column].phase ?? 'read, write'}
              </span>
            {/each}
          </span>
        </button>
      {/each}
    </div>

    <div class="margin">
      {#each order as bus (bus)}
        {@const name = busName(plan, bus).replace(/^bus/, 'Bus')}
        <div class="bus" role="group" aria-label={name}>
          <b>{name}</b>
          <div class="grow">
            {#each rows[bus] as { label, title, module }, block (block)}
              <div class="segment">
                {#if module !== undefined}
                  <button
                    {title}
                    aria-pressed={focus.marked.includes(module)}
                    onclick={() => focus.select([module])}
                  >
                    <span class="clip">{label}</span>
                  </button>
                {:else}
                  <span class="clip faint" {title}>{label}</span>
                {/if}
                <span class="share faint" title="The share of the time that it is held">
                  {formatShare(shares[bus][block])}
                </span>
              </div>
            {/each}
          </div>
        </div>
      {/each}
    </div>

    <div class="cells" class:isTracing>
      {#each columns as { step, phase, bars }, column (column)}
        <div
          class="phase"
          class:second={phase === 'write'}
          class:cursor={focus.step === step}
          style:width="{widthOf(column)}px"
        >
          {#each bars as bar, index (index)}
            {@const { transfer, lane, lanes, isOverlap } = bar}
            {@const { value, bus, move } = transfer}
            {@const text = `${names.whole(value)}: step ${transfer.step}, ${move ? '' : `${transfer.phase}, `}${busName(plan, bus)}, ${describeRoute(plan, transfer)}`}
            <button
              class="cell"
              class:isOverlap
              class:marked={!isOverlap &&
                (focus.value === value || focus.marks({ id: move?.id ?? value }))}
              style:--hue={hues.get(value)}
              style:top="{(order.indexOf(bus) * rowsPerBus + bar.firstBlock) * rowPx}px"
              style:height="{heightOf(bar) - 1}px"
              style:left="{(100 * lane) / lanes}%"
              style:width="calc({100 / lanes}% - 2px)"
              title={isOverlap ? `Held by another run, for ${text}` : text}
              aria-label={text}
              aria-hidden={isOverlap}
              tabindex={isOverlap ? -1 : 0}
              onclick={() => focus.trace(value)}
            >
              {#each isOverlap ? [] : linesOf(bar, widthOf(column) / lanes) as line, row (row)}
                <span>{line}</span>
              {/each}
            </button>
          {/each}
        </div>
      {/each}
    </div>
  </div>
</div>

<style>
  .grid {
    display: grid;
    width: max-content;
    font-size: 11px;
  }

  .corner,
  .head,
  .margin {
    position: sticky;
    z-index: 1;
    background: var(--panel);
    font-variant-numeric: tabular-nums;
  }

  .corner,
  .head {
    top: 0;
    display: flex;
    border-bottom: 1px solid var(--line-strong);
    line-height: 15px;
  }

  .corner,
  .margin {
    left: 0;
    border-right: 1px solid var(--line-strong);
  }

  .corner {
    z-index: 2;
    flex-direction: column;
    align-items: end;
    justify-content: center;
    padding-right: 6px;
  }

  .head button {
    flex: none;
    flex-direction: column;
    justify-content: center;
    gap: 0;
    box-shadow: inset -1px 0 var(--line-strong);
    font-weight: 500;
  }

  .phases {
    display: flex;
    font-size: 9.5px;
    font-weight: 400;
  }

  [aria-pressed='true'] {
    color: var(--accent);
    font-weight: 700;
  }

  .head [aria-pressed='true'],
  .cursor {
    background: var(--accent-wash);
  }

  .bus {
    display: flex;
    align-items: center;
    gap: 8px;
    padding: 0 6px 0 8px;
    box-shadow: inset 0 -1px var(--line-strong);
  }

  b {
    font-weight: 600;
  }

  .segment {
    display: flex;
    align-items: center;
    height: var(--row);
  }

  .segment button {
    min-width: 0;
  }

  .share {
    margin-left: auto;
  }

  .cells {
    display: flex;
    background:
      linear-gradient(0deg, var(--line-strong) 1px, transparent 0) 0 0 / 100% var(--bus),
      linear-gradient(0deg, var(--hover) 1px, transparent 0) 0 0 / 100% var(--row);
  }

  .phase {
    position: relative;
    flex: none;
    box-shadow: inset -1px 0 var(--hover);
  }

  .second {
    box-shadow: inset -1px 0 var(--line-strong);
  }

  .cell {
    --colour: hsl(var(--hue) 80% 52%);
    position: absolute;
    flex-direction: column;
    justify-content: center;
    gap: 0;
    overflow: hidden;
    border-left: 3px solid var(--colour);
    border-radius: 2px;
    background: color-mix(in srgb, var(--colour) 28%, var(--panel));
    font-size: 10px;
    font-weight: 500;
    line-height: 11px;
  }

  .isOverlap {
    border: 0;
    background: repeating-linear-gradient(135deg, var(--colour) 0 1px, transparent 0 5px);
    opacity: 0.4;
  }

  .isTracing .cell:not(.marked) {
    opacity: 0.3;
  }

  .marked {
    outline: 1.5px solid var(--text);
    outline-offset: -1px;
  }
</style>
