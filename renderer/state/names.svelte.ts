import { type SourceNames, sourceNames } from '../../core/model/source-names.ts';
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
};
