import {
  type Placement,
  type Rect,
  type Size,
  enclosing,
  fixturesOf,
  movedBy,
  rectOnGrid,
  withHalo,
} from '../../model/physical/placement.ts';
import { pinsOnResizedDie } from './pins.ts';
import type { ShapeCurve } from './shape-curve.ts';

/** With no aspect ratio asked for, a die may be this much wider than high, or the reverse. */
const FREE_ASPECT = 1.5;
/** Trimming less than this share off the left or bottom is not worth changing the coordinates of locked modules. */
export const LEAST_SHIFT = 0.02;

export interface DieChoice extends Size {
  /** The point of the shape curve that the die is drawn around. */
  readonly point: number;
}

/** The smallest die of the wanted aspect ratio that holds a shape of the curve. */
export function chooseDie({ count, sizes }: ShapeCurve, aspect: number | undefined): DieChoice {
  const least = aspect ?? 1 / FREE_ASPECT;
  const most = aspect ?? FREE_ASPECT;
  const best = { point: 0, widthUm: Infinity, heightUm: Infinity };
  for (let point = 0; point < count; point++) {
    const widthUm = Math.max(sizes[2 * point], sizes[2 * point + 1] * least);
    const heightUm = Math.max(sizes[2 * point + 1], sizes[2 * point] / most);
    if (widthUm * heightUm >= best.widthUm * best.heightUm) continue;
    best.point = point;
    best.widthUm = widthUm;
    best.heightUm = heightUm;
  }
  return best;
}

/** The floorplan on a die with other edges. Coordinates count from the die's corner, so all shifts if that moves. */
export function onDie(placement: Placement, edges: Rect): Placement {
  const { modules, pins, keepOuts } = placement;
  const rect = rectOnGrid(edges);
  const { xUm, yUm, ...die } = rect;
  const shifted = <T extends Rect>(item: T): T =>
    xUm === 0 && yUm === 0 ? item : movedBy(item, { xUm: -xUm, yUm: -yUm });
  return {
    ...placement,
    die,
    modules: modules.map(shifted),
    pins: pinsOnResizedDie(pins, placement.die, rect),
    ...(keepOuts && { keepOuts: keepOuts.map(shifted) }),
  };
}

/** The smallest die around the modules. */
export function trimmedEdges(placement: Placement): Rect {
  const { xUm, yUm, widthUm, heightUm } = enclosing(placement.modules.map(withHalo));
  const least = fixturesOf(placement).length > 0 ? LEAST_SHIFT : 0;
  const left = xUm > least * placement.die.widthUm ? xUm : 0;
  const bottom = yUm > least * placement.die.heightUm ? yUm : 0;
  return {
    xUm: left,
    yUm: bottom,
    widthUm: widthUm + xUm - left,
    heightUm: heightUm + yUm - bottom,
  };
}
