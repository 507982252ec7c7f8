<script lang="ts">
  import { operationsOf } from '../../core/model/behaviour/behaviour.ts';
  import { undivided } from '../../core/model/behaviour/undivided.ts';
  import { inWindowWords } from '../../core/model/settings/setting-words.ts';
  import { counted, leastBy } from '../../core/model/util/collections.ts';
  import type { Result, Span } from '../../core/model/util/errors.ts';
  import type { Checked } from '../../main/service/api.ts';
  import { commands } from '../actions/table.svelte.ts';
  import { api } from '../host.ts';
  import { doc } from '../state/document.svelte.ts';
  import { focus } from '../state/focus.svelte.ts';
  import Fixes from '../ui/Fixes.svelte';
  import { SourceEditor } from './editor.ts';

  const CHECK_DELAY_MS = 250;

  let editor = $state.raw<SourceEditor>();
  let checked = $state.raw<Result<Checked>>();
  const source = $derived(doc.project?.source);
  const reading = $derived(doc.project?.settings.reading);
  const ii = $derived(doc.project?.settings.constraints.ii ?? null);
  const isShown = (span?: Span): span is Span => span?.file === source?.name;
  const problem = $derived(checked?.ok === false ? checked.problem : undefined);
  // Spans are those of the text that the design was made from.
  const operations = $derived(
    doc.design && !doc.stale.includes('source')
      ? operationsOf(undivided(doc.design.behaviour)).filter(({ span }) => isShown(span))
      : [],
  );

  function typed(text: string): void {
    doc.changeProject({ label: 'Typing', mergeKey: 'source' }, (project) => ({
      source: { ...project.source, text },
    }));
  }

  function clicked(line: number, column: number): void {
    const place = (row: number, at: number): number => row * 1e6 + at;
    const holds = (span: Span): boolean =>
      place(span.line, span.column) <= place(line, column) &&
      place(line, column) <= place(span.endLine, span.endColumn);
    const around = operations.filter(({ span }) => holds(span));
    if (around.length > 0)
      focus.selectOperation(
        leastBy(around, ({ span }) => place(span.endLine - span.line, span.endColumn - span.column))
          .id,
      );
  }

  function attach(parent: HTMLElement): () => void {
    const made = (editor = new SourceEditor(parent, {
      typed,
      clicked,
      stepped: (way) => commands.run(way),
    }));
    return () => made.destroy();
  }

  $effect(() => void (source && editor?.show(source)));
  $effect(() => editor?.showProblem(isShown(problem?.span) ? problem : undefined));

  $effect(() => {
    const marked = doc.design?.schedule.operations
      .filter((slot) => focus.marks(slot))
      .map(({ id }) => id);
    editor?.probe(operations.filter(({ id }) => marked?.includes(id)).map(({ span }) => span));
  });

  $effect(() => {
    if (!source || !reading) return void (checked = undefined);
    const asked = [source, reading, ii] as const;
    const timer = setTimeout(async () => {
      const result = await api.check(...asked);
      if (asked[0] === source && (result.ok || result.problem.kind !== 'cancelled'))
        checked = result;
    }, CHECK_DELAY_MS);
    return () => clearTimeout(timer);
  });
</script>

<section class="column" aria-label="Source view">
  <header class="bar">
    <h2 class="grow clip">{source?.name ?? 'Source'}</h2>
    {#if checked?.ok}<span class="faint">
        {counted(checked.value.operations, 'operation')}
      </span>{/if}
  </header>
  {#if doc.project}<div class="editor" {@attach attach}></div>{/if}
  {#if problem}
    {@const { span, message } = problem}
    <div role="alert">
      <button onclick={() => isShown(span) && editor?.goTo(span)}>
        {#if span}<b>{span.file}:{span.line}:{span.column}</b>{/if}
        {inWindowWords(message)}
      </button>
      <Fixes {problem} />
    </div>
  {/if}
</section>

<style>
  header {
    padding: 0 14px;
  }

  .editor {
    flex: 1;
    min-height: 0;
    user-select: text;
  }

  [role='alert'] {
    border-top: 1px solid var(--bad);
    background: var(--bad-wash);
  }

  button {
    display: block;
    width: 100%;
    padding: 6px 14px;
    text-align: left;
    white-space: normal;
    overflow-wrap: anywhere;
  }

  b {
    color: var(--bad);
    font-weight: 600;
  }
</style>
