import { remembered, sum } from '../../core/model/util/collections.ts';

const MEASURED_PX = 100;
const FONT = `500 ${MEASURED_PX}px 'Inter Variable', sans-serif`;

const letterWidths = new Map<string, number>();
let ruler: OffscreenCanvasRenderingContext2D | undefined;

/** In pixels, in the window's font. Letters are measured once each, since a view may have thousands of names. */
export function textWidth(text: string, sizePx: number): number {
  const width = sum(text, (letter) => remembered(letterWidths, letter, () => measure(letter)));
  return (width * sizePx) / MEASURED_PX;
}

/** The first wording that fits, as fewer and fewer letters are allowed. Empty if none does. */
export function fitText(
  wording: (letters: number) => string,
  widthPx: number,
  sizePx: number,
): string {
  // No letter is much narrower than a quarter of its size.
  for (let letters = Math.floor((4 * widthPx) / sizePx); letters > 0; letters--) {
    const text = wording(letters);
    if (textWidth(text, sizePx) <= widthPx) return text;
    letters = Math.min(letters, text.length);
  }
  return '';
}

function measure(letter: string): number {
  if (!ruler) {
    ruler = new OffscreenCanvas(1, 1).getContext('2d') as OffscreenCanvasRenderingContext2D;
    ruler.font = FONT;
    // What was measured before a font had loaded was measured in another.
    document.fonts.addEventListener('loadingdone', () => letterWidths.clear());
  }
  return ruler.measureText(letter).width;
}
