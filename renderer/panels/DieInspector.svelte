<script lang="ts">
  import { formatRects, parseRects } from '../../core/model/behaviour/assignments.ts';
  import {
    type Placement,
    type Size,
    areaOf,
    withHalo,
  } from '../../core/model/physical/placement.ts';
  import { sum } from '../../core/model/util/collections.ts';
  import { formatTime } from '../../core/model/util/quantities.ts';
  import { applyEdit } from '../actions/editing.ts';
  import { commands } from '../actions/table.svelte.ts';
  import { doc } from '../state/document.svelte.ts';
  import { focus } from '../state/focus.svelte.ts';
  import CommandButton from '../ui/CommandButton.svelte';
  import Field from '../ui/Field.svelte';
  import NumberField from '../ui/NumberField.svelte';
  import Facts from './Facts.svelte';
  import Links from './Links.svelte';

  const SIDE = { min: 0.001, max: 1e7 };

  const { placement }: { placement: Placement } = $props();
  const { die, dieLocked, modules } = $derived(placement);
  const share = (areaUm2: number): string => `${((100 * areaUm2) / areaOf(die)).toFixed(1)}%`;
  const counts = $derived(
    [...Map.groupBy(doc.figures.values(), ({ kind }) => kind)].map(([kind, same]) => [
      kind,
      String(same.length),
    ]),
  );

  const resize = (change: Partial<Size>): Promise<void> =>
    applyEdit({ kind: 'resizeDie', die: { ...die, ...change } });
</script>

<div class="pair">
  <NumberField
    label="Width (µm)"
    value={die.widthUm}
    range={SIDE}
    set={(widthUm) => resize({ widthUm })}
  />
  <NumberField
    label="Height (µm)"
    value={die.heightUm}
    range={SIDE}
    set={(heightUm) => resize({ heightUm })}
  />
</div>
<div class="row">
  <label class="row grow" title="An unlocked die grows and shrinks with its modules">
    <input
      type="checkbox"
      checked={dieLocked}
      onclick={(event) => (event.preventDefault(), commands.run('lockDie'))}
    /> Lock size
  </label>
  <CommandButton id="trimDie" text="Trim" look="button" />
</div>
<Field
  label="Keep-outs (µm)"
  hint="Rectangles that no module may enter, set apart by semicolons"
  placeholder="x, y, width, height"
  value={formatRects(placement.keepOuts)}
  take={(text) => applyEdit({ kind: 'keepOut', rects: parseRects(text) })}
/>
<Facts
  facts={{
    Modules: share(sum(modules, areaOf)),
    'With halos': share(sum(modules.map(withHalo), areaOf)),
  }}
/>
{#if doc.design?.bus}
  {@const { before, after } = doc.design.bus.registers}
  {@const readPhaseNs = doc.analysis?.readPhaseNs}
  <h3>Buses</h3>
  <Facts
    facts={{
      Transfers: String(doc.design.bus.transfers.length),
      'Read phase': readPhaseNs === undefined ? undefined : formatTime(readPhaseNs),
      'Registers at first': String(before),
      Minimised: String(after),
    }}
  />
{/if}
<Links
  title="Islands"
  ids={doc.islands.map(({ id }) => id)}
  follow={(id) => focus.select(doc.islands.find((island) => island.id === id)?.members ?? [])}
/>
<h3>Contents</h3>
<Facts facts={Object.fromEntries(counts)} />
