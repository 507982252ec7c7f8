// Text that explains a gesture or a selection, in small boxes above all else.
import { centreOf, enclosing } from '../../core/model/physical/placement.ts';
import { greatest, leastBy, lookup, minOf } from '../../core/model/util/collections.ts';
import { formatLength } from '../../core/model/util/quantities.ts';
import { showKeys } from '../actions/keys.ts';
import type { Pixel } from './camera.ts';
import type { Frame } from './picture.ts';
import { flylinesOf } from './wires.ts';

const FONT = "'Inter Variable', sans-serif";
/** A module that settles farther than this from the pointer gets the hint on how to insist. */
const MISS_PX = 12;
const LINE_PX = 16;
const MOST_WIDTHS = 24;
const WIDTH_ROOM_PX = 22;

export function drawCaptions(context: CanvasRenderingContext2D, frame: Frame): void {
  context.textBaseline = 'middle';
  if (frame.layers.labels && !frame.drag && !frame.heat) drawWireWidths(context, frame);
  for (const caption of [measurementOf(frame) ?? adviceOf(frame), pricesOf(frame)])
    if (caption) drawCaption(context, frame, caption);
}

function drawCaption(context: CanvasRenderingContext2D, frame: Frame, caption: Caption): void {
  const { palette, width, height, drag } = frame;
  const lines = caption.text.split('\n');
  const tall = 6 + LINE_PX * lines.length;
  context.font = `500 12px ${FONT}`;
  context.textAlign = 'left';
  const length = greatest(lines, (line) => context.measureText(line).width) + 14;
  const left = Math.max(4, Math.min(caption.x, width - length - 4));
  const top = Math.max(4, Math.min(caption.y, height - tall - 4));
  context.fillStyle = drag?.refusal ? palette.violation : palette.text;
  context.beginPath();
  context.roundRect(left, top, length, tall, 5);
  context.fill();
  context.fillStyle = palette.die;
  for (const [row, line] of lines.entries())
    context.fillText(line, left + 7, top + 11.5 + LINE_PX * row);
}

type Caption = Pixel & { readonly text: string };

function measurementOf({ proposal, camera, drag }: Frame): Caption | undefined {
  const { die, ruler } = proposal ?? {};
  const end = ruler?.[1] ?? (die && { xUm: die.widthUm, yUm: die.heightUm });
  if (!end) return undefined;
  const dx = Math.abs(end.xUm - (ruler?.[0].xUm ?? 0));
  const dy = Math.abs(end.yUm - (ruler?.[0].yUm ?? 0));
  const text = ruler
    ? `${formatLength(Math.hypot(dx, dy))} straight, ${formatLength(dx + dy)} Manhattan`
    : `${formatLength(dx)} × ${formatLength(dy)}${drag?.refusal ? ' is too small' : ''}`;
  const { x, y } = camera.toPixel(end);
  return { text, x: x + 18, y: y - 30 };
}

/** Above the islands that are held, or below them at the top of the view. */
function pricesOf({ proposal, drag }: Frame): Caption | undefined {
  if (!drag?.prices.length || !proposal?.ghosts) return undefined;
  const [x, top, , height] = drag.camera.toBox(enclosing(proposal.ghosts));
  const above = top - 16 - LINE_PX * drag.prices.length;
  return { text: drag.prices.join('\n'), x, y: above > 0 ? above : top + height + 10 };
}

/** Why a drop would be refused, or how to get a module to the very place. It keeps to the canvas's corner. */
function adviceOf({ proposal, drag, picture, camera, height }: Frame): Caption | undefined {
  if (!drag || !proposal?.ghosts || !proposal.edit) return undefined;
  const { ghosts, edit } = proposal;
  const insist =
    edit.kind === 'drop' && !edit.exact
      ? `Hold ${showKeys('Alt+').replace('+', '')} for exactly here`
      : '';
  const at = { x: 0, y: height };
  if (drag.refusal) return { ...at, text: [drag.refusal, insist].filter(Boolean).join('. ') };
  const wished = drag.camera.toPixel(centreOf(enclosing(ghosts)));
  const settled = camera.toPixel(
    centreOf(enclosing(ghosts.map((one) => picture.board.terminals.get(one.id) ?? one))),
  );
  const misses = Math.hypot(wished.x - settled.x, wished.y - settled.y) > MISS_PX;
  return misses && insist ? { ...at, text: insist } : undefined;
}

/** The bits of each selected wire, where it is clear of the names at its ends and of the other numbers. */
function drawWireWidths(context: CanvasRenderingContext2D, frame: Frame): void {
  const { picture, camera, palette } = frame;
  const wires = flylinesOf(frame);
  if (wires.length > MOST_WIDTHS) return;
  const pixelOf = (id: string): Pixel =>
    camera.toPixel(centreOf(lookup(picture.board.terminals, id)));
  const taken = wires.flatMap(({ from, to }) => [pixelOf(from), pixelOf(to)]);
  const clearance = ({ x, y }: Pixel): number =>
    Math.min(WIDTH_ROOM_PX, minOf(taken.map((other) => Math.hypot(other.x - x, other.y - y))));
  context.font = `600 9px ${FONT}`;
  context.textAlign = 'center';
  for (const { from, to, bits } of wires) {
    const [a, b] = [pixelOf(from), pixelOf(to)];
    const along = (share: number): Pixel => ({
      x: a.x + share * (b.x - a.x),
      y: a.y + share * (b.y - a.y),
    });
    const spot = leastBy([0.5, 0.35, 0.65, 0.2, 0.8].map(along), (one) => -clearance(one));
    if (clearance(spot) < WIDTH_ROOM_PX) continue;
    taken.push(spot);
    const length = context.measureText(String(bits)).width + 7;
    context.fillStyle = palette.selection;
    context.beginPath();
    context.roundRect(spot.x - length / 2, spot.y - 6, length, 12, 6);
    context.fill();
    context.fillStyle = palette.die;
    context.fillText(String(bits), spot.x, spot.y + 0.5);
  }
}
