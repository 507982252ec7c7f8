// What the window and the exported pictures both need to know to draw a design.
import type { Point, Rect, Size } from '../../model/physical/placement.ts';
import type { StepTiming } from '../../model/results/analysis.ts';
import { minOf } from '../../model/util/collections.ts';

/** The largest of 1, 2 and 5 times a power of ten that does not exceed `length`. */
export function roundLength(length: number): number {
  const decade = 10 ** Math.floor(Math.log10(length));
  return decade * ([5, 2].find((factor) => factor * decade <= length) ?? 1);
}

/** The modules and pins along a path, in order. */
export function routeOf({ stages }: StepTiming): string[] {
  const ends = stages.flatMap(({ from, at }) => (from === undefined ? [at] : [from, at]));
  return ends.filter((id, index) => id !== ends[index - 1]);
}

export function diagonalsOf({ xUm, yUm, widthUm, heightUm }: Rect): [Point, Point][] {
  return [0, heightUm].map((upUm) => [
    { xUm, yUm: yUm + upUm },
    { xUm: xUm + widthUm, yUm: yUm + heightUm - upUm },
  ]);
}

/** The advance of an average letter, as a share of the font's size. */
const LETTER_WIDTH = 0.62;
const SMALLEST_FONT = 8;

/** How a label fits into a box of so many pixels, if it does: at what size, and whether it runs upward. */
export function fitLabel(
  letters: number,
  { widthUm: width, heightUm: height }: Size,
  largest: number,
): { size: number; upward: boolean } | undefined {
  const fit = (along: number, across: number): number =>
    Math.floor(Math.min(largest, (along - 4) / (letters * LETTER_WIDTH), across - 3));
  const [level, upward] = [fit(width, height), fit(height, width)];
  if (level >= Math.min(upward, 10))
    return level >= SMALLEST_FONT ? { size: level, upward: false } : undefined;
  return upward >= SMALLEST_FONT ? { size: upward, upward: true } : undefined;
}

/** The pixels per micrometre at which each of the dies fits into a box of so many pixels. */
export function scaleToFit(dies: readonly Size[], width: number, height: number): number {
  return minOf(dies.flatMap((die) => [width / die.widthUm, height / die.heightUm]));
}
