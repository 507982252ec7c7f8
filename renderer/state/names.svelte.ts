import { type Guard, describeGuard } from '../../core/model/behaviour/guards.ts';
import { type SourceNames, sourceNames } from '../../core/model/behaviour/source-names.ts';
import type { Held } from '../../core/model/results/trial.ts';
import type { Result } from '../../core/model/util/errors.ts';
import { fitText, textWidth } from '../ui/text-width.ts';
import { doc } from './document.svelte.ts';

// Spans are those of the text that the design was made from, not of the one that is being edited.
const source = $derived(doc.project?.current?.source);
const behaviour = $derived(doc.design?.behaviour);
const current = $derived(behaviour && source && sourceNames(behaviour, source));

/** What the window calls the open design's operations and values. */
export const names: SourceNames = {
  whole: (id) => current?.whole(id) ?? id,
  fitted: (id, letters) => current?.fitted(id, letters) ?? id,
  brief: (id, letters) => current?.brief(id, letters) ?? id,
  reworded: (text) => current?.reworded(text) ?? text,
};

/** As much of a name as fits in a width. */
export function nameWithin(id: string, widthPx: number, sizePx: number): string {
  return fitText((letters) => names.fitted(id, letters), widthPx, sizePx);
}

/** The width that the brief names of nine in ten of these need. */
export function usualNameWidth(ids: readonly string[], sizePx: number): number {
  const widths = ids.map((id) => textWidth(names.brief(id), sizePx)).sort((a, b) => a - b);
  return Math.ceil(widths.at(Math.floor(0.9 * widths.length)) ?? 0);
}

/** Of what a module holds in a run, which may be one of several values. */
export function heldName({ name }: Held, letters?: number): string {
  return name
    .split(' or ')
    .map((id) => names.brief(id, letters))
    .join(' or ');
}

export function guardName(guard: Guard): string {
  return names.reworded(describeGuard(guard));
}

/** A refusal names operations by their ids, which suit the command line. */
export function withSourceNames<T>(result: Result<T>): Result<T> {
  if (result.ok) return result;
  const { problem } = result;
  return { ...result, problem: { ...problem, message: names.reworded(problem.message) } };
}
