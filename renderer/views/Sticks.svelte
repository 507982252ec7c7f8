<script lang="ts">
  import { colourOf } from '../../core/io/drawing/palette.ts';
  import { type BusPlan, tickOf } from '../../core/model/design/bus.ts';
  import type { Design } from '../../core/model/design/design.ts';
  import { maxOf, minOf, range, sum, unique } from '../../core/model/util/collections.ts';
  import { doc } from '../state/document.svelte.ts';
  import { focus } from '../state/focus.svelte.ts';
  import { nameWithin, names } from '../state/names.svelte.ts';

  const [LEFT, REGISTER, TRACK] = [26, 8, 4];
  const UNIT_PX = { least: 56, most: 160 };

  const {
    design,
    plan,
    hues,
    order,
  }: {
    design: Design;
    plan: BusPlan;
    hues: ReadonlyMap<string, number>;
    order: readonly number[];
  } = $props();
  let roomPx = $state(0);
  const { steps, operations } = $derived(design.schedule);
  const tickPx = $derived(8 + TRACK * plan.style.count);
  const registers = $derived(
    plan.blocks.map((_, block) =>
      unique(plan.lodgings.filter((one) => one.block === block).map(({ register }) => register)),
    ),
  );
  const unitPx = $derived.by(() => {
    const freePx = roomPx - LEFT - 1 - sum(registers, ({ length }) => 8 + REGISTER * length);
    return Math.max(UNIT_PX.least, Math.min(UNIT_PX.most, Math.floor(freePx / registers.length)));
  });
  const lefts = $derived(
    range(plan.blocks.length + 1).map(
      (block) =>
        LEFT + sum(registers.slice(0, block), ({ length }) => unitPx + 8 + REGISTER * length),
    ),
  );
  const width = $derived(lefts[plan.blocks.length]);
  const lodgingsOf = $derived(Map.groupBy(plan.lodgings, ({ value }) => value));
  let host = $state<HTMLElement>();

  const unitX = (block: number): number => lefts[block] + unitPx - 4;
  const registerX = (block: number, register: string): number =>
    lefts[block] + unitPx + 8 + REGISTER * registers[block].indexOf(register);
  const colour = (value: string): string =>
    hues.has(value) ? `hsl(${hues.get(value)} 70% 50%)` : 'var(--faint)';

  /** A transfer's ends: the registers that it leaves and enters, or else the units. */
  const sticks = $derived(
    plan.transfers.map((transfer) => {
      const { value, from, to, bus } = transfer;
      const tick = tickOf(transfer);
      const source = lodgingsOf
        .get(value)
        ?.find((one) => one.block === from && one.from <= tick && tick <= one.to);
      const loaded = (block: number): (typeof plan.lodgings)[number] | undefined =>
        plan.lodgings.find(
          (one) =>
            one.block === block &&
            one.from === tick + 1 &&
            (one.value === value || !hues.has(one.value)),
        );
      const xs = [source, ...to.map(loaded)].map((one, index) =>
        one ? registerX(one.block, one.register) : unitX(index === 0 ? from : to[index - 1]),
      );
      return { ...transfer, xs, y: tick * tickPx + 6 + TRACK * order.indexOf(bus) };
    }),
  );

  $effect(() => {
    if (focus.step !== undefined && host)
      host.scrollTop = (2 * focus.step - 1) * tickPx - host.clientHeight / 2 + 22;
  });
</script>

<div class="scroll" bind:this={host} bind:clientWidth={roomPx}>
  <div class="head" style:width="{width}px">
    {#each plan.blocks as id, block (id)}
      <button class="clip" style:left="{lefts[block] + 4}px" onclick={() => focus.select([id])}>
        {id}
      </button>
    {/each}
  </div>
  <!-- The occupancy grid offers the same choices to the keyboard. -->
  <!-- svelte-ignore a11y_click_events_have_key_events, a11y_no_noninteractive_element_interactions -->
  <svg
    {width}
    height={(2 * steps + 1) * tickPx}
    role="img"
    aria-label="Stick diagram"
    class:tracing={focus.value !== undefined}
    onclick={({ target }) => {
      const value = (target as Element).closest<SVGElement>('[data-value]')?.dataset.value;
      if (value !== undefined) focus.trace(value);
    }}
  >
    {#each range(steps) as index (index)}
      <rect
        class="step"
        class:cursor={focus.step === index + 1}
        x="-1"
        y={2 * index * tickPx}
        width={width + 2}
        height={2 * tickPx}
      />
      <text class="number" x={LEFT - 6} y={(2 * index + 1) * tickPx}>{index + 1}</text>
    {/each}
    {#each lefts as x, block (block)}<line class="step" x1={x} x2={x} y2="100%" />{/each}
    {#each operations as { id, step, cycles, unit } (id)}
      {@const x = lefts[plan.blocks.indexOf(unit)] + 2}
      <g data-value={id} class:traced={focus.value === id}>
        <title>{names.whole(id)}: step {step} on {unit}</title>
        <rect
          {x}
          y={(2 * step - 2) * tickPx + 2}
          width={unitPx}
          height={2 * cycles * tickPx - 4}
          rx="3"
          fill={colourOf(doc.figures.get(unit)?.kind ?? '')}
          fill-opacity="0.2"
        />
      </g>
    {/each}
    {#each plan.lodgings as { value, register, block, from, to }, index (index)}
      <g data-value={value} class:traced={focus.value === value} stroke={colour(value)}>
        <title>{register} holds {names.whole(value)}</title>
        <line
          x1={registerX(block, register)}
          x2={registerX(block, register)}
          y1={Math.max(0, from - 0.5) * tickPx}
          y2={(to + 0.5) * tickPx - 1}
          stroke-width="3"
        />
      </g>
    {/each}
    {#each sticks as { value, step, phase, bus, xs, y }, index (index)}
      <g
        data-value={value}
        class:traced={focus.value === value}
        stroke={colour(value)}
        fill={colour(value)}
      >
        <title>{names.whole(value)}: step {step}, {phase}, bus {bus}</title>
        <line x1={minOf(xs)} x2={maxOf(xs)} y1={y} y2={y} stroke-width="2" />
        {#each xs.slice(1) as x, taker (taker)}<circle cx={x} cy={y} r="2" />{/each}
      </g>
    {/each}
    {#each operations as { id, step, unit } (id)}
      <text class="label" x={lefts[plan.blocks.indexOf(unit)] + 4} y={(2 * step - 1) * tickPx}>
        {nameWithin(id, unitPx - 10, 10)}
      </text>
    {/each}
  </svg>
</div>

<style>
  .scroll {
    border-left: 1px solid var(--line);
    font-size: 10px;
  }

  .head {
    position: sticky;
    top: 0;
    height: 22px;
    background: var(--panel);
  }

  .head button {
    position: absolute;
    height: 100%;
    font-size: 11px;
    font-weight: 500;
  }

  .step {
    fill: none;
    stroke: var(--line);
  }

  .cursor {
    fill: var(--accent-wash);
  }

  text {
    fill: var(--text);
    dominant-baseline: central;
    pointer-events: none;
  }

  .label {
    stroke: var(--panel);
    stroke-width: 2.5;
    paint-order: stroke;
  }

  .number {
    fill: var(--faint);
    text-anchor: end;
  }

  g {
    cursor: pointer;
  }

  .tracing g:not(.traced) {
    opacity: 0.25;
  }
</style>
