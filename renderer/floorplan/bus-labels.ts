import type { LitSegment } from '../../core/io/drawing/bus-tracks.ts';
import { PHASES } from '../../core/model/design/bus.ts';
import { greatest } from '../../core/model/util/collections.ts';
import { names } from '../state/names.svelte.ts';
import { textWidth } from '../ui/text-width.ts';
import { LANE_PX, type Lanes, lanesOf, lengthOf, litPath, partOf } from './bus-lanes.ts';
import type { BusPicture } from './bus-overlay.ts';
import type { Pixel } from './camera.ts';
import type { Frame } from './picture.ts';

const FONT_PX = 10;
const PHASE_FONT_PX = 9;
const HEIGHT_PX = 13;
const VALUE_LETTERS = 16;
/** Where along its transfer a value's name is tried, until it covers no other. */
const SPOTS = [0.5, 0.3, 0.7, 0.1, 0.9, 0, 1];

/** By its centre. */
interface Tag extends Pixel {
  readonly widthPx: number;
}

/** Names each bus beside the die, and each value on the segments that it holds. */
export function drawBusLabels(context: CanvasRenderingContext2D, frame: Frame): void {
  const { buses, layers, picture, camera } = frame;
  if (!buses || !layers.buses || !layers.labels) return;
  const lanes = lanesOf(buses.plan, picture.board.terminals, camera);
  context.save();
  context.textAlign = 'center';
  context.textBaseline = 'middle';
  context.lineWidth = 1;
  // Between islands a bus has no end at the die's edge; its links carry their own names.
  drawValues(
    context,
    frame,
    buses,
    lanes,
    buses.plan.links ? [] : drawBusNames(context, frame, lanes),
  );
  context.restore();
}

/** Left of the die and its pins' names, or at the edge of the view when those are out of sight. */
function drawBusNames(
  context: CanvasRenderingContext2D,
  { picture, camera, palette, layers }: Frame,
  { buses, offsetPx }: Lanes,
): Tag[] {
  const pins = layers.pins ? picture.board.placement.pins.filter(({ xUm }) => xUm === 0) : [];
  const fringePx = 12 + greatest(pins, ({ port }) => textWidth(port, PHASE_FONT_PX));
  const phasePx = offsetPx === LANE_PX.most ? textWidth('write', PHASE_FONT_PX) + 6 : 0;
  const dieLeft = camera.toPixel({ xUm: 0, yUm: 0 }).x;
  let floor = -Infinity;
  const starts = [...buses].flatMap(([bus, { read }]) => {
    const start = read.flat().find(({ x }) => x >= 0);
    return start ? [{ bus, x: start.x, y: start.y + offsetPx }] : [];
  });
  return starts
    .sort((a, b) => a.y - b.y)
    .map(({ bus, ...start }) => {
      const text = `bus ${bus}`;
      const namePx = textWidth(text, FONT_PX) + 8;
      const widthPx = namePx + phasePx;
      const left = Math.max(2, dieLeft - fringePx - widthPx);
      const heightPx = phasePx > 0 ? 4 * offsetPx : HEIGHT_PX;
      const y = Math.max(start.y, floor + heightPx / 2);
      floor = y + heightPx / 2;

      context.strokeStyle = palette.dieEdge;
      context.setLineDash([1, 3]);
      context.beginPath();
      context.moveTo(left + widthPx, y);
      context.lineTo(Math.max(left + widthPx, start.x), start.y);
      context.stroke();
      context.setLineDash([]);
      const tag = { x: left + widthPx / 2, y, widthPx };
      drawPlate(context, tag, heightPx, palette.die);
      write(context, text, { x: left + namePx / 2, y }, FONT_PX, palette.text);
      for (const [index, phase] of phasePx > 0 ? PHASES.entries() : []) {
        const at = {
          x: left + namePx + phasePx / 2 - 2,
          y: y + (2 * index - 1) * (offsetPx - 0.5),
        };
        write(context, phase, at, PHASE_FONT_PX, palette.faintText);
      }
      return tag;
    });
}

function drawValues(
  context: CanvasRenderingContext2D,
  { palette, width, picture, camera }: Frame,
  { lit, hues, traced }: BusPicture,
  lanes: Lanes,
  taken: Tag[],
): void {
  const isFree = (tag: Tag): boolean =>
    taken.every(
      ({ x, y, widthPx }) =>
        Math.abs(x - tag.x) >= (widthPx + tag.widthPx) / 2 || Math.abs(y - tag.y) >= HEIGHT_PX - 1,
    );
  const named = new Set<string>();
  for (const held of transfersIn(lit)) {
    const [{ bus, phase, value, block }] = held;
    const path = held.flatMap((segment) =>
      litPath(segment, lanes, picture.board.terminals, camera),
    );
    // A route may take the same segments in many steps.
    const key = [value, bus, phase, block, held.length].join();
    if (path.length === 0 || named.has(key)) continue;
    named.add(key);
    const text = names.brief(value, VALUE_LETTERS);
    const widthPx = textWidth(text, FONT_PX) + 8;
    const outwardPx = held[0].path
      ? 0
      : (phase === 'read' ? -1 : 1) * (HEIGHT_PX / 2 + 0.5 - lanes.offsetPx);
    const spots = SPOTS.flatMap(
      (share) => partOf(path, share * lengthOf(path), Infinity).at(0) ?? [],
    )
      .map(({ x, y }) => ({ x, y: y + outwardPx, widthPx }))
      .filter(isFree);
    const tag = spots.find(({ x }) => x > 0 && x < width);
    if (!tag) continue;
    taken.push(tag);
    const colour = `hsl(${hues.get(value) ?? 0} 80% 52%)`;
    context.globalAlpha = traced === undefined || traced === value ? 1 : 0.6;
    context.strokeStyle = colour;
    drawPlate(context, tag, HEIGHT_PX, `color-mix(in srgb, ${colour} 25%, ${palette.die})`);
    write(context, text, tag, FONT_PX, palette.text);
  }
}

/** The runs of joined segments. The shortest come first, as their names have the fewest places to go. */
function transfersIn(lit: readonly LitSegment[]): LitSegment[][] {
  const runs: LitSegment[][] = [];
  for (const [index, segment] of lit.entries()) {
    if (index === 0 || !lit[index - 1].joinsNext) runs.push([]);
    runs[runs.length - 1].push(segment);
  }
  return runs.sort((a, b) => a.length - b.length);
}

function drawPlate(
  context: CanvasRenderingContext2D,
  { x, y, widthPx }: Tag,
  heightPx: number,
  fill: string,
): void {
  context.fillStyle = fill;
  context.beginPath();
  context.roundRect(x - widthPx / 2, y - heightPx / 2, widthPx, heightPx, 3);
  context.fill();
  context.stroke();
}

function write(
  context: CanvasRenderingContext2D,
  text: string,
  { x, y }: Pixel,
  sizePx: number,
  colour: string,
): void {
  context.font = `500 ${sizePx}px 'Inter Variable', sans-serif`;
  context.fillStyle = colour;
  context.fillText(text, x, y + 0.5);
}
