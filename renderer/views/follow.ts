import type { Attachment } from 'svelte/attachments';
import { focus } from '../state/focus.svelte.ts';

/** Keeps the cursor's step in sight, in a view whose steps are `stepPx` wide and start at `marginPx`. */
export function followCursor(stepPx: number, marginPx: number): Attachment<HTMLElement> {
  return (scroller) => {
    if (focus.step === undefined) return;
    const left = (focus.step - 1) * stepPx;
    scroller.scrollLeft = Math.min(
      left,
      Math.max(scroller.scrollLeft, left + stepPx + marginPx - scroller.clientWidth),
    );
  };
}
