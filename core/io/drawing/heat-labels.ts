// How labels stay readable on a thermogram, in the window and in exported pictures.
import { readingOver } from '../../model/physical/heat.ts';
import type { Rect } from '../../model/physical/placement.ts';
import { type HeatMap, shareOf } from './heat-colours.ts';

/** The room that the hot spot's ring takes around its centre, in pixels. */
const RING_PX = 10;

export interface Ink {
  readonly colour: string;
  /** Round the letters, so that lines do not strike through them. */
  readonly edge: string;
}

const DARK: Ink = { colour: '#14100a', edge: '#fffc' };
const LIGHT: Ink = { colour: '#fff', edge: '#000a' };

/** Dark letters where the map is light, and light ones where it is dark. */
export function inkOver(map: HeatMap, place: Rect): Ink {
  const share = shareOf(map, readingOver(map, map.values, place, 'center'));
  const isDark = map.isDifference ? Math.abs(share - 0.5) > 0.33 : share < 0.65;
  return isDark ? LIGHT : DARK;
}

/**
 * How far a label has to move across its line of text to be clear of the ring. All is in pixels;
 * `along` and `across` lead from the ring's centre to the label's.
 */
export function stepFromRing(
  along: number,
  across: number,
  label: { readonly length: number; readonly height: number },
): number {
  const overlap = RING_PX + label.height / 2 - Math.abs(across);
  if (overlap <= 0 || Math.abs(along) >= RING_PX + label.length / 2) return 0;
  return across > 0 ? overlap : -overlap;
}
