import { roundLength } from '../../core/io/drawing/drawing.ts';
import type { Point, Rect, Size } from '../../core/model/physical/placement.ts';
import type { Camera } from './camera.ts';

const REACH_PX = 6;
const GRID_PX = 12;

/** The grid follows the zoom, so that its squares stay a handy size. */
export function gridPitchUm(camera: Camera): number {
  return roundLength(GRID_PX / camera.scale);
}

export interface Snapped {
  readonly by: Point;
  /** The edges that were snapped to, for drawing. */
  readonly guides: Partial<Point>;
}

/** What a dragged rectangle can snap to. */
export class Snapper {
  private readonly edges: Record<keyof Point, number[]>;

  constructor(others: readonly Rect[], die: Size) {
    const all = [...others, { xUm: 0, yUm: 0, ...die }];
    this.edges = {
      xUm: all.flatMap(({ xUm, widthUm }) => [xUm, xUm + widthUm]),
      yUm: all.flatMap(({ yUm, heightUm }) => [yUm, yUm + heightUm]),
    };
  }

  /** Adjusts a move of `rect`: onto a nearby edge if there is one, and else `anchor` onto the grid. */
  snap(
    rect: Rect,
    anchor: Point,
    by: Point,
    camera: Camera,
    to: { edges: boolean; grid: boolean },
  ): Snapped {
    const guides: { xUm?: number; yUm?: number } = {};
    const along = (axis: keyof Point, lengthUm: number): number => {
      let nearestUm = REACH_PX / camera.scale;
      let snapped: number | undefined;
      for (const edge of to.edges ? this.edges[axis] : []) {
        for (const own of [rect[axis], rect[axis] + lengthUm]) {
          const gapUm = Math.abs(edge - own - by[axis]);
          if (gapUm < nearestUm) [nearestUm, snapped, guides[axis]] = [gapUm, edge - own, edge];
        }
      }
      const pitchUm = gridPitchUm(camera);
      return (
        snapped ??
        (to.grid
          ? Math.round((anchor[axis] + by[axis]) / pitchUm) * pitchUm - anchor[axis]
          : by[axis])
      );
    };
    return { by: { xUm: along('xUm', rect.widthUm), yUm: along('yUm', rect.heightUm) }, guides };
  }
}
