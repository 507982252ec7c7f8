<script lang="ts">
  import type { Design } from '../../core/model/design/design.ts';
  import { formatCelsius } from '../../core/model/physical/heat.ts';
  import {
    type PlacedModule,
    type Point,
    areaOf,
    enclosing,
  } from '../../core/model/physical/placement.ts';
  import { describeMemory, memoriesOf } from '../../core/model/results/summaries.ts';
  import { RANGES } from '../../core/model/settings/settings.ts';
  import { unique } from '../../core/model/util/collections.ts';
  import {
    formatArea,
    formatLength,
    formatPower,
    formatShare,
    formatTime,
  } from '../../core/model/util/quantities.ts';
  import { applyEdit } from '../actions/editing.ts';
  import { commands } from '../actions/table.svelte.ts';
  import { doc } from '../state/document.svelte.ts';
  import { focus } from '../state/focus.svelte.ts';
  import { heldName, names } from '../state/names.svelte.ts';
  import Choice from '../ui/Choice.svelte';
  import NumberField from '../ui/NumberField.svelte';
  import Facts from './Facts.svelte';
  import IslandFacts from './IslandFacts.svelte';
  import Links from './Links.svelte';
  import Position from './Position.svelte';

  const { design, modules }: { design: Design | undefined; modules: readonly PlacedModule[] } =
    $props();
  const only = $derived(modules.length === 1 ? modules[0] : undefined);
  const figures = $derived(only && doc.figures.get(only.id));
  const part = $derived(design?.netlist.datapath.find(({ id }) => id === only?.id));
  const memory = $derived(design && memoriesOf(design).find(({ id }) => id === only?.id));
  const held = $derived(only && focus.cycle?.values[only.id]);
  const outline = $derived(enclosing(modules));
  const island = $derived(doc.islands.find(({ members }) => only && members.includes(only.id)));
  const locked = $derived(modules.some((module) => module.locked));
  const connections = $derived(doc.physics?.connections ?? []);
  const operations = $derived(
    (design?.schedule.operations ?? [])
      .filter(({ unit }) => unit === only?.id)
      .toSorted((a, b) => a.step - b.step),
  );
  const values = $derived(
    unique(
      (design?.schedule.stays ?? [])
        .filter(({ register }) => register === only?.id)
        .map(({ value }) => value),
    ),
  );

  function moveTo({ xUm, yUm }: Point): Promise<void> {
    return applyEdit({
      kind: 'move',
      ids: focus.ids,
      by: { xUm: xUm - outline.xUm, yUm: yUm - outline.yUm },
    });
  }
</script>

<Position at={outline} disabled={locked} {moveTo} />
{#if only && figures}
  {@const { id } = only}
  {@const { shapes } = figures}
  <Choice
    label="Shape (µm)"
    options={shapes.map(
      ({ widthUm, heightUm }) => `${widthUm.toPrecision(4)} × ${heightUm.toPrecision(4)}`,
    )}
    chosen={shapes.findIndex(({ widthUm }) => Math.abs(widthUm - only.widthUm) < 0.002)}
    disabled={locked}
    choose={(index) =>
      applyEdit({ kind: 'reshape', id, widthUm: shapes[index].widthUm, nearby: true })}
  />
  {@const givenW = new Map(Object.entries(doc.physical?.powerOverridesW ?? {})).get(id)}
  <NumberField
    label="Power (W)"
    hint={design && 'Takes the place of the modelled power'}
    placeholder="as modelled"
    value={givenW && Number(givenW.toPrecision(9))}
    range={RANGES.powerW}
    set={(powerW) => applyEdit({ kind: 'setPower', id, powerW })}
    clear={() => applyEdit({ kind: 'setPower', id, powerW: null })}
  />
{/if}
<label class="row">
  <input
    type="checkbox"
    checked={commands.get('lock').checked}
    onclick={(event) => (event.preventDefault(), commands.run('lock'))}
  /> Locked
</label>
{#if only && figures}
  <Facts
    facts={{
      Module:
        part?.kind === 'unit'
          ? part.module
          : part?.kind === 'mux' && figures.kind === 'mux'
            ? `${part.sources.length}-way multiplexer`
            : figures.kind,
      Memory: memory && describeMemory(memory),
      Value: held && `${heldName(held)} = ${held.value}`,
      Bits: part && String(part.width),
      Area: formatArea(areaOf(only)),
      Halo: design && formatLength(only.haloUm),
      Delay: design && formatTime(figures.delayNs),
      'At work': design && `${formatShare(figures.utilisation)} of cycles`,
      Temperature: formatCelsius(figures.temperatureC, 1),
      Power: formatPower(figures.powerW),
      ...Object.fromEntries(
        Object.entries(figures.parts ?? {})
          .filter(([, watts]) => watts > 0)
          .map(([name, watts]) => [`– ${name.replace(/W$/, '')}`, formatPower(watts)]),
      ),
      Holds: values.map((id) => names.brief(id)).join(', ') || undefined,
    }}
  />
  {#if island}<Links
      title="Part of"
      ids={[island.id]}
      follow={() => focus.select(island.members)}
    />{/if}
  <Links
    areOperations
    title="Runs"
    ids={operations.map(({ id }) => id)}
    follow={(id) => focus.selectOperation(id)}
  />
  <Links
    title="Reads from"
    ids={connections.filter(({ to }) => to === only.id).map(({ from }) => from)}
    follow={(id) => focus.select([id])}
  />
  <Links
    title="Drives"
    ids={connections.filter(({ from }) => from === only.id).map(({ to }) => to)}
    follow={(id) => focus.select([id])}
  />
{:else}
  <Facts
    facts={{ Outline: `${formatLength(outline.widthUm)} × ${formatLength(outline.heightUm)}` }}
  />
  {#if design && focus.islands.length === 1}<IslandFacts {design} island={focus.islands[0]} />{/if}
  <Links title="Selected" ids={focus.ids} follow={(id) => focus.select([id])} />
{/if}
