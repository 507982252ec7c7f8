import type { Attachment } from 'svelte/attachments';
import { focus } from '../state/focus.svelte.ts';

/** Scrolls sideways as little as will show a stretch. It is measured from the end of a margin that does not scroll. */
export function showStretch(
  scroller: HTMLElement,
  leftPx: number,
  widthPx: number,
  marginPx: number,
): void {
  scroller.scrollLeft = Math.min(
    leftPx,
    Math.max(scroller.scrollLeft, leftPx + widthPx + marginPx - scroller.clientWidth),
  );
}

/** Keeps the cursor in sight, in a view whose columns are `columnPx` wide and start at `marginPx`. They count from 0. */
export function followCursor(
  columnPx: number,
  marginPx: number,
  column = focus.step && focus.step - 1,
): Attachment<HTMLElement> {
  return (scroller) => {
    if (column !== undefined) showStretch(scroller, column * columnPx, columnPx, marginPx);
  };
}

/**
 * When the selection changes, brings the first element of the class `marked` into sight, unless
 * one is there already. The margins are those of headings that do not scroll.
 */
export function followMarks(leftPx: number, topPx: number): Attachment<HTMLElement> {
  return (scroller) => {
    if (focus.selection === '') return;
    const frame = requestAnimationFrame(() => {
      const { left, top } = scroller.getBoundingClientRect();
      const outside = (from: number, to: number, least: number, most: number): number =>
        from < least ? from - least : Math.min(from - least, Math.max(0, to - most));
      const moves = [...scroller.querySelectorAll('.marked')].map((mark) => {
        const box = mark.getBoundingClientRect();
        const isAcross = box.right > left + leftPx && box.left < left + scroller.clientWidth;
        return {
          left: isAcross
            ? 0
            : outside(box.left, box.right, left + leftPx, left + scroller.clientWidth),
          top: outside(box.top - 4, box.bottom + 4, top + topPx, top + scroller.clientHeight),
        };
      });
      if (moves.length > 0 && moves.every((move) => move.left !== 0 || move.top !== 0))
        scroller.scrollBy(moves[0]);
    });
    return () => cancelAnimationFrame(frame);
  };
}
