<script lang="ts">
  import AlignStartVertical from '@lucide/svelte/icons/align-start-vertical';
  import ArrowLeftRight from '@lucide/svelte/icons/arrow-left-right';
  import Clapperboard from '@lucide/svelte/icons/clapperboard';
  import Flame from '@lucide/svelte/icons/flame';
  import Layers from '@lucide/svelte/icons/layers';
  import Lock from '@lucide/svelte/icons/lock';
  import Maximize from '@lucide/svelte/icons/maximize';
  import RotateCcw from '@lucide/svelte/icons/rotate-ccw';
  import Ruler from '@lucide/svelte/icons/ruler';
  import { doc } from '../state/document.svelte.ts';
  import { focus } from '../state/focus.svelte.ts';
  import { status } from '../state/status.svelte.ts';
  import CommandButton from '../ui/CommandButton.svelte';
  import Empty from '../ui/Empty.svelte';
  import Notice from '../ui/Notice.svelte';
  import Canvas from './Canvas.svelte';
  import Replay from './Replay.svelte';

  const frames = $derived(doc.design?.growth ?? []);
</script>

<section class="column" aria-label="Floorplan view">
  <div class="bar">
    <CommandButton id="rotate" icon={RotateCcw} />
    <CommandButton id="swap" icon={ArrowLeftRight} />
    <CommandButton id="align" icon={AlignStartVertical} />
    <CommandButton id="lock" icon={Lock} />
    <span class="rule"></span>
    <CommandButton
      id="replace"
      text="Re-place"
      hint="Floorplan again, keeping the schedule and the locks"
    />
    <CommandButton
      id="reschedule"
      text="Reschedule"
      hint="Schedule and bind again for this floorplan"
    />
    <CommandButton
      id="cool"
      text="Cool down"
      hint="Find cooler versions of this design, with their price"
    />
    <span class="grow"></span>
    <CommandButton id="toggle heat" icon={Flame} />
    <CommandButton id="replay" icon={Clapperboard} />
    <CommandButton id="ruler" icon={Ruler} />
    <CommandButton id="layers" icon={Layers} />
    <CommandButton id="fit" icon={Maximize} />
  </div>
  {#if focus.replayFrame !== undefined && focus.replayFrame < frames.length}
    <Replay {frames} shown={focus.replayFrame} />
  {:else if doc.stale.length > 0}
    <p class="stale row" role="status">
      <span class="grow">
        This design is out of date: the {doc.stale.join(' and the ')} changed.
      </span>
      <CommandButton id="synthesise" text="Synthesise again" look="link" />
    </p>
  {/if}
  <div class="column stage">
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
    <Notice />
  </div>
</section>

<style>
  .stage {
    position: relative;
    flex: 1;
  }

  .rule {
    height: 16px;
    margin: 0 4px;
    border-left: 1px solid var(--line-strong);
  }

  .stale {
    padding: 5px 12px;
    background: var(--warn-wash);
  }
</style>
