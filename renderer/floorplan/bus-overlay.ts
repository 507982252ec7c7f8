import type { Graphics } from 'pixi.js';
import { type LitSegment, tracksOf } from '../../core/model/bus-tracks.ts';
import { type BusPlan, PHASES, type Phase } from '../../core/model/bus.ts';
import type { Rect } from '../../core/model/placement.ts';
import type { Pixel } from './camera.ts';
import type { Frame } from './picture.ts';

export interface BusPicture {
  readonly plan: BusPlan;
  /** The cursor's transfers or, without a cursor, the selected value's whole route. */
  readonly lit: readonly LitSegment[];
  readonly hues: ReadonlyMap<string, number>;
  readonly traced: string | undefined;
}

const LANE_PX = 4;
const SWITCH_PX = 6;

/** Each bus as two lanes, the read phase above the write phase, with a switch between neighbouring segments. */
export function drawBuses(
  graphics: Graphics,
  { camera, palette }: Frame,
  { plan, lit, hues, traced }: BusPicture,
  places: ReadonlyMap<string, Rect>,
): void {
  const tracks = tracksOf(plan, places).map((track) => track.map((point) => camera.toPixel(point)));
  const end = (bus: number, edge: number, phase: Phase): Pixel => ({
    x: tracks[bus][edge].x,
    y: tracks[bus][edge].y + (phase === 'read' ? -LANE_PX : LANE_PX),
  });
  const gap = plan.style.segmented ? SWITCH_PX : 0;
  const segment = (bus: number, block: number, phase: Phase, isClosed: boolean): void => {
    const [from, to] = [end(bus, block, phase), end(bus, block + 1, phase)];
    graphics.moveTo(from.x + gap, from.y).lineTo(to.x - gap, to.y);
    if (block < plan.blocks.length - 1)
      graphics.lineTo(to.x + gap - (isClosed ? 0 : gap / 3), to.y - (isClosed ? 0 : gap * 0.8));
  };

  tracks.forEach((track, bus) => {
    if (track.length === 0) return;
    for (const phase of PHASES)
      plan.blocks.forEach((_, block) => segment(bus, block, phase, false));
    graphics.stroke({ color: palette.text, alpha: 0.55, width: 1.5 });
  });
  for (const { bus, block, phase, value, joinsNext } of lit) {
    if (tracks[bus].length === 0) continue;
    const [from, to] = [end(bus, block, phase), end(bus, block + 1, phase)];
    const color = { h: hues.get(value) ?? 0, s: 80, l: 52 };
    graphics
      .moveTo(from.x + gap, from.y)
      .lineTo(to.x + (joinsNext ? gap : -gap), to.y)
      .stroke({ color, width: 5, alpha: traced === undefined || traced === value ? 1 : 0.4 });
  }
}
