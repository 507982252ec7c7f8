<!-- The edge of a panel, which can be dragged or moved by the arrows. A double click gives it its usual place. -->
<script lang="ts">
  interface Props {
    label: string;
    /** Which edge of its panel it is. */
    edge: 'left' | 'right' | 'top';
    /** The panel's, in pixels. */
    size: number;
    resize: (size: number | undefined) => void;
  }

  const STRIDE_PX = 24;

  const { label, edge, size, resize }: Props = $props();
  const outward = $derived(edge === 'right' ? 1 : -1);
  let grabbed: { size: number; at: number } | undefined;

  const placeOf = ({ clientX, clientY }: PointerEvent): number =>
    edge === 'top' ? clientY : clientX;

  function onpointerdown(event: PointerEvent & { currentTarget: HTMLElement }): void {
    event.currentTarget.setPointerCapture(event.pointerId);
    grabbed = { size, at: placeOf(event) };
  }

  function onpointermove(event: PointerEvent): void {
    if (grabbed) resize(grabbed.size + outward * (placeOf(event) - grabbed.at));
  }

  function onkeydown({ key }: KeyboardEvent): void {
    const way = (edge === 'top' ? ['ArrowUp', 'ArrowDown'] : ['ArrowLeft', 'ArrowRight']).indexOf(
      key,
    );
    if (way >= 0) resize(size + outward * (2 * way - 1) * STRIDE_PX);
  }
</script>

<!-- ARIA counts a separator that has the focus as a widget. -->
<!-- svelte-ignore a11y_no_noninteractive_tabindex, a11y_no_noninteractive_element_interactions -->
<div
  class={edge}
  role="separator"
  tabindex="0"
  aria-label={label}
  aria-orientation={edge === 'top' ? 'horizontal' : 'vertical'}
  aria-valuenow={size}
  {onpointerdown}
  {onpointermove}
  onlostpointercapture={() => (grabbed = undefined)}
  ondblclick={() => resize(undefined)}
  {onkeydown}
></div>

<style>
  div {
    position: absolute;
    z-index: 2;
    inset-block: 0;
    width: 7px;
    border: 3px solid transparent;
    outline: none;
    background: var(--line) padding-box;
    cursor: col-resize;
    touch-action: none;
  }

  div:is(:hover, :focus-visible) {
    background-color: var(--accent);
  }

  .left {
    left: -4px;
    border-block: 0;
  }

  .right {
    right: -4px;
    border-block: 0;
  }

  .top {
    inset: -4px 0 auto;
    width: auto;
    height: 7px;
    border-inline: 0;
    cursor: row-resize;
  }
</style>
