// The lanes of the buses in pixels, for both their lines and their labels.
import { segmentPathsOf } from '../../core/io/drawing/bus-tracks.ts';
import { type BusPlan, type Phase } from '../../core/model/design/bus.ts';
import type { Rect } from '../../core/model/physical/placement.ts';
import { minOf, sum } from '../../core/model/util/collections.ts';
import type { Camera, Pixel } from './camera.ts';

/** How far a lane lies from the middle of its bus. */
export const LANE_PX = { least: 1.5, most: 5 };

export interface Lanes {
  readonly offsetPx: number;
  /** By bus that is used: each phase's segments, by block. */
  readonly buses: ReadonlyMap<number, Readonly<Record<Phase, readonly (readonly Pixel[])[]>>>;
}

/** The read phase runs above the write phase. They close up when the buses are near each other. */
export function lanesOf(plan: BusPlan, places: ReadonlyMap<string, Rect>, camera: Camera): Lanes {
  const used = [...segmentPathsOf(plan, places).entries()]
    .filter(([, paths]) => paths.length > 0)
    .map(([bus, paths]) => ({
      bus,
      paths: paths.map((path) => path.map((point) => camera.toPixel(point))),
    }));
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
