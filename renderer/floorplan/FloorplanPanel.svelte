<script lang="ts">
  import AlignStartVertical from '@lucide/svelte/icons/align-start-vertical';
  import ArrowLeftRight from '@lucide/svelte/icons/arrow-left-right';
  import Clapperboard from '@lucide/svelte/icons/clapperboard';
  import Flame from '@lucide/svelte/icons/flame';
  import Layers from '@lucide/svelte/icons/layers';
  import Lock from '@lucide/svelte/icons/lock';
  import RotateCcw from '@lucide/svelte/icons/rotate-ccw';
  import Ruler from '@lucide/svelte/icons/ruler';
  import Scan from '@lucide/svelte/icons/scan';
  import { doc } from '../state/document.svelte.ts';
  import { focus } from '../state/focus.svelte.ts';
  import { status } from '../state/status.svelte.ts';
  import CommandButton from '../ui/CommandButton.svelte';
  import Empty from '../ui/Empty.svelte';
  import Canvas from './Canvas.svelte';
  import Replay from './Replay.svelte';

  const frames = $derived(doc.design?.growth ?? []);
</script>

<section aria-label="Floorplan view">
  <!-- At the side, since a die runs out of height long before it runs out of width. -->
  <div class="tools" role="group" aria-label="Floorplan tools">
    <CommandButton id="fit" icon={Scan} />
    <CommandButton id="toggle heat" icon={Flame} />
    <CommandButton id="layers" icon={Layers} side="right" />
    <CommandButton id="ruler" icon={Ruler} />
    <CommandButton id="replay" icon={Clapperboard} />
    <hr />
    <CommandButton id="rotate" icon={RotateCcw} />
    <CommandButton id="swap" icon={ArrowLeftRight} />
    <CommandButton id="align" icon={AlignStartVertical} side="right" />
    <CommandButton id="lock" icon={Lock} />
  </div>
  <div class="column grow stage">
    {#if focus.replayFrame !== undefined && focus.replayFrame < frames.length}
      <Replay {frames} shown={focus.replayFrame} />
    {/if}
    {#if doc.physical}
      <Canvas />
    {:else if status.job}
      <Empty
        title="Synthesising…"
        text="The schedule and the floorplan are being built together."
      />
    {:else if doc.project}
      <Empty
        title="No floorplan yet"
        text="Set any constraints, then synthesise. With none, Planform looks for the least area × latency."
      >
        <CommandButton
          id="synthesise"
          text="Synthesise {doc.project.source.name}"
          look="button primary"
        />
      </Empty>
    {:else}
      <Empty
        title="Nothing is open"
        text="Open a C function, a VHDL process, a dataflow graph, a HotSpot floorplan or a project. The File menu has examples."
      >
        <CommandButton id="open" text="Open…" look="button primary" />
      </Empty>
    {/if}
  </div>
</section>

<style>
  section {
    display: flex;
    height: 100%;
  }

  .tools {
    display: flex;
    flex: none;
    flex-direction: column;
    gap: 2px;
    padding: 4px;
    overflow-y: auto;
    border-right: 1px solid var(--line);
    background: var(--chrome);
    scrollbar-width: none;
  }

  hr {
    margin: 3px 5px;
    border: 0;
    border-top: 1px solid var(--line-strong);
  }

  .stage {
    position: relative;
  }
</style>
