<script lang="ts">
  import { type Design, foldedStep } from '../../core/model/design/design.ts';
  import { greatest } from '../../core/model/util/collections.ts';
  import { focus } from '../state/focus.svelte.ts';
  import { names } from '../state/names.svelte.ts';
  import Arrowhead from './Arrowhead.svelte';
  import { followCursor } from './follow.ts';
  import { type StateEdge, type StateNode, layOutStates } from './state-layout.ts';

  const NAME = { leastPx: 42, mostPx: 112, letterPx: 6.2 };
  const HEIGHT_PX = 22;
  const GAP = { least: 50, most: 128 };
  const ROW_PX = 42;
  const LEVEL_PX = 17;
  const LETTER_PX = 5.2;

  const { design }: { design: Design } = $props();
  let [width, height] = $state([0, 0]);
  const { nodes, edges, columns, rows, above, below } = $derived(
    layOutStates(design.netlist.controller),
  );
  const widthPx = $derived(
    Math.min(
      NAME.mostPx,
      greatest(nodes, ({ name }) => 16 + NAME.letterPx * name.length, NAME.leastPx),
    ),
  );
  const columnPx = $derived(
    Math.min(widthPx + GAP.most, Math.max(widthPx + GAP.least, Math.floor(width / columns))),
  );
  const neededPx = $derived(rows * ROW_PX + (above + below + 1) * LEVEL_PX);
  const topPx = $derived(Math.max(0, height - neededPx) / 2 + (above + 0.5) * LEVEL_PX);
  const step = $derived(focus.step && foldedStep(design.schedule, focus.step));
  // Only a run says in which of a step's states the controller is.
  const current = $derived(
    focus.cycle ? [nodes[focus.cycle.state]] : nodes.filter((node) => node.step === step),
  );

  const at = ({ column, row }: StateNode): [number, number] => [
    (column + 0.5) * columnPx,
    topPx + (row + 0.5) * ROW_PX,
  ];

  /** Its path, and the middle and width of the room for its label. */
  function route({ from, to, level }: StateEdge): { d: string; x: number; y: number; px: number } {
    const [[x0, y0], [x1, y1], half] = [at(from), at(to), widthPx / 2];
    const x = (x0 + x1) / 2;
    if (level === 0) {
      const d = `M${x0 + half} ${y0}C${x} ${y0} ${x} ${y1} ${x1 - half - 5} ${y1}h4`;
      return { d, x, y: (y0 + y1) / 2 - 7, px: columnPx - widthPx };
    }
    const y =
      topPx + (level > 0 ? (0.5 - level) * LEVEL_PX : rows * ROW_PX - (level + 0.5) * LEVEL_PX);
    // Beside the states, so as not to cross the others of their columns.
    const [out, back] = [x0 + half + 7, x1 - half - 11];
    const side = level > 0 ? -5 : 5;
    const d = `M${x0 + half} ${y0 + side}H${out}V${y}H${back}V${y1 + side}H${x1 - half - 1}`;
    return { d, x, y, px: Math.abs(out - back) };
  }

  function shortened(text: string, px: number): string {
    const letters = Math.floor(px / LETTER_PX);
    return text.length > letters ? `${text.slice(0, letters - 1)}…` : text;
  }
</script>

<div
  class="scroll"
  bind:clientWidth={width}
  bind:clientHeight={height}
  {@attach followCursor(columnPx, 0, current.at(0)?.column)}
>
  <svg
    width={columns * columnPx}
    height={Math.max(height, neededPx)}
    role="group"
    aria-label="State diagram"
  >
    <Arrowhead id="arrow" />
    {#each edges as edge, index (index)}
      {@const { d, x, y, px } = route(edge)}
      {@const when = names.reworded(edge.when)}
      <g class="edge" class:marked={current.includes(edge.from)}>
        <title>{edge.from.name} → {edge.to.name}{when && `: ${when}`}</title>
        <path {d} />
        <text {x} {y}>
          {shortened(when.replaceAll('not ', '¬').replaceAll(' and ', ' ∧ '), px)}
        </text>
      </g>
    {/each}
    {#each nodes as node, index (index)}
      {@const remembers = node.remembers.map(names.reworded)}
      <g
        role="button"
        tabindex="0"
        aria-label="State {node.name}"
        aria-pressed={current.includes(node)}
        transform="translate({at(node).join(' ')})"
        onclick={() => focus.goTo(node.step)}
        onkeydown={({ key }) => key === 'Enter' && focus.goTo(node.step)}
      >
        <title>{[node.name, `step ${node.step}`, ...remembers].join(', ')}</title>
        <rect
          class:rest={index === 0}
          x={-widthPx / 2}
          y={-HEIGHT_PX / 2}
          rx={HEIGHT_PX / 2}
          width={widthPx}
          height={HEIGHT_PX}
        />
        <text>{shortened(node.name, ((widthPx - 15) * LETTER_PX) / NAME.letterPx)}</text>
        <text class="faint small" y={HEIGHT_PX / 2 + 7}>
          {shortened(remembers.join(', '), columnPx - 20)}
        </text>
      </g>
    {/each}
  </svg>
</div>

<style>
  svg {
    display: block;
    font-size: 11px;
  }

  text {
    fill: currentcolor;
    text-anchor: middle;
    dominant-baseline: central;
  }

  .edge {
    color: var(--faint);
  }

  .edge text,
  .small {
    font-size: 9.5px;
    stroke: var(--panel);
    stroke-width: 4;
    paint-order: stroke;
  }

  path {
    fill: none;
    stroke: currentcolor;
    stroke-linejoin: round;
    marker-end: url(#arrow);
  }

  .marked {
    color: var(--accent);
    stroke-width: 1.6;
  }

  rect {
    fill: var(--chrome);
    stroke: var(--line-strong);
  }

  .rest {
    stroke: var(--faint);
    stroke-width: 2;
  }

  [role='button'] {
    outline: none;
    cursor: pointer;
  }

  [role='button']:focus-visible rect,
  [aria-pressed='true'] rect {
    fill: color-mix(in srgb, var(--accent) 22%, var(--panel));
    stroke: var(--accent);
    stroke-width: 2;
  }
</style>
