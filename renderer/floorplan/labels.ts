// Text goes on a plain canvas above the scene, where it is sharp at every zoom.
import { fitLabel } from '../../core/io/drawing/drawing.ts';
import { inkOver, stepFromRing } from '../../core/io/drawing/heat-labels.ts';
import { ISLAND_KIND, colourOf } from '../../core/io/drawing/palette.ts';
import { type PlacedModule, centreOf } from '../../core/model/physical/placement.ts';
import { greatest } from '../../core/model/util/collections.ts';
import { formatLength } from '../../core/model/util/quantities.ts';
import { heldName, names } from '../state/names.svelte.ts';
import type { Work } from './activity.ts';
import type { Camera } from './camera.ts';
import type { Frame } from './picture.ts';

const FONT = "'Inter Variable', sans-serif";
/** Few sizes, since changing the font is the dear part of drawing text. */
const SIZES = [14, 12, 10, 9, 8];
const PIN_FONT = 9;
/** The usual width of a letter in a module's second line. */
const LETTER_PX = 6;
const LIST_PITCH_PX = 18;
const SMALLEST_LABELLED_PX = 11;
/** More names than this along the edge are a fringe that nobody reads. */
const MOST_PIN_LABELS = 100;
/** Edging doubles the cost of a label. */
const MOST_EDGED = 120;

interface Label {
  readonly text: string;
  readonly x: number;
  readonly y: number;
  readonly size: number;
  readonly upward?: boolean;
  readonly colour?: string;
  readonly align?: CanvasTextAlign;
  /** The colour behind it, with which it is edged so that lines do not strike through it. */
  readonly ground?: string;
}

export function drawLabels(context: CanvasRenderingContext2D, frame: Frame): void {
  const { picture, camera, width, height, layers, palette } = frame;
  const inSight = picture.board.touching(camera.between({ x: 0, y: 0 }, { x: width, y: height }));
  const smallestUm = SMALLEST_LABELLED_PX / camera.scale;
  const worthMarking = inSight.filter(
    ({ id, widthUm, heightUm, locked }) =>
      (locked || Math.min(widthUm, heightUm) >= smallestUm) && !picture.hidden.has(id),
  );
  const closed = picture.enclosures
    .filter(({ isClosed }) => isClosed)
    .map((enclosure) => ({ ...enclosure, haloUm: 0, locked: false }));
  const modules = [...worthMarking, ...closed];
  const labels = layers.labels
    ? [
        ...modules.flatMap((module) => clearOfRing(moduleLabels(module, frame), frame)),
        ...(layers.pins ? pinLabels(frame) : []),
      ]
    : [];

  context.textBaseline = 'middle';
  context.lineJoin = 'round';
  context.lineWidth = frame.heat ? 2.5 : 4;
  for (const [size, same] of Map.groupBy(labels, (label) => label.size)) {
    context.font = `500 ${size}px ${FONT}`;
    for (const { text, x, y, upward, ground, colour = palette.text, align = 'center' } of same) {
      const [across, down] = upward ? [-y, x] : [x, y];
      if (upward) context.rotate(-Math.PI / 2);
      context.textAlign = align;
      if (ground && labels.length <= MOST_EDGED) {
        context.strokeStyle = ground;
        context.strokeText(text, across, down);
      }
      context.fillStyle = colour;
      context.fillText(text, across, down);
      if (upward) context.rotate(Math.PI / 2);
    }
  }
  context.lineWidth = 1.5;
  for (const module of modules) if (module.locked) drawPadlock(context, module, frame);
}

/** The name and, where there is room, what the module does or holds in this step. */
function moduleLabels(
  module: PlacedModule,
  { picture, camera, activity, palette, heat }: Frame,
): Label[] {
  const room = { widthUm: module.widthUm * camera.scale, heightUm: module.heightUm * camera.scale };
  const text = picture.labelOf(module.id);
  if (picture.kindOf(module.id) === ISLAND_KIND) return listLabels(text.split(' '), module, camera);
  const fit = fitLabel(text.length, room, SIZES[0]);
  if (!fit) return [];
  const { x, y } = camera.toPixel(centreOf(module));
  const ink = heat && inkOver(heat.map, module);
  const ground =
    ink?.edge ??
    `color-mix(in srgb, ${colourOf(picture.kindOf(module.id))} ${100 * palette.fillAlpha + 4}%, ${palette.die})`;
  const name = {
    ground,
    colour: ink?.colour,
    text,
    x,
    y,
    size: SIZES.find((size) => size <= fit.size) ?? fit.size,
    upward: fit.upward,
  };
  const fits = (line: string): boolean => line.length * LETTER_PX <= room.widthUm;
  const held = activity?.values?.[module.id];
  const work = held
    ? [`${heldName(held)} = ${held.value}`, held.value].find(fits)
    : describeWork(activity?.working.get(module.id), room.widthUm);
  const detail =
    work ??
    heat?.describe(module) ??
    (room.widthUm > 190 && room.heightUm > 120
      ? `${formatLength(module.widthUm)} × ${formatLength(module.heightUm)}`
      : '');
  if (!detail || fit.upward || room.heightUm < 30 || !fits(detail)) return [name];
  return [
    { ...name, y: y - 7 },
    {
      text: detail,
      ground,
      x,
      y: y + 8,
      size: 10,
      colour: name.colour ?? (work ? palette.text : palette.faintText),
    },
  ];
}

/** In a replay, an island's name and units, one below the other. */
function listLabels(lines: readonly string[], module: PlacedModule, camera: Camera): Label[] {
  const { x, y } = camera.toPixel(centreOf(module));
  const pitch = Math.min(LIST_PITCH_PX, (module.heightUm * camera.scale) / lines.length);
  const room = { widthUm: module.widthUm * camera.scale, heightUm: pitch };
  const fit = fitLabel(
    greatest(lines, ({ length }) => length),
    room,
    SIZES[0],
  );
  if (!fit) return [];
  return lines.map((text, row) => ({
    text,
    x,
    y: y + pitch * (row - (lines.length - 1) / 2),
    size: fit.size,
  }));
}

/** A module's lines of text step aside together for the hot spot's ring. */
function clearOfRing(lines: Label[], { heat, camera }: Frame): Label[] {
  if (!heat || lines.length === 0) return lines;
  const ring = camera.toPixel(heat.hotSpot);
  const [first, last] = [lines[0], lines[lines.length - 1]];
  const [dx, dy] = [first.x - ring.x, (first.y + last.y) / 2 - ring.y];
  const label = {
    length: greatest(lines, ({ text, size }) => 0.6 * size * text.length),
    height: last.y - first.y + first.size,
  };
  return lines.map((line) =>
    line.upward
      ? { ...line, x: line.x + stepFromRing(dy, dx, label) }
      : { ...line, y: line.y + stepFromRing(dx, dy, label) },
  );
}

/** Outside the die, leaving out those that would run into the one before. */
function pinLabels({ picture, camera, palette, width, height }: Frame): Label[] {
  const { die } = picture.board.placement;
  const pins = picture.board.placement.pins.filter((pin) => {
    const { x, y } = camera.toPixel(pin);
    return x >= 0 && y >= 0 && x <= width && y <= height;
  });
  if (pins.length > MOST_PIN_LABELS) return [];
  const labels: Label[] = [];
  for (const pin of pins) {
    const { x, y } = camera.toPixel(pin);
    const upward = pin.yUm === 0 || pin.yUm === die.heightUm;
    const outward = (upward ? pin.yUm : pin.xUm) === 0 ? -1 : 1;
    const at = upward ? { x, y: y - 7 * outward } : { x: x + 7 * outward, y };
    if (labels.slice(-3).some((other) => Math.hypot(other.x - at.x, other.y - at.y) < PIN_FONT + 1))
      continue;
    labels.push({
      ...at,
      text: pin.port,
      size: PIN_FONT,
      upward,
      colour: palette.faintText,
      align: outward > 0 ? 'left' : 'right',
    });
  }
  return labels;
}

function describeWork(work: Work | undefined, widthPx: number): string | undefined {
  if (!work) return undefined;
  const lead = work.isLoad ? '← ' : '';
  const letters = Math.floor((widthPx / LETTER_PX - lead.length + 3) / work.ids.length) - 3;
  return lead + work.ids.map((id) => names.fitted(id, letters)).join(' | ');
}

function drawPadlock(
  context: CanvasRenderingContext2D,
  module: PlacedModule,
  { camera, palette, heat }: Frame,
): void {
  const [left, top] = camera.toBox(module);
  context.fillStyle = context.strokeStyle = heat ? inkOver(heat.map, module).colour : palette.text;
  context.fillRect(left + 3, top + 7, 8, 6);
  context.beginPath();
  context.arc(left + 7, top + 6.5, 2.5, Math.PI, 0);
  context.stroke();
}
