import type { Graphics } from 'pixi.js';
import type { LitSegment } from '../../core/io/drawing/bus-tracks.ts';
import { PHASES, type TransferPlan } from '../../core/model/design/bus.ts';
import type { Rect } from '../../core/model/physical/placement.ts';
import { arrowhead, lanesOf, lengthOf, litPath, partOf } from './bus-lanes.ts';
import type { Pixel } from './camera.ts';
import type { Frame } from './picture.ts';

export interface BusPicture {
  readonly plan: TransferPlan;
  /** The cursor's transfers or, without a cursor, the selected value's whole route. */
  readonly lit: readonly LitSegment[];
  readonly hues: ReadonlyMap<string, number>;
  readonly traced: string | undefined;
}

/** Half the gap that an open switch leaves between two segments. */
const GAP_PX = 3;

/** Each bus as two lanes through its switches. Neighbouring segments are joined only while a transfer holds both. */
export function drawBuses(
  graphics: Graphics,
  { camera, palette, heat, marked }: Frame,
  { plan, lit, hues, traced }: BusPicture,
  places: ReadonlyMap<string, Rect>,
): void {
  const lanes = lanesOf(plan, places, camera);
  const { buses, offsetPx } = lanes;
  const trace = (path: readonly Pixel[], isOpenBefore: boolean, isOpenAfter: boolean): void => {
    const lengthPx = lengthOf(path);
    const gapPx = plan.style.segmented && !plan.links ? Math.min(GAP_PX, lengthPx / 4) : 0;
    partOf(path, isOpenBefore ? gapPx : 0, lengthPx - (isOpenAfter ? gapPx : 0)).forEach(
      ({ x, y }, index) => (index === 0 ? graphics.moveTo(x, y) : graphics.lineTo(x, y)),
    );
  };
  const traceAll = (): Graphics => {
    for (const own of buses.values())
      for (const path of PHASES.flatMap((phase) => own[phase])) trace(path, true, true);
    return graphics;
  };

  // Links cross each other, so they recede behind whatever else is shown.
  const recedes = plan.links && lit.length + marked.length > 0;
  const idleAlpha = recedes ? 0.1 : plan.isPointToPoint ? 0.22 : 0.55;
  // A thermogram has every brightness, so the lanes get a ground of their own.
  const isOverHeat = heat && !plan.isPointToPoint;
  if (isOverHeat) traceAll().stroke({ color: palette.die, alpha: 0.8, width: 3.5, join: 'round' });
  traceAll().stroke({
    color: palette.text,
    alpha: isOverHeat ? 0.9 : idleAlpha,
    width: 1.5,
    join: 'round',
  });
  const width = Math.max(2.5, offsetPx);
  for (const [index, segment] of lit.entries()) {
    const { value, joinsNext } = segment;
    const path = litPath(segment, lanes, places, camera);
    if (path.length < 2) continue;
    const isJoined = index > 0 && lit[index - 1].joinsNext;
    const alpha = traced === undefined || traced === value ? 1 : 0.4;
    const color = { h: hues.get(value) ?? 0, s: 80, l: 52 };
    for (const pen of [
      { color: palette.die, width: width + 2 },
      { color, width },
    ]) {
      trace(path, !isJoined, !joinsNext);
      if (segment.path)
        trace(arrowhead(path[path.length - 2], path[path.length - 1], 0.85), false, false);
      graphics.stroke({ ...pen, alpha, join: 'round' });
    }
  }
}
