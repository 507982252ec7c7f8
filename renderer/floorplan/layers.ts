// The layers that are drawn in micrometres. They are kept between frames, so panning only moves the camera.
import type { Graphics } from 'pixi.js';
import { diagonalsOf } from '../../core/io/drawing/drawing.ts';
import { MODULE_KIND, type Palette, colourOf, distinctHue } from '../../core/io/drawing/palette.ts';
import {
  type PlacedModule,
  type Rect,
  enclosing,
  withHalo,
} from '../../core/model/physical/placement.ts';
import { indexBy, lookup, maxOf } from '../../core/model/util/collections.ts';
import type { Cluster } from './clusters.ts';
import type { Picture } from './picture.ts';

function outline(graphics: Graphics, { xUm, yUm, widthUm, heightUm }: Rect): Graphics {
  return graphics.rect(xUm, yUm, widthUm, heightUm);
}

export function drawDie(graphics: Graphics, { board }: Picture, palette: Palette): void {
  outline(graphics, { xUm: 0, yUm: 0, ...board.placement.die })
    .fill(palette.die)
    .stroke({ color: palette.dieEdge, pixelLine: true });
}

/** Crossed through, as on a drawing. */
export function drawKeepOuts(graphics: Graphics, { board }: Picture, palette: Palette): void {
  for (const rect of board.placement.keepOuts ?? []) {
    outline(graphics, rect).fill({ color: palette.dieEdge, alpha: 0.2 });
    for (const [from, to] of diagonalsOf(rect))
      graphics.moveTo(from.xUm, from.yUm).lineTo(to.xUm, to.yUm);
    outline(graphics, rect).stroke({ color: palette.dieEdge, pixelLine: true });
  }
}

function shown({ board, hidden }: Picture): PlacedModule[] {
  return board.placement.modules.filter(({ id }) => !hidden.has(id));
}

function byColour(picture: Picture): Map<string, PlacedModule[]> {
  return Map.groupBy(shown(picture), ({ id }) => colourOf(picture.kindOf(id)));
}

export function drawHalos(graphics: Graphics, picture: Picture): void {
  for (const [color, modules] of byColour(picture)) {
    for (const module of modules) outline(graphics, withHalo(module));
    graphics.fill({ color, alpha: 0.07 });
  }
}

export function drawModules(graphics: Graphics, picture: Picture, palette: Palette): void {
  for (const [color, modules] of byColour(picture)) {
    for (const module of modules) outline(graphics, module);
    graphics.fill({ color, alpha: palette.fillAlpha }).stroke({ color, pixelLine: true });
  }
  for (const enclosure of picture.enclosures) {
    const color = colourOf(MODULE_KIND);
    const alpha = enclosure.isClosed ? palette.fillAlpha : 0.06;
    outline(graphics, enclosure).fill({ color, alpha }).stroke({ color, pixelLine: true });
  }
}

/** In place of the modules, where their colours would hide the heat. */
export function drawOutlines(graphics: Graphics, picture: Picture, color: string): void {
  for (const module of [...shown(picture), ...picture.enclosures]) outline(graphics, module);
  graphics.stroke({ color, alpha: 0.6, pixelLine: true });
}

export function drawPins(
  graphics: Graphics,
  { board }: Picture,
  palette: Palette,
  sideUm: number,
): void {
  for (const { xUm, yUm } of board.placement.pins)
    graphics.rect(xUm - sideUm / 2, yUm - sideUm / 2, sideUm, sideUm);
  graphics.fill(palette.dieEdge);
}

/** A leaf is a tint around its members; the levels above are outlines, each a little further out. */
export function drawClusters(
  graphics: Graphics,
  root: Cluster,
  { board }: Picture,
  palette: Palette,
): void {
  if (root.children.length === 0) return;
  const { widthUm, heightUm } = board.placement.die;
  const marginUm = Math.max(widthUm, heightUm) / 120;
  const placed = indexBy(board.placement.modules, ({ id }) => id);
  let tints = 0;
  const draw = ({ ids, children }: Cluster): number => {
    if (children.length === 0) {
      for (const id of ids) outline(graphics, withHalo(lookup(placed, id)));
      graphics.fill({ color: { h: distinctHue(tints++), s: 75, l: 55 }, alpha: 0.3 });
      return 0;
    }
    const rect = enclosing(ids.map((id) => withHalo(lookup(placed, id))));
    const level = 1 + maxOf(children.map(draw));
    outline(graphics, withHalo({ ...rect, id: '', locked: false, haloUm: level * marginUm }));
    graphics.stroke({ color: palette.text, alpha: 0.7, pixelLine: true });
    return level;
  };
  draw(root);
}
