<script lang="ts">
  import Dialog from './Dialog.svelte';
  import { findCommands, findInDesign } from './findings.ts';

  const MOST_SHOWN = 60;

  const { given, close }: { given: 'commands' | 'find'; close: (run?: () => void) => void } =
    $props();
  let query = $state('');
  let index = $state(0);
  const findings = $derived(
    (given === 'find' ? findInDesign : findCommands)(query).slice(0, MOST_SHOWN),
  );
  const title = $derived(given === 'find' ? 'Find a module, operation or pin' : 'Run a command');

  function onkeydown(event: KeyboardEvent): void {
    const turn = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (turn === undefined || findings.length === 0) return;
    event.preventDefault();
    index = (index + turn + findings.length) % findings.length;
    document.getElementById(`finding-${index}`)?.scrollIntoView({ block: 'nearest' });
  }
</script>

<Dialog {title} width={480} bare dismiss={close} submit={() => close(findings.at(index)?.run)}>
  <input
    role="combobox"
    aria-label={title}
    aria-expanded="true"
    aria-controls="findings"
    aria-activedescendant="finding-{index}"
    placeholder={title}
    spellcheck="false"
    bind:value={query}
    oninput={() => (index = 0)}
    {onkeydown}
  />
  <div id="findings" role="listbox">
    {#each findings as { label, detail, run }, position (position)}
      <button
        type="button"
        role="option"
        id="finding-{position}"
        tabindex="-1"
        aria-selected={position === index}
        onclick={() => close(run)}
      >
        <span class="grow clip">{label}</span><span class="faint">{detail}</span>
      </button>
    {:else}
      <p class="faint">Nothing matches.</p>
    {/each}
  </div>
</Dialog>

<style>
  div {
    display: flex;
    flex-direction: column;
    max-height: 338px;
    overflow: auto;
  }

  button,
  p {
    flex: none;
    padding: 4px 8px;
    border-radius: 4px;
    text-align: left;
  }

  button:hover {
    background: var(--hover);
  }

  button[aria-selected='true'] {
    background: var(--accent-wash);
  }
</style>
