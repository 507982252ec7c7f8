<script lang="ts">
  import { onMount } from 'svelte';
  import { nameOf } from '../../core/model/design/design.ts';
  import { pinId } from '../../core/model/design/netlist.ts';
  import type { Point } from '../../core/model/physical/placement.ts';
  import { applyEdit } from '../actions/editing.ts';
  import { arrangeMenu } from '../actions/menus/arrange.ts';
  import { commands } from '../actions/table.svelte.ts';
  import { doc } from '../state/document.svelte.ts';
  import { focus } from '../state/focus.svelte.ts';
  import { heat } from '../state/heat.svelte.ts';
  import { status } from '../state/status.svelte.ts';
  import { view } from '../state/view.svelte.ts';
  import Menu from '../ui/Menu.svelte';
  import HeatLegend from './HeatLegend.svelte';
  import Legend from './Legend.svelte';
  import type { Pointer } from './drags.ts';
  import { Gestures, type Target } from './gestures.ts';
  import { navigation } from './navigation.ts';
  import { PanZoom } from './pan-zoom.ts';
  import { Scene } from './scene.ts';
  import { gridPitchUm } from './snapping.ts';
  import { Workbench } from './workbench.svelte.ts';

  const ARROWS: Record<string, [number, number]> = {
    ArrowLeft: [-1, 0],
    ArrowRight: [1, 0],
    ArrowUp: [0, 1],
    ArrowDown: [0, -1],
  };
  const CURSORS: Record<Target['kind'], string> = {
    module: 'move',
    island: 'move',
    pin: 'move',
    shapeHandle: 'nesw-resize',
    dieHandle: 'nesw-resize',
    nothing: 'default',
  };
  const PAN_PX = 40;

  const bench = new Workbench();
  const { viewport } = bench;
  const gestures = new Gestures(bench);
  const panZoom = new PanZoom(viewport);
  /** While a button is down. */
  let held: Pointer | undefined;
  let host = $state() as HTMLElement;
  let canvas: HTMLCanvasElement;
  let textCanvas: HTMLCanvasElement;
  let scene = $state.raw<Scene>();
  let cursor = $state('default');
  let position = $state.raw<Point>();

  onMount(() => {
    Object.assign(navigation, {
      fit: viewport.fit.bind(viewport),
      zoom: viewport.zoom.bind(viewport),
      reveal: viewport.reveal.bind(viewport),
      follow: viewport.follow.bind(viewport),
    });
    const created = Scene.create(canvas, textCanvas).then(
      (made) => (scene = made),
      (error: Error) => status.tell(`The floorplan cannot be drawn: ${error.message}`, 'problem'),
    );
    return () => void created.then((made) => made?.destroy());
  });

  $effect(() => {
    if (bench.frame) scene?.show(bench.frame);
  });

  // A design of another behaviour or library has another scale; any other design ends a gesture on the old one.
  const identity = $derived(
    `${doc.generation} ${doc.physical && nameOf(doc.physical)} ${doc.design?.library.name} ${!doc.design?.bus}`,
  );
  $effect(() => {
    if (!identity) return;
    viewport.fit();
    heat.releaseScale();
  });
  $effect(() => void (doc.physical && gestures.cancel()));
  $effect(() => void (view.measuring || bench.propose(undefined)));

  function pointerOf(event: MouseEvent): Pointer {
    const { left, top } = host.getBoundingClientRect();
    return {
      x: event.clientX - left,
      y: event.clientY - top,
      button: event.button,
      ...modifiersOf(event),
    };
  }

  function modifiersOf(event: MouseEvent | KeyboardEvent): Pick<Pointer, 'shift' | 'ctrl' | 'alt'> {
    return { shift: event.shiftKey, ctrl: event.ctrlKey || event.metaKey, alt: event.altKey };
  }

  function onpointerdown(event: PointerEvent): void {
    if (event.button === 1) event.preventDefault();
    host.setPointerCapture(event.pointerId);
    if (event.pointerType === 'touch' && panZoom.touch(event.pointerId, pointerOf(event)))
      return void gestures.cancel();
    gestures.down((held = pointerOf(event)));
  }

  function onpointerup(event: PointerEvent): void {
    held = undefined;
    panZoom.lift(event.pointerId);
    if (event.type === 'pointercancel') gestures.cancel();
    else gestures.up();
  }

  /** A modifier changes a drag at once, without waiting for the pointer to move. */
  function followModifiers(event: KeyboardEvent): void {
    if (!held || !['Alt', 'Shift', 'Control', 'Meta'].includes(event.key)) return;
    // Alt alone would otherwise go to the menu bar.
    event.preventDefault();
    gestures.move((held = { ...held, ...modifiersOf(event) }));
  }

  function onpointermove(event: PointerEvent): void {
    const pointer = pointerOf(event);
    position = bench.camera.toPoint(pointer);
    if (panZoom.slide(event.pointerId, pointer)) return;
    if (held) return gestures.move((held = pointer));
    const target = gestures.targetAt(pointer);
    bench.hovered =
      target.kind === 'module'
        ? target.module.id
        : target.kind === 'pin'
          ? pinId(target.pin.port)
          : target.kind === 'island'
            ? target.island.id
            : undefined;
    cursor =
      target.kind === 'module' && target.module.locked ? 'not-allowed' : CURSORS[target.kind];
  }

  function onwheel(event: WheelEvent): void {
    event.preventDefault();
    panZoom.wheel(event, pointerOf(event));
  }

  function onkeydown(event: KeyboardEvent): void {
    followModifiers(event);
    if (event.key === 'Escape' && gestures.cancel()) event.preventDefault();
    if (!(event.key in ARROWS)) return;
    event.preventDefault();
    const [dx, dy] = ARROWS[event.key];
    if (focus.ids.length === 0) return bench.pan(-dx * PAN_PX, dy * PAN_PX);
    const strideUm = gridPitchUm(bench.camera) * (event.shiftKey ? 10 : 1);
    void applyEdit(
      { kind: 'drop', ids: focus.ids, by: { xUm: dx * strideUm, yUm: dy * strideUm }, exact: true },
      `nudge ${focus.ids.join()}`,
    );
  }
</script>

<!-- The canvas is a widget with keys of its own, which ARIA calls an application. -->
<!-- svelte-ignore a11y_no_noninteractive_tabindex, a11y_no_noninteractive_element_interactions -->
<div
  class="host"
  role="application"
  aria-label="Floorplan"
  tabindex="0"
  style:cursor={view.measuring ? 'crosshair' : status.job ? 'progress' : cursor}
  data-camera="{bench.camera.scale} {bench.camera.origin.x} {bench.camera.origin.y}"
  data-lit={bench.buses?.lit
    .map(({ value, phase, bus, block }) => `${value} ${phase} ${bus} ${block}`)
    .join()}
  bind:this={host}
  bind:clientWidth={null, (width) => viewport.resize(width ?? 0, viewport.height)}
  bind:clientHeight={null, (height) => viewport.resize(viewport.width, height ?? 0)}
  {onpointerdown}
  {onpointermove}
  {onpointerup}
  onpointercancel={onpointerup}
  onpointerleave={() => (position = bench.hovered = undefined)}
  ondblclick={() =>
    bench.hovered !== undefined &&
    commands.run(bench.isClosedIn(bench.hovered) ? 'openModule' : 'selectCluster')}
  oncontextmenu={(event) => event.preventDefault()}
  {onwheel}
  {onkeydown}
  onkeyup={followModifiers}
>
  <canvas bind:this={canvas}></canvas>
  <canvas bind:this={textCanvas}></canvas>
</div>
<Legend scale={bench.camera.scale} {position} hovered={focus.live ? undefined : bench.hovered} />
{#if heat.picture}<HeatLegend picture={heat.picture} />{/if}
{#if bench.menuAt}
  {@const { left, top } = host.getBoundingClientRect()}
  <Menu
    items={[
      commands.get('selectCluster'),
      ...(doc.submodules.length > 0 ? [commands.get('openModule')] : []),
      {},
      ...arrangeMenu(),
    ]}
    at={{ x: left + bench.menuAt.x, y: top + bench.menuAt.y }}
    close={() => (bench.menuAt = undefined)}
  />
{/if}

<style>
  .host {
    position: relative;
    flex: 1;
    min-height: 0;
    overflow: hidden;
    touch-action: none;
  }

  .host:focus-visible {
    outline: none;
  }

  .host:focus-visible::after {
    content: '';
    position: absolute;
    inset: 0;
    border: 1px solid var(--accent);
  }

  canvas {
    position: absolute;
    width: 100%;
    height: 100%;
    pointer-events: none;
  }
</style>
