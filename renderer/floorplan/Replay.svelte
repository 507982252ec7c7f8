<script lang="ts">
  import Pause from '@lucide/svelte/icons/pause';
  import Play from '@lucide/svelte/icons/play';
  import X from '@lucide/svelte/icons/x';
  import type { GrowthFrame } from '../../core/model/design/design.ts';
  import { focus } from '../state/focus.svelte.ts';

  const FRAME_MS = 900;

  const { frames, shown }: { frames: readonly GrowthFrame[]; shown: number } = $props();
  let wantsToPlay = $state(true);
  const playing = $derived(wantsToPlay && shown < frames.length - 1);

  $effect(() => {
    if (!playing) return;
    const next = shown + 1;
    const timer = setTimeout(() => (focus.replayFrame = next), FRAME_MS);
    return () => clearTimeout(timer);
  });

  function toggle(): void {
    wantsToPlay = !playing;
    if (shown === frames.length - 1) focus.replayFrame = 0;
  }
</script>

<div class="bar" role="group" aria-label="Replay">
  <button class="quiet icon" aria-label={playing ? 'Pause replay' : 'Play replay'} onclick={toggle}>
    {#if playing}<Pause size={15} />{:else}<Play size={15} />{/if}
  </button>
  <input
    type="range"
    aria-label="Frame"
    min="0"
    max={frames.length - 1}
    value={shown}
    oninput={({ currentTarget }) => {
      wantsToPlay = false;
      focus.replayFrame = currentTarget.valueAsNumber;
    }}
  />
  <span class="grow clip" title={frames[shown].note}>{frames[shown].note}</span>
  <button
    class="quiet icon"
    aria-label="End replay"
    onclick={() => (focus.replayFrame = undefined)}
  >
    <X size={15} />
  </button>
</div>

<style>
  .bar {
    gap: 8px;
    background: var(--accent-wash);
  }
</style>
