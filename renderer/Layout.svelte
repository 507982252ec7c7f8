<!-- The panels around the floorplan, which has all the room that they leave. -->
<script lang="ts">
  import FloorplanPanel from './floorplan/FloorplanPanel.svelte';
  import Inspector from './panels/Inspector.svelte';
  import SetupPanel from './panels/SetupPanel.svelte';
  import StatusBar from './panels/StatusBar.svelte';
  import TitleBar from './panels/TitleBar.svelte';
  import SourcePanel from './source/SourcePanel.svelte';
  import { view } from './state/view.svelte.ts';
  import Contained from './ui/Contained.svelte';
  import Splitter from './ui/Splitter.svelte';
  import LowerPanel from './views/LowerPanel.svelte';

  /** In pixels. A panel usually has `base` and a `share` of the window's width or height, and at most the share `most`. */
  const SIZES = {
    left: { base: 216, share: 0.1, least: 240, most: 0.4 },
    right: { base: 144, share: 0.0625, least: 190, most: 0.3 },
    setup: { base: 0, share: 0.42, least: 100, most: 0.75 },
    lower: { base: 0, share: 0.32, least: 110, most: 0.75 },
    // The lower panel has this size instead, for just as long as it shows Explore's charts.
    charts: { base: 0, share: 0.56, least: 110, most: 0.75 },
  };
  type Part = keyof typeof SIZES;

  let [width, height] = $state([innerWidth, innerHeight]);
  const dragged = $state<Partial<Record<Part, number>>>({});
  const lower = $derived(view.lowerTab === 'Explore' ? 'charts' : 'lower');
  const hasLeft = $derived(view.shows('source') || view.shows('setup'));

  function sizeOf(part: Part): number {
    const { base, share, least, most } = SIZES[part];
    const whole = part === 'left' || part === 'right' ? width : height;
    const wished = dragged[part] ?? base + share * whole;
    return Math.round(Math.min(Math.max(wished, least), most * whole));
  }
</script>

<svelte:window bind:innerWidth={width} bind:innerHeight={height} />

{#snippet splitter(part: Part, edge: 'left' | 'right' | 'top', label: string)}
  <Splitter {label} {edge} size={sizeOf(part)} resize={(size) => (dragged[part] = size)} />
{/snippet}

<main class:divided={view.shows('lower')} style:--lower="{sizeOf(lower)}px">
  <div style:grid-area="title"><Contained name="The title bar"><TitleBar /></Contained></div>
  {#if hasLeft}
    <div class="column" style:grid-area="left" style:width="{sizeOf('left')}px">
      {#if view.shows('source')}
        <div class="column rest"><Contained name="The source"><SourcePanel /></Contained></div>
      {/if}
      {#if view.shows('setup')}
        <div class:rest={!view.shows('source')} style:height="{sizeOf('setup')}px">
          {#if view.shows('source')}{@render splitter('setup', 'top', 'Lower left edge')}{/if}
          <SetupPanel />
        </div>
      {/if}
      {@render splitter('left', 'right', 'Left edge')}
    </div>
  {/if}
  <div class="column" style:grid-area="die">
    <Contained name="The floorplan"><FloorplanPanel /></Contained>
  </div>
  {#if view.shows('lower')}
    <div class="column" style:grid-area="lower">
      {@render splitter(lower, 'top', 'Lower edge')}
      <Contained name="The lower views"><LowerPanel /></Contained>
    </div>
  {/if}
  {#if view.shows('inspector')}
    <div class="column" style:grid-area="right" style:width="{sizeOf('right')}px">
      {@render splitter('right', 'left', 'Right edge')}
      <Contained name="The inspector"><Inspector /></Contained>
    </div>
  {/if}
  <div style:grid-area="status">
    <Contained name="The status bar"><StatusBar mayGrow={view.shows('lower')} /></Contained>
  </div>
</main>

<style>
  main {
    display: grid;
    grid-template:
      'title title title' var(--title-height)
      'left die right' minmax(0, 1fr)
      'left lower right' 0
      'status status status' auto
      / auto minmax(0, 1fr) auto;
    height: 100%;
  }

  /* The floorplan's height is fixed, so a long notice takes its room from the lower panel. */
  .divided {
    grid-template-rows:
      var(--title-height) calc(100% - var(--title-height) - var(--lower))
      minmax(0, 1fr) auto;
  }

  div {
    position: relative;
    min-width: 0;
  }

  main > div:first-child,
  main > div:last-child {
    contain: inline-size;
  }

  .rest {
    flex: 1;
    min-height: 0;
  }
</style>
