<script lang="ts">
  import { pinId } from '../../core/model/design/netlist.ts';
  import { counted, unique } from '../../core/model/util/collections.ts';
  import { applyEdit } from '../actions/editing.ts';
  import { doc } from '../state/document.svelte.ts';
  import { focus } from '../state/focus.svelte.ts';
  import { names } from '../state/names.svelte.ts';
  import Contained from '../ui/Contained.svelte';
  import Empty from '../ui/Empty.svelte';
  import DieInspector from './DieInspector.svelte';
  import Figures from './Figures.svelte';
  import Links from './Links.svelte';
  import ModuleInspector from './ModuleInspector.svelte';
  import OperationInspector from './OperationInspector.svelte';
  import Position from './Position.svelte';
  import Route from './Route.svelte';

  const title = $derived.by(() => {
    if (focus.islands.length > 0) return focus.islands.map(({ id }) => id).join(', ');
    if (focus.operation)
      return `${focus.operation.kind === 'move' ? 'Transfer' : 'Operation'} ${names.brief(focus.operation.id)}`;
    if (focus.value !== undefined) return `Value ${names.brief(focus.value)}`;
    if (focus.pin) return `Pin ${focus.pin.port}`;
    return focus.ids.length > 1 ? counted(focus.ids.length, 'module') : (focus.ids.at(0) ?? 'Die');
  });
</script>

<aside class="column">
  <header class="bar"><h2>Figures</h2></header>
  {#if doc.physical}
    <div class="figures"><Contained name="The figures"><Figures /></Contained></div>
    <header class="bar second"><h2 class="clip">{title}</h2></header>
    <section id="inspector" class="scroll" aria-label="Inspector">
      {#key title}<Contained name="The inspector">
          {#if doc.design && focus.operation && focus.slot}
            <OperationInspector design={doc.design} operation={focus.operation} slot={focus.slot} />
            {#if doc.transfers && focus.value !== undefined}<Route
                plan={doc.transfers}
                value={focus.value}
              />{/if}
          {:else if doc.transfers && focus.value !== undefined}
            <Route plan={doc.transfers} value={focus.value} />
          {:else if focus.pin}
            {@const { port } = focus.pin}
            {@const ends = (doc.analysis?.connections ?? []).map(({ from, to }) => [from, to])}
            <Position at={focus.pin} moveTo={(to) => applyEdit({ kind: 'movePin', port, to })} />
            <Links
              title="Wired to"
              ids={unique(
                ends
                  .filter((pair) => pair.includes(pinId(port)))
                  .flat()
                  .filter((id) => id !== pinId(port)),
              )}
              follow={(id) => focus.select([id])}
            />
          {:else if focus.modules.length > 0}
            <ModuleInspector design={doc.design} modules={focus.modules} />
          {:else}
            <DieInspector placement={doc.physical.placement} />
          {/if}
        </Contained>{/key}
    </section>
  {:else}
    <Empty text="Clock, latency, area, power and temperature appear here after synthesis." />
  {/if}
</aside>

<style>
  header,
  .figures,
  section {
    padding-inline: 14px;
  }

  .figures,
  section {
    padding-block: 10px;
  }

  .second {
    border-top: 1px solid var(--line);
  }

  section {
    display: flex;
    flex-direction: column;
    gap: 10px;
  }

  section :global(.pair) {
    display: grid;
    grid-auto-flow: dense;
    grid-template-columns: 1fr 1fr;
    gap: 6px;
  }
</style>
