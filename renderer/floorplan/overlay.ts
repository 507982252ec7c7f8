// What is drawn in pixels, afresh in every frame: all that follows the pointer, the selection and the cursor.
import type { Graphics } from 'pixi.js';
import { roundLength, routeOf } from '../../core/io/drawing/drawing.ts';
import { islandsMadeOf, outlineOf } from '../../core/model/design/islands.ts';
import { pinId } from '../../core/model/design/netlist.ts';
import { type Rect, centreOf } from '../../core/model/physical/placement.ts';
import { type StepTiming, missesClock, needOf } from '../../core/model/results/analysis.ts';
import { arrowhead } from './bus-lanes.ts';
import { drawBuses } from './bus-overlay.ts';
import type { Pixel } from './camera.ts';
import { dieHandle, shapeHandle } from './gestures.ts';
import type { DragPicture, Frame } from './picture.ts';
import { flylinesOf, wirePx } from './wires.ts';

const GRID_PX = 60;
/** Past this many, trails and failing paths are a tangle rather than a help. */
const MOST_TRAILS = 40;
const MOST_PATHS = 12;
/** A module that slides less than this needs no line to show where it came from. */
const LEAST_TRAIL_PX = 24;
/** The thermogram has the path's own orange and red, so there it takes colours that the ramp lacks, on a dark casing. */
const OVER_HEAT = { critical: '#8dffb0', failing: '#ff9db0', casing: '#000c' };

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

  constructor(graphics: Graphics, frame: Frame) {
    this.graphics = graphics;
    this.frame = frame;
  }

  draw(): void {
    const { layers, activity, timing, buses, picture, drag } = this.frame;
    if (drag) this.drawDisplaced(drag);
    if (activity) this.drawActivity();
    this.drawFlylines();
    if (timing && layers.path) this.drawPaths();
    if (buses && layers.buses) drawBuses(this.graphics, this.frame, buses, picture.board.terminals);
    if (layers.pins) this.drawMarkedPin();
    this.drawHotSpot();
    this.drawSelection();
    if (drag) this.drawGhosts(drag);
    this.drawAids();
  }

  private placeOf(id: string): Rect {
    return (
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

  /** Outlines the modules that make way, with a line from where each was. */
  private drawDisplaced({ camera, displaced }: DragPicture): void {
    const { palette, marked, heat, picture } = this.frame;
    const others = displaced.filter(({ id }) => !marked.includes(id));
    // An island that makes way as one is seen to do so by its outline.
    const isByIslands =
      islandsMadeOf(
        picture.islands,
        others.map(({ id }) => id),
      ).length > 0;
    const yielding = isByIslands ? [] : others.slice(0, MOST_TRAILS);
    if (yielding.length === 0) return;
    for (const was of yielding) {
      this.box(this.placeOf(was.id));
      const [from, to] = [camera.toPixel(centreOf(was)), this.pixelOf(was.id)];
      if (Math.hypot(to.x - from.x, to.y - from.y) > LEAST_TRAIL_PX)
        this.line([from, to]).circle(from.x, from.y, 2);
    }
    this.graphics.stroke({ color: heat ? '#fff' : palette.text, alpha: 0.6, width: 1 });
  }

  /** What the pointer holds, which follows it at once. */
  private drawGhosts({ camera, refusal }: DragPicture): void {
    const { proposal, palette, heat, picture, marked } = this.frame;
    if (!proposal?.ghosts) return;
    const { ghosts } = proposal;
    const islands = islandsMadeOf(picture.islands, marked);
    const held =
      islands.length > 0 ? islands.map((island) => outlineOf(island, { modules: ghosts })) : ghosts;
    const color = refusal ? palette.violation : palette.selection;
    for (const ghost of held) this.graphics.rect(...camera.toBox(ghost));
    this.graphics.fill({ color, alpha: heat ? 0 : 0.14 }).stroke({ color, alpha: 0.8, width: 1 });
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
      this.line([a, b]);
      this.line(arrowhead(a, b, 0.5));
    }
    if (activity?.transfers.length) this.graphics.stroke({ color, width: 1.5 });
  }

  private drawFlylines(): void {
    const { palette } = this.frame;
    const wires = flylinesOf(this.frame);
    for (const [bits, same] of Map.groupBy(wires, (wire) => wire.bits)) {
      for (const { from, to } of same) this.line([this.pixelOf(from), this.pixelOf(to)]);
      this.graphics.stroke({ color: palette.selection, alpha: 0.7, width: wirePx(bits) });
    }
  }

  /** The critical path or the cursor's and, without a cursor, all that miss the clock. */
  private drawPaths(): void {
    const { timing, step, targetClockNs, limitClockNs, palette, heat } = this.frame;
    if (!timing) return;
    const fails = (path: StepTiming): boolean =>
      missesClock(needOf(path), targetClockNs, limitClockNs);
    const main = timing.timing[(step ?? timing.criticalStep) - 1];
    const failing =
      step === undefined ? timing.timing.filter((other) => other !== main && fails(other)) : [];
    for (const path of [...failing.slice(0, MOST_PATHS), main]) {
      const color = heat
        ? OVER_HEAT[fails(path) ? 'failing' : 'critical']
        : fails(path)
          ? palette.violation
          : palette.critical;
      const points = routeOf(path).map((id) => this.pixelOf(id));
      const width = path === main ? 2.5 : 1;
      if (heat)
        this.line(points).stroke({ color: OVER_HEAT.casing, width: width + 2.5, join: 'bevel' });
      this.line(points).stroke({ color, width, join: 'bevel' });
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
    if (!heat || heat.hotSpot.peakC <= heat.thermogram.ambientC) return;
    const { x, y } = camera.toPixel(heat.hotSpot);
    this.graphics
      .circle(x, y, 7)
      .stroke({ color: '#fff', width: 4 })
      .circle(x, y, 7)
      .stroke({ color: '#000', width: 2 });
  }

  private drawSelection(): void {
    const { marked, hovered, selected, palette, camera, editable, proposal, picture } = this.frame;
    if (hovered !== undefined && !proposal && picture.board.terminals.has(hovered))
      this.box(picture.hidden.get(hovered) ?? this.placeOf(hovered)).stroke({
        color: palette.text,
        alpha: 0.7,
        width: 1,
      });
    // A closed module that is marked whole is outlined as one.
    const markOf = (id: string): Rect => {
      const closed = picture.hidden.get(id);
      const isWhole = closed?.members.every((one) => marked.includes(one));
      return closed && isWhole ? closed : this.placeOf(id);
    };
    // Whole islands are marked by their own outlines.
    const outlined = islandsMadeOf(picture.islands, marked).length > 0 ? [] : marked;
    for (const rect of new Set(outlined.map(markOf))) this.box(rect);
    if (outlined.length > 0) this.graphics.stroke({ color: palette.selection, width: 2 });
    const handles = [
      shapeHandle(camera, proposal ? [] : selected),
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
    const guide = (this.frame.drag?.camera ?? camera).toPixel({
      xUm: guides.xUm ?? 0,
      yUm: guides.yUm ?? 0,
    });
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
