<script lang="ts">
  import Copy from '@lucide/svelte/icons/copy';
  import X from '@lucide/svelte/icons/x';
  import type { OperationKind } from '../../core/model/behaviour/operators.ts';
  import type { Library, ModuleSpec } from '../../core/model/library/library.ts';
  import { describeProblem } from '../../core/model/util/errors.ts';
  import { chooseTarget } from '../actions/files.ts';
  import { api } from '../host.ts';
  import Field from '../ui/Field.svelte';
  import NumberField from '../ui/NumberField.svelte';
  import Dialog from './Dialog.svelte';
  import { PARTS, withCopy, withFigure } from './library-fields.ts';

  const FIGURE = { min: 0, max: 1e15 };
  const MEASURED = [
    ['delayNs', 'Delay (ns)'],
    ['areaUm2', 'Area (µm²)'],
    ['energyPj', 'Energy (pJ)'],
  ] as const;

  const { given, close }: { given: Library; close: (edited?: Library) => void } = $props();
  let library = $derived(given);
  let message = $state<{ text: string; isProblem: boolean }>();
  const { modules } = $derived(library);

  const change = (part: Partial<Library>): void => void (library = { ...library, ...part });

  async function checked(path: string | null): Promise<Library | undefined> {
    const result = await api.checkLibrary(JSON.stringify(library), path);
    const named = (text: string): string =>
      text.replace(/^modules\[(\d+)\]\.?/, (_, index) => `${modules[Number(index)].name}, `);
    message = {
      text: result.ok ? `Saved ${path}` : named(describeProblem(result.problem)),
      isProblem: !result.ok,
    };
    return result.ok ? result.value : undefined;
  }

  async function use(): Promise<void> {
    const edited = await checked(null);
    if (edited) close(edited);
  }

  async function saveAs(): Promise<void> {
    const path = await chooseTarget('Save Library As', 'json');
    if (path !== undefined) await checked(path);
  }
</script>

<Dialog title="Library" width={860} dismiss={close}>
  <div class="fields head">
    <Field label="Library name" value={library.name} take={(name) => change({ name })} />
    <NumberField
      label="Figures are at (bits)"
      value={library.widthBits}
      range={{ min: 1, max: 1024, whole: true }}
      set={(widthBits) => change({ widthBits })}
    />
    <NumberField
      label="Fixed clock (ns)"
      placeholder="none"
      value={library.fixedClockNs}
      range={FIGURE}
      set={(fixedClockNs) => change({ fixedClockNs })}
      clear={() => change({ fixedClockNs: undefined })}
    />
    <label class="row">
      <input
        type="checkbox"
        checked={library.chaining}
        onchange={({ currentTarget }) => change({ chaining: currentTarget.checked })}
      /> Chaining
    </label>
  </div>
  <div class="scroll">
    {#each modules as spec, index (index)}
      {@const set = (part: Partial<ModuleSpec>): void =>
        change({ modules: modules.with(index, { ...spec, ...part }) })}
      <div class="fields module" role="group" aria-label={spec.name}>
        <Field label="Module" value={spec.name} take={(name) => set({ name })} />
        <Field label="Class" value={spec.class} take={(name) => set({ class: name })} />
        <Field
          label="Operations"
          value={spec.operations.join(' ')}
          take={(text) =>
            set({ operations: text.toLowerCase().split(/[\s,]+/) as OperationKind[] })}
        />
        {#each MEASURED as [key, label] (key)}
          <NumberField
            {label}
            value={spec[key]}
            range={FIGURE}
            set={(value) => set(withFigure(spec, key, value))}
          />
        {/each}
        <NumberField
          label="Cycles"
          value={spec.cycles}
          range={{ min: 1, max: 256, whole: true }}
          set={(cycles) => set({ cycles })}
        />
        <label class="row">
          <input
            type="checkbox"
            checked={spec.pipelined}
            onchange={({ currentTarget }) => set({ pipelined: currentTarget.checked })}
          /> Pipelined
        </label>
        <button
          type="button"
          class="quiet icon"
          aria-label="Copy {spec.name}"
          title="Add a copy"
          onclick={() => change({ modules: withCopy(modules, index) })}
        >
          <Copy size={13} />
        </button>
        <button
          type="button"
          class="quiet icon"
          aria-label="Remove {spec.name}"
          title="Remove"
          disabled={modules.length === 1}
          onclick={() => change({ modules: modules.toSpliced(index, 1) })}
        >
          <X size={13} />
        </button>
      </div>
    {/each}
    {#each Object.keys(PARTS) as (keyof typeof PARTS)[] as part (part)}
      {@const values = new Map(Object.entries(library[part]))}
      <div class="fields part" role="group" aria-label={part}>
        <h3>{part}</h3>
        {#each Object.entries(PARTS[part]) as [key, label] (key)}
          <NumberField
            {label}
            value={Number(values.get(key))}
            range={FIGURE}
            set={(value) => change({ [part]: { ...library[part], [key]: value } })}
          />
        {/each}
      </div>
    {/each}
  </div>
  {#if message}<p class={message.isProblem ? 'bad' : 'faint'} role="alert">{message.text}</p>{/if}
  {#snippet buttons()}
    <button type="button" class="button" onclick={saveAs}>Save As…</button>
    <button type="button" class="button primary" onclick={use}>Use in Project</button>
  {/snippet}
</Dialog>

<style>
  .scroll {
    flex: auto;
  }

  .fields {
    align-items: end;
    margin-bottom: 4px;
  }

  .row,
  h3 {
    line-height: 25px;
  }

  .head {
    grid-template-columns: 2fr 1fr 1fr 1fr;
  }

  .module {
    grid-template-columns: 1.4fr 0.9fr 1.6fr 1fr 1fr 1fr 0.6fr auto 26px 26px;
  }

  /* The first row's labels head the columns. The others' stay for screen readers. */
  .module + .module :global(label > span) {
    position: fixed;
    clip-path: inset(50%);
  }

  .part {
    grid-template-columns: 90px repeat(4, 1fr);
    margin-top: 8px;
  }
</style>
