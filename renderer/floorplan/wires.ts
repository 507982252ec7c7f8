import type { Graphics } from 'pixi.js';
import type { Palette } from '../../core/io/drawing/palette.ts';
import { islandsMadeOf } from '../../core/model/design/islands.ts';
import { type Connection, centreOf } from '../../core/model/physical/placement.ts';
import { lookup } from '../../core/model/util/collections.ts';
import type { Frame, Picture } from './picture.ts';

/** Only so many wires are drawn at their widths. More would hide the modules and each other. */
const MOST_BOLD = 60;
/** The other wires get fainter as they get more, so that their sum stays a tint. */
const HAIRLINE_INK = 1.6;
const MOST_FLYLINES = 300;

/** By the root, so that one bit can be seen and sixty-four do not cover a module. */
export function wirePx(bits: number): number {
  return Math.min(6, 0.4 + 0.5 * Math.sqrt(bits));
}

/** The wires with the most metal, bits times length, have their widths; the rest are hairlines. */
export function drawWires(
  graphics: Graphics,
  { board, connections, hidden }: Picture,
  palette: Palette,
  scale: number,
): void {
  const wires = connections
    .filter(({ from, to }) => !hidden.has(from) || hidden.get(from) !== hidden.get(to))
    .map(({ bits, ...ends }) => {
      const [from, to] = [ends.from, ends.to].map((id) => centreOf(lookup(board.terminals, id)));
      return { from, to, bits, metal: bits * Math.hypot(to.xUm - from.xUm, to.yUm - from.yUm) };
    })
    .sort((a, b) => b.metal - a.metal);
  const trace = (some: typeof wires): Graphics => {
    for (const { from, to } of some) graphics.moveTo(from.xUm, from.yUm).lineTo(to.xUm, to.yUm);
    return graphics;
  };
  const color = palette.wire;
  const rest = wires.slice(MOST_BOLD);
  if (rest.length > 0)
    trace(rest).stroke({
      color,
      alpha: Math.min(0.2, HAIRLINE_INK / Math.sqrt(rest.length)),
      pixelLine: true,
    });
  for (const [bits, same] of Map.groupBy(wires.slice(0, MOST_BOLD), (wire) => wire.bits))
    trace(same).stroke({ color, alpha: 0.26, width: wirePx(bits) / scale });
}

/** The wires of what is selected. The cursor's transfers take their place, except during a drag. */
export function flylinesOf({ picture, marked, activity, drag }: Frame): Connection[] {
  if (marked.length === 0 || (activity && !drag)) return [];
  const own = new Set(marked);
  // Of whole islands, only the wires that leave them.
  const showsInner = islandsMadeOf(picture.islands, marked).length === 0;
  return picture.connections
    .filter(({ from, to }) => own.has(from) !== own.has(to) || (showsInner && own.has(from)))
    .slice(0, MOST_FLYLINES);
}
