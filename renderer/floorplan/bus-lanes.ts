// The lanes of the buses in pixels, for both their lines and their labels.
import { type LitSegment, segmentPathsOf } from '../../core/io/drawing/bus-tracks.ts';
import type { Phase, TransferPlan } from '../../core/model/design/bus.ts';
import { type Rect, centreOf } from '../../core/model/physical/placement.ts';
import { lookup, minOf, sum } from '../../core/model/util/collections.ts';
import type { Camera, Pixel } from './camera.ts';

/** How far a lane lies from the middle of its bus. */
export const LANE_PX = { least: 1.5, most: 5 };

export interface Lanes {
  readonly offsetPx: number;
  /** By bus that is used: each phase's segments, by block. */
  readonly buses: ReadonlyMap<number, Readonly<Record<Phase, readonly (readonly Pixel[])[]>>>;
}

/** The read phase runs above the write phase. They close up when the buses are near each other. */
export function lanesOf(
  plan: TransferPlan,
  places: ReadonlyMap<string, Rect>,
  camera: Camera,
): Lanes {
  const used = [...segmentPathsOf(plan, places).entries()]
    .filter(([, paths]) => paths.length > 0)
    .map(([bus, paths]) => ({
      bus,
      paths: paths.map((path) => path.map((point) => camera.toPixel(point))),
    }));
  // Between islands there is one phase, and so one lane.
  if (plan.links)
    return {
      offsetPx: 0,
      buses: new Map(used.map(({ bus, paths }) => [bus, { read: [], write: paths }])),
    };
  const heights = used
    .map(({ paths }) => sum(paths, ([{ y }]) => y) / paths.length)
    .sort((a, b) => a - b);
  const pitchPx = minOf(heights.slice(1).map((y, index) => y - heights[index]));
  const offsetPx = Math.min(LANE_PX.most, Math.max(LANE_PX.least, pitchPx / 4));
  return {
    offsetPx,
    buses: new Map(
      used.map(({ bus, paths }) => [
        bus,
        {
          read: paths.map((path) => beside(path, -offsetPx)),
          write: paths.map((path) => beside(path, offsetPx)),
        },
      ]),
    ),
  };
}

/** The pixels along which a segment is lit. */
export function litPath(
  { bus, phase, block, path }: LitSegment,
  { buses }: Lanes,
  places: ReadonlyMap<string, Rect>,
  camera: Camera,
): readonly Pixel[] {
  return (
    path?.map((id) => camera.toPixel(centreOf(lookup(places, id)))) ??
    buses.get(bus)?.[phase][block] ??
    []
  );
}

/** Two barbs and their tip, which lies at a share of the way from one point to another. */
export function arrowhead(from: Pixel, to: Pixel, share: number): Pixel[] {
  const angle = Math.atan2(to.y - from.y, to.x - from.x);
  const tip = { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
  const barb = (turn: number): Pixel => ({
    x: tip.x - 7 * Math.cos(angle + turn),
    y: tip.y - 7 * Math.sin(angle + turn),
  });
  return [barb(0.5), tip, barb(-0.5)];
}

/** A parallel path. It also moves sideways where it is steep, so that two lanes never merge. */
function beside(path: readonly Pixel[], downPx: number): Pixel[] {
  const sine = (from: Pixel, to: Pixel): number =>
    (to.y - from.y) / (Math.hypot(to.x - from.x, to.y - from.y) || 1);
  return path.map((point, index) => {
    const [before, after] = [path[Math.max(0, index - 1)], path.at(index + 1) ?? point];
    const slope = sine(before, point) + sine(point, after);
    return { x: point.x - downPx * slope, y: point.y + downPx };
  });
}

export function lengthOf(path: readonly Pixel[]): number {
  return sum(path.slice(1).entries(), ([index, { x, y }]) =>
    Math.hypot(x - path[index].x, y - path[index].y),
  );
}

/** The part of a path between two distances from its start. */
export function partOf(path: readonly Pixel[], fromPx: number, toPx: number): Pixel[] {
  const part: Pixel[] = [];
  let passedPx = 0;
  for (const [index, end] of path.slice(1).entries()) {
    const start = path[index];
    const legPx = lengthOf([start, end]);
    const at = (distancePx: number): Pixel => {
      const share = Math.min(1, (distancePx - passedPx) / (legPx || 1));
      return { x: start.x + share * (end.x - start.x), y: start.y + share * (end.y - start.y) };
    };
    if (part.length === 0 && fromPx <= passedPx + legPx) part.push(at(fromPx));
    if (part.length > 0 && passedPx <= toPx) part.push(at(toPx));
    passedPx += legPx;
  }
  return part;
}
