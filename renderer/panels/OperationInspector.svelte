<script lang="ts">
  import { type Operation, operationsOf } from '../../core/model/behaviour/behaviour.ts';
  import { sourcesOf } from '../../core/model/behaviour/wiring.ts';
  import type { Design, ScheduledOperation } from '../../core/model/design/design.ts';
  import { islandId } from '../../core/model/design/islands.ts';
  import { RANGES } from '../../core/model/settings/settings.ts';
  import { counted, unique } from '../../core/model/util/collections.ts';
  import { applyEdit } from '../actions/editing.ts';
  import { doc } from '../state/document.svelte.ts';
  import { focus } from '../state/focus.svelte.ts';
  import { guardName, names } from '../state/names.svelte.ts';
  import Choice from '../ui/Choice.svelte';
  import NumberField from '../ui/NumberField.svelte';
  import Facts from './Facts.svelte';
  import Links from './Links.svelte';

  const {
    design,
    operation,
    slot,
  }: { design: Design; operation: Operation; slot: ScheduledOperation } = $props();
  const units = $derived(
    [...doc.figures.values()]
      .filter(({ kind }) => kind === doc.figures.get(slot.unit)?.kind)
      .map(({ id }) => id),
  );
  const { island, destination } = $derived(operation);
  const all = $derived(operationsOf(design.behaviour));
  const needs = ({ operands, after }: Operation): string[] =>
    unique([...operands.flatMap(sourcesOf), ...after]);
  const stays = $derived(design.schedule.stays.filter(({ value }) => value === slot.id));
  const isOperation = (name: string): boolean => all.some(({ id }) => id === name);

  const moveTo = (step: number, unit: string): Promise<void> =>
    applyEdit({ kind: 'rebind', operation: slot.id, step, unit });
  const follow = (id: string): void => focus.selectOperation(id);
</script>

<code>{names.whole(slot.id)}</code>
<div class="pair">
  <NumberField
    label="Step"
    value={slot.step}
    range={RANGES.steps}
    set={(step) => moveTo(step, slot.unit)}
  />
  <Choice
    label="Unit"
    options={units}
    chosen={units.indexOf(slot.unit)}
    choose={(index) => moveTo(slot.step, units[index])}
  />
</div>
<Facts
  facts={{
    Id: slot.id,
    Operator: operation.kind,
    Island:
      island === undefined
        ? undefined
        : `${islandId(island)}${destination === undefined ? '' : `, for ${islandId(destination)}`}`,
    Bits: String(operation.type.width),
    Takes: counted(slot.cycles, 'cycle'),
    'Only if': slot.when && guardName(slot.when),
    Memory: operation.memory,
    Source: `${operation.span.file}:${operation.span.line}`,
    Reads:
      needs(operation)
        .filter((name) => !isOperation(name))
        .join(', ') || undefined,
    'Kept in': stays.map(({ register }) => register).join(', then ') || undefined,
  }}
/>
<Links areOperations title="Needs" ids={needs(operation).filter(isOperation)} {follow} />
<Links
  areOperations
  title="Feeds"
  ids={all.filter((other) => needs(other).includes(slot.id)).map(({ id }) => id)}
  {follow}
/>

<style>
  code {
    font: 11.5px var(--mono);
    font-variant-ligatures: none;
    overflow-wrap: anywhere;
    user-select: text;
  }
</style>
