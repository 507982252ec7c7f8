// What is drawn in pixels, afresh in every frame: all that follows the pointer, the selection and the cursor.
import type { Graphics } from 'pixi.js';
import { needOf } from '../../core/model/analysis.ts';
import { roundLength, routeOf } from '../../core/model/drawing.ts';
import { pinId } from '../../core/model/netlist.ts';
import { colourOf } from '../../core/model/palette.ts';
import { type Rect, centreOf, intersection, withHalo } from '../../core/model/placement.ts';
import { terminalsOf } from '../../core/model/terminals.ts';
import { drawBuses } from './bus-overlay.ts';
import type { Pixel } from './camera.ts';
import { dieHandle, shapeHandle } from './gestures.ts';
import type { Frame } from './picture.ts';

const GRID_PX = 60;
/** Past this many, flylines and failing paths are a tangle rather than a help. */
const MOST_FLYLINES = 300;
const MOST_PATHS = 12;

export function drawGrid(graphics: Graphics, { camera, width, height, palette }: Frame): void {
  const pitch = roundLength(GRID_PX / camera.scale) * camera.scale;
  for (let x = camera.origin.x % pitch; x < width; x += pitch)
    graphics.moveTo(x, 0).lineTo(x, height);
  for (let y = camera.origin.y % pitch; y < height; y += pitch)
    graphics.moveTo(0, y).lineTo(width, y);
  graphics.stroke({ color: palette.dieEdge, alpha: 0.22, pixelLine: true });
}

export class Overlay {
  private readonly graphics: Graphics;
  private readonly frame: Frame;
  private readonly proposed: Map<string, Rect>;

  constructor(graphics: Graphics, frame: Frame) {
    this.graphics = graphics;
    this.frame = frame;
    this.proposed = terminalsOf({
      modules: frame.proposal?.modules ?? [],
      pins: frame.proposal?.pins ?? [],
    });
  }

  draw(): void {
    const { layers, activity, timing, buses, picture } = this.frame;
    this.drawMoving();
    if (activity) this.drawActivity();
    this.drawFlylines();
    if (timing && layers.path) this.drawPaths();
    if (buses && layers.buses)
      drawBuses(
        this.graphics,
        this.frame,
        buses,
        new Map([...picture.board.terminals, ...this.proposed]),
      );
    if (layers.pins) this.drawMarkedPin();
    this.drawHotSpot();
    this.drawSelection();
    this.drawAids();
  }

  private placeOf(id: string): Rect {
    return (
      this.proposed.get(id) ??
      this.frame.picture.board.terminals.get(id) ?? { xUm: 0, yUm: 0, widthUm: 0, heightUm: 0 }
    );
  }

  private pixelOf(id: string): Pixel {
    return this.frame.camera.toPixel(centreOf(this.placeOf(id)));
  }

  private box(rect: Rect): Graphics {
    return this.graphics.rect(...this.frame.camera.toBox(rect));
  }

  private line(points: readonly Pixel[]): Graphics {
    points.forEach(({ x, y }, index) =>
      index === 0 ? this.graphics.moveTo(x, y) : this.graphics.lineTo(x, y),
    );
    return this.graphics;
  }

  private drawMoving(): void {
    const { picture, palette, proposal, heat } = this.frame;
    const { board } = picture;
    const moving = proposal?.modules ?? [];
    // Over heat, the selection's outline alone shows what moves.
    const filled = heat ? [] : moving;
    for (const { id } of filled)
      this.box(board.terminals.get(id) ?? this.placeOf(id)).fill({
        color: palette.die,
        alpha: 0.8,
      });
    for (const module of filled) {
      const color = colourOf(picture.kindOf(module.id));
      this.box(withHalo(module)).fill({ color, alpha: 0.12 });
      this.box(module).fill({ color, alpha: palette.fillAlpha + 0.15 });
    }
    const overlaps = moving.map(withHalo).flatMap((room) =>
      board.touching(room).flatMap((other) => {
        const overlap = !this.proposed.has(other.id) && intersection(room, withHalo(other));
        return overlap ? [{ overlap, locked: other.locked }] : [];
      }),
    );
    for (const [locked, same] of Map.groupBy(overlaps, (one) => one.locked)) {
      for (const { overlap } of same) this.box(overlap);
      this.graphics.fill({ color: palette.violation, alpha: locked ? 0.6 : 0.28 });
    }
  }

  private drawActivity(): void {
    const { activity, palette, heat } = this.frame;
    const color = palette.active;
    // A tint over the thermogram would no longer match its legend.
    const alpha = heat ? 0 : 0.16;
    for (const id of activity?.working.keys() ?? [])
      this.box(this.placeOf(id)).fill({ color, alpha }).stroke({ color, width: 2 });
    for (const { from, to } of activity?.transfers ?? []) {
      const [a, b] = [this.pixelOf(from), this.pixelOf(to)];
      const angle = Math.atan2(b.y - a.y, b.x - a.x);
      const middle = { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
      const barb = (turn: number): Pixel => ({
        x: middle.x - 7 * Math.cos(angle + turn),
        y: middle.y - 7 * Math.sin(angle + turn),
      });
      this.line([a, b]);
      this.line([barb(0.5), middle, barb(-0.5)]);
    }
    if (activity?.transfers.length) this.graphics.stroke({ color, width: 1.5 });
  }

  private drawFlylines(): void {
    const { picture, marked, palette, activity } = this.frame;
    if (activity && this.proposed.size === 0) return;
    const own = new Set(marked);
    const wires =
      own.size > 0
        ? picture.connections.filter(({ from, to }) => own.has(from) || own.has(to))
        : [];
    for (const { from, to } of wires.slice(0, MOST_FLYLINES))
      this.line([this.pixelOf(from), this.pixelOf(to)]);
    if (wires.length > 0) this.graphics.stroke({ color: palette.selection, alpha: 0.75, width: 1 });
  }

  /** The critical path or the cursor's and, without a cursor, all that miss the clock. */
  private drawPaths(): void {
    const { timing, step, targetClockNs, palette } = this.frame;
    if (!timing) return;
    const main = timing.timing[(step ?? timing.criticalStep) - 1];
    const failing =
      step === undefined
        ? timing.timing.filter((other) => other !== main && needOf(other) > targetClockNs)
        : [];
    for (const path of [...failing.slice(0, MOST_PATHS), main]) {
      const color = needOf(path) > targetClockNs ? palette.violation : palette.critical;
      const points = routeOf(path).map((id) => this.pixelOf(id));
      this.line(points).stroke({ color, width: path === main ? 2.5 : 1, join: 'bevel' });
      if (path === main) this.graphics.circle(points[0].x, points[0].y, 3.5).fill(color);
    }
  }

  private drawMarkedPin(): void {
    const { picture, palette, marked } = this.frame;
    const pin =
      marked.length === 1 &&
      picture.board.placement.pins.find(({ port }) => pinId(port) === marked[0]);
    if (!pin) return;
    const { x, y } = this.pixelOf(marked[0]);
    this.graphics.rect(x - 4.5, y - 4.5, 9, 9).fill(palette.selection);
  }

  private drawHotSpot(): void {
    const { heat, camera } = this.frame;
    if (!heat) return;
    const { x, y } = camera.toPixel(heat.hotSpot);
    this.graphics
      .circle(x, y, 7)
      .stroke({ color: '#fff', width: 4 })
      .circle(x, y, 7)
      .stroke({ color: '#000', width: 2 });
  }

  private drawSelection(): void {
    const { marked, hovered, selected, palette, camera, editable, proposal, picture } = this.frame;
    if (hovered !== undefined && !proposal)
      this.box(picture.hidden.get(hovered) ?? this.placeOf(hovered)).stroke({
        color: palette.text,
        alpha: 0.7,
        width: 1,
      });
    // A closed module that is marked whole is outlined as one.
    const outlineOf = (id: string): Rect => {
      const closed = picture.hidden.get(id);
      const isWhole =
        !this.proposed.has(id) && closed?.members.every((one) => marked.includes(one));
      return closed && isWhole ? closed : this.placeOf(id);
    };
    for (const rect of new Set(marked.map(outlineOf))) this.box(rect);
    if (marked.length > 0) this.graphics.stroke({ color: palette.selection, width: 2 });
    const handles = [
      shapeHandle(camera, proposal?.modules ?? selected),
      dieHandle(camera, proposal?.die ?? picture.board.placement.die),
    ];
    for (const [index, handle] of handles.entries()) {
      if (!handle || !editable) continue;
      this.graphics
        .circle(handle.x, handle.y, 4)
        .fill(palette.die)
        .stroke({ color: index === 0 ? palette.selection : palette.dieEdge, width: 1.5 });
    }
  }

  private drawAids(): void {
    const { proposal = {}, camera, palette, width, height } = this.frame;
    const { guides = {}, box, die, ruler } = proposal;
    const guide = camera.toPixel({ xUm: guides.xUm ?? 0, yUm: guides.yUm ?? 0 });
    const thin = { color: palette.selection, alpha: 0.6, width: 1 };
    if (guides.xUm !== undefined)
      this.line([
        { x: guide.x, y: 0 },
        { x: guide.x, y: height },
      ]).stroke(thin);
    if (guides.yUm !== undefined)
      this.line([
        { x: 0, y: guide.y },
        { x: width, y: guide.y },
      ]).stroke(thin);
    if (box) this.box(box).fill({ color: palette.selection, alpha: 0.1 }).stroke(thin);
    if (die) this.box({ xUm: 0, yUm: 0, ...die }).stroke({ color: palette.selection, width: 2 });
    if (!ruler) return;
    const [from, to] = ruler.map((end) => camera.toPixel(end));
    this.line([from, { x: to.x, y: from.y }, to]).stroke({
      color: palette.text,
      alpha: 0.5,
      width: 1,
    });
    this.line([from, to]).stroke({ color: palette.text, width: 1.5 });
    for (const { x, y } of [from, to]) this.graphics.circle(x, y, 3).fill(palette.text);
  }
}
