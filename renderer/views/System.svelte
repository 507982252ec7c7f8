<script lang="ts">
  import { describeEnds, describeVerdict } from '../../core/model/behaviour/channels.ts';
  import type { Design } from '../../core/model/design/design.ts';
  import { selfLoopsOf } from '../../core/model/design/feeders.ts';
  import { furtherPortsOf } from '../../core/model/design/netlist.ts';
  import { FATES, describeReuse } from '../../core/model/design/reuse.ts';
  import { describeProfile, describeSteps } from '../../core/model/design/submodules.ts';
  import { nominalOf } from '../../core/model/library/library.ts';
  import { describeMemory, memoriesOf, sharedUnitsOf } from '../../core/model/results/summaries.ts';
  import { counted } from '../../core/model/util/collections.ts';
  import { formatTime } from '../../core/model/util/quantities.ts';
  import { doc } from '../state/document.svelte.ts';
  import { focus } from '../state/focus.svelte.ts';
  import { view } from '../state/view.svelte.ts';

  const { design }: { design: Design } = $props();
  const { reuse, library, constraints, behaviour } = $derived(design);
  const memories = $derived(memoriesOf(design));
  const channels = $derived(behaviour.clocking?.channels ?? []);
  const shared = $derived(sharedUnitsOf(design));
  const loops = $derived(selfLoopsOf(design));
  const portsOf = (id: string): string[] =>
    [...furtherPortsOf(design.netlist)].flatMap(([port, body]) => (body.id === id ? port.id : []));
</script>

{#snippet entry(name: string, ids: readonly string[], text: string)}
  <p>
    <button class="link" onclick={() => focus.select(ids)}>{name}</button>
    <span class="faint">{text}</span>
  </p>
{/snippet}

<div class="scroll">
  <div class="sections">
    {#if reuse}
      <section aria-label="Kept and added">
        <h3>Kept and added</h3>
        <p>{describeReuse(reuse)}.</p>
        {#each FATES.filter((fate) => reuse[fate].length > 0) as fate (fate)}
          {@render entry(`${reuse[fate].length} ${fate}`, reuse[fate], reuse[fate].join(', '))}
        {/each}
      </section>
    {/if}
    {#if library.nominal}
      <section aria-label="Operating point">
        <h3>Operating point</h3>
        <p>
          {library.supplyV} V, of a nominal {nominalOf(library).supplyV} V{constraints.periodNs
            ? `; a run in ${formatTime(constraints.periodNs)}`
            : ''}.
        </p>
      </section>
    {/if}
    {#each doc.submodules as { id, members, calls } (id)}
      <section aria-label="Module {id}">
        <h3>
          Module <button class="link" onclick={() => focus.select(members)}>{id}</button> ·
          <button class="link" onclick={() => view.toggleModules([id])}>
            {view.openModules.includes(id) ? 'Close' : 'Open'}
          </button>
        </h3>
        {#each calls as call, index (index)}
          <p>
            <button class="link" onclick={() => focus.goTo(call.firstStep)}>
              {describeSteps(call)}
            </button>
            <span class="faint">
              {call.callee}, line {call.line}: {describeProfile(call.profile)}
            </span>
          </p>
        {/each}
      </section>
    {/each}
    {#if memories.length > 0}
      <section aria-label="Memories">
        <h3>Memories</h3>
        {#each memories as memory (memory.id)}
          {@render entry(memory.name, [memory.id, ...portsOf(memory.id)], describeMemory(memory))}
        {/each}
      </section>
    {/if}
    {#if channels.length + shared.length > 0}
      {@const title = channels.length > 0 ? 'Channels' : 'Processes'}
      <section aria-label={title}>
        <h3>{title}</h3>
        {#each channels as channel, index (index)}
          <p>
            {describeEnds(channel)}:
            <span
              class={channel.verdict === 'synchronises'
                ? 'good'
                : channel.mayLose
                  ? 'bad'
                  : 'faint'}
            >
              {describeVerdict(channel)}
            </span>
          </p>
        {/each}
        {#each shared as { id, processes } (id)}
          {@render entry(id, [id], `is shared by ${processes.join(', ')}`)}
        {/each}
      </section>
    {/if}
    <section aria-label="Self-loops">
      <h3>Self-loops</h3>
      {#if loops.length === 0}
        <p class="faint">No register reaches itself through logic alone.</p>
      {:else}
        {@const registers = loops.map(({ register }) => register)}
        {@render entry(
          counted(loops.length, 'register'),
          registers,
          'would have to give patterns and take results at once in a self-test',
        )}
      {/if}
      {#each loops as { register, through } (register)}
        {@render entry(
          register,
          [register, ...through],
          through.length > 0 ? `through ${through.join(', ')}` : 'directly',
        )}
      {/each}
    </section>
  </div>
</div>

<style>
  .sections {
    columns: 300px;
    column-gap: 24px;
    padding: 8px 14px;
  }

  section {
    padding-bottom: 10px;
    break-inside: avoid;
  }

  p {
    margin-top: 3px;
  }

  h3 button {
    text-transform: none;
  }
</style>
