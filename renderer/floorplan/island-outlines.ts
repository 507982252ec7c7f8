import { islandsMadeOf } from '../../core/model/design/islands.ts';
import { tagOf } from './islands.ts';
import type { Frame } from './picture.ts';

/** Each island's outline and name, above the modules' names. */
export function drawIslands(context: CanvasRenderingContext2D, frame: Frame): void {
  const { picture, camera, palette, layers, marked, hovered, heat } = frame;
  const chosen = islandsMadeOf(picture.islands, marked);
  context.font = "600 11px 'Inter Variable', sans-serif";
  context.textAlign = 'center';
  context.textBaseline = 'middle';
  // Those that are chosen come last, so that a neighbour does not draw over the edge that they share.
  for (const island of new Set([
    ...picture.islands.filter((one) => !chosen.includes(one)),
    ...chosen,
  ])) {
    const isChosen = chosen.includes(island);
    const colour = isChosen
      ? palette.selection
      : island.id === hovered
        ? palette.text
        : palette.faintText;
    context.strokeStyle = heat && !isChosen ? '#fff' : colour;
    context.lineWidth = isChosen ? 2.5 : 1.5;
    context.strokeRect(...camera.toBox(island));
    if (!layers.labels) continue;
    const [left, top, width, height] = tagOf(island, camera);
    context.fillStyle = colour;
    context.fillRect(left, top, width, height);
    context.fillStyle = palette.die;
    context.fillText(island.label, left + width / 2, top + height / 2 + 0.5);
  }
}
