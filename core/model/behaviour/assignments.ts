import type { Rect } from '../physical/placement.ts';
import {
  type BoundaryWeights,
  EVEN_WEIGHTS,
  RANGES,
  type Range,
  describeRange,
  isInRange,
} from '../settings/settings.ts';
import { entriesIn } from '../util/collections.ts';
import { InputError } from '../util/errors.ts';

/** Reads a list such as `add=2, mul=1`. Names are matched to `known` whatever their case, if that is given. */
export function parseAssignments(
  text: string,
  known: readonly string[] | undefined,
  range: Range,
): Record<string, number> {
  const entries = entriesIn(text).map((entry) => {
    const [, written, value] = /^([\w-]+)\s*=\s*(\d+(?:\.\d+)?)$/.exec(entry) ?? [];
    if (written === undefined)
      throw new InputError(
        `'${entry}' is not a name and a number; write ${known?.[0] ?? 'name'}=2, for example`,
      );
    const name =
      (known ? known.find((one) => one === written) : written) ??
      known?.find((one) => one.toLowerCase() === written.toLowerCase());
    if (name === undefined)
      throw new InputError(`'${written}' is unknown; choose from ${known?.join(', ')}`);
    if (!isInRange(Number(value), range))
      throw new InputError(`write ${describeRange(range)} for ${name}`);
    return [name, Number(value)] as const;
  });
  const repeated = entries.find(
    ([name], index) => entries.findIndex(([other]) => other === name) < index,
  );
  if (repeated) throw new InputError(`'${repeated[0]}' is given twice; keep one`);
  return Object.fromEntries(entries);
}

/** A weight that is left out is 1. */
export function parseBoundaryWeights(text: string): BoundaryWeights {
  const weights = {
    ...EVEN_WEIGHTS,
    ...parseAssignments(text, Object.keys(EVEN_WEIGHTS), RANGES.weight),
  };
  if (Object.values(weights).every((weight) => weight === 0))
    throw new InputError('give at least one weight above 0');
  return weights;
}

export function formatAssignments(values: Readonly<Record<string, number | string>> = {}): string {
  return Object.entries(values)
    .map((entry) => entry.join('='))
    .join(', ');
}

export function formatRects(rects: readonly Rect[] = []): string {
  return rects
    .map(({ xUm, yUm, widthUm, heightUm }) => [xUm, yUm, widthUm, heightUm].join(', '))
    .join('; ');
}

/** Reads rectangles such as `0,0,40,20; 100,0,5,5`: the lower left corner, the width and the height. */
export function parseRects(text: string): Rect[] {
  return entriesIn(text, ';').map((entry) => {
    const numbers = entry.split(',').map((part) => (part.trim() === '' ? NaN : Number(part)));
    const [xUm, yUm, widthUm, heightUm] = numbers;
    if (
      numbers.length !== 4 ||
      !numbers.every((value) => value >= 0 && value <= 1e7) ||
      widthUm * heightUm === 0
    )
      throw new InputError(`'${entry}' is not a rectangle; write x, y, width, height`);
    return { xUm, yUm, widthUm, heightUm };
  });
}
