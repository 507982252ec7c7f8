// The layers that are drawn in micrometres. They are kept between frames, so panning only moves the camera.
import type { Graphics } from 'pixi.js';
import { lookup } from '../../core/model/collections.ts';
import { type Palette, colourOf } from '../../core/model/palette.ts';
import { type Rect, centreOf, withHalo } from '../../core/model/placement.ts';
import type { Cluster } from './clusters.ts';
import type { Picture } from './picture.ts';

/** Wires get fainter as they get more, so that their sum stays a tint. */
const WIRE_INK = 3;

function outline(graphics: Graphics, { xUm, yUm, widthUm, heightUm }: Rect): Graphics {
  return graphics.rect(xUm, yUm, widthUm, heightUm);
}

export function drawDie(graphics: Graphics, { board }: Picture, palette: Palette): void {
  outline(graphics, { xUm: 0, yUm: 0, ...board.placement.die })
    .fill(palette.die)
    .stroke({ color: palette.dieEdge, pixelLine: true });
}

function byColour({ board, kindOf }: Picture): Map<string, typeof board.placement.modules> {
  return Map.groupBy(board.placement.modules, ({ id }) => colourOf(kindOf(id)));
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
}

export function drawWires(
  graphics: Graphics,
  { board, connections }: Picture,
  palette: Palette,
): void {
  for (const ends of connections) {
    const [from, to] = [ends.from, ends.to].map((id) => centreOf(lookup(board.terminals, id)));
    graphics.moveTo(from.xUm, from.yUm).lineTo(to.xUm, to.yUm);
  }
  graphics.stroke({
    color: palette.wire,
    alpha: Math.min(0.32, WIRE_INK / Math.sqrt(connections.length)),
    pixelLine: true,
  });
}

export function drawClusters(graphics: Graphics, root: Cluster, palette: Palette): void {
  const marginUm = Math.max(root.outline.widthUm, root.outline.heightUm) / 200;
  /** Returns the cluster's height in the tree; each level stands a little further out. */
  const draw = ({ outline: rect, children }: Cluster): number => {
    const level = 1 + Math.max(0, ...children.map(draw));
    outline(graphics, withHalo({ ...rect, id: '', locked: false, haloUm: level * marginUm }));
    graphics.stroke({
      color: level === 1 ? palette.text : palette.selection,
      alpha: 0.6,
      pixelLine: true,
    });
    return level;
  };
  root.children.forEach(draw);
}
