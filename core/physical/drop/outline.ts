import {
  type Placement,
  type Point,
  type Rect,
  inGridUnits,
  obstaclesOf,
} from '../../model/physical/placement.ts';
import type { Constraints } from '../../model/settings/settings.ts';
import { LEAST_SHIFT } from '../floorplan/die.ts';
import {
  type Pair,
  type Room,
  around,
  covering,
  extentOf,
  farSide,
  rectOfRoom,
  roomOf,
  slice,
} from '../floorplan/rooms.ts';
import { type Axis, AXES } from '../floorplan/shape-curve.ts';
import { type ByAxis, type DropProblem, type AxisSpan, lengthOf, middleOf } from './problem.ts';
import { TUNING } from './tuning.ts';

export interface DieRules
  extends Pick<Constraints, 'maxAreaUm2' | 'aspect'>, Pick<DropProblem, 'isExact'> {
  /** The die is enlarged only if the pointer, too, has left it. */
  readonly pointer?: Point;
}

const byAxis = <T>(of: (axis: Axis) => T): ByAxis<T> => [of(0), of(1)];

/** The die during a drop: how far it may grow, at what cost, and where its edges end up. */
export class DieOutline {
  readonly side: number;
  readonly frame: ByAxis<AxisSpan>;
  readonly walls: ByAxis<AxisSpan>;
  readonly leastAreaCost: number;
  /** The parts of the keep-outs that lie in the frame, without overlaps. */
  readonly obstacles: readonly Room[];
  private readonly placement: Placement;
  private readonly isExact: boolean;
  private readonly die: Pair;
  private readonly aspect: number | undefined;
  private readonly frameArea: number;
  private readonly mostArea: number;
  private readonly hasLocks: boolean;

  /** `held` is the bounding box of the dragged modules at their targets. */
  constructor(placement: Placement, held: Room, rules: DieRules) {
    const { pointer, isExact, aspect, maxAreaUm2 = Infinity } = rules;
    const die = (this.die = extentOf(placement.die));
    const dieArea = die[0] * die[1];
    const limit = placement.dieLocked
      ? dieArea
      : Math.max(dieArea, maxAreaUm2 * inGridUnits(1) ** 2);
    const keepOuts = obstaclesOf(placement).map(roomOf);
    this.placement = placement;
    this.isExact = isExact;
    this.aspect = placement.dieLocked ? undefined : aspect;
    this.side = Math.sqrt(dieArea);
    this.hasLocks = keepOuts.length > 0 || placement.modules.some(({ locked }) => locked);

    const frame = (this.frame = this.pulledWithin(limit, held, pointer));
    this.frameArea = this.areaAround(lengthOf(frame[0]), lengthOf(frame[1]));
    this.mostArea = Math.max(
      this.frameArea,
      Math.min(limit, isExact ? Infinity : this.frameArea + TUNING.mostGrowth * dieArea),
    );
    this.leastAreaCost = this.aspect
      ? 0
      : (TUNING.growth + (this.mostArea === this.frameArea ? TUNING.overflow : 0)) / dieArea;
    this.obstacles = keepOuts
      .flatMap((room) => slice(room, 0, frame[0].low, frame[0].high))
      .flatMap((room) => slice(room, 1, frame[1].low, frame[1].high))
      .reduce<Room[]>(
        (apart, room) => [...apart.flatMap((other) => around(other, room)), room],
        [],
      );
    this.walls = byAxis((axis) => {
      const { low, high } = frame[axis];
      // Growing to the left or downward would change the coordinates of what is locked.
      const holdsCorner =
        placement.dieLocked ||
        (this.hasLocks && !isExact) ||
        keepOuts.some(({ at }) => at[axis] < low);
      return {
        low: holdsCorner ? low : -Infinity,
        high: keepOuts.some((room) => farSide(room, axis) > high) ? high : Infinity,
      };
    });
  }

  readonly growthCost = (width: number, height: number): number => {
    const area = this.areaAround(width, height);
    const overflow = Math.max(0, area - this.mostArea);
    return (TUNING.growth * (area - this.frameArea) + TUNING.overflow * overflow) / this.side ** 2;
  };

  readonly mayGrowTo = (width: number, height: number): boolean =>
    this.areaAround(width, height) <= this.mostArea;

  /** The die around the settled rooms. An edge that the modules reached follows them; one that stood clear stays. */
  edgesAround(settled: readonly Room[]): Rect {
    const { placement, die, aspect } = this;
    const [was, now] = [covering(placement.modules.map(roomOf)), covering(settled)];
    const spans = byAxis((axis): AxisSpan => {
      if (placement.dieLocked) return { low: 0, high: die[axis] };
      const margin = TUNING.sliver * die[axis];
      const [low, high] = [now.at[axis], farSide(now, axis)];
      const lowFollows =
        was.at[axis] <= margin && (!this.hasLocks || low > LEAST_SHIFT * die[axis]);
      const highFollows = aspect !== undefined || farSide(was, axis) >= die[axis] - margin;
      return {
        low: lowFollows ? low : Math.min(low, 0),
        high: highFollows ? high : Math.max(high, die[axis]),
      };
    });
    const [width, height] = spans.map(lengthOf);
    const size: Pair = aspect
      ? [Math.max(width, Math.round(height * aspect)), Math.max(height, Math.round(width / aspect))]
      : [width, height];
    return rectOfRoom({ at: [spans[0].low, spans[1].low], size });
  }

  private areaAround(width: number, height: number): number {
    const { aspect } = this;
    return aspect ? Math.max(width ** 2 / aspect, height ** 2 * aspect) : width * height;
  }

  /** The die, stretched toward modules that are held outside it, as far as an area allows. */
  private pulledWithin(area: number, held: Room, pointer: Point | undefined): ByAxis<AxisSpan> {
    const { die } = this;
    const grip = pointer && [inGridUnits(pointer.xUm), inGridUnits(pointer.yUm)];
    const isOutside = (point: readonly number[]): boolean =>
      AXES.some((axis) => point[axis] < 0 || point[axis] > die[axis]);
    const middle = AXES.map((axis) => middleOf(held, axis));
    const isPulled = this.isExact || (isOutside(middle) && isOutside(grip ?? middle));
    const stretched = (share: number): ByAxis<AxisSpan> =>
      byAxis((axis) => {
        // Modules that are half out need room to come to rest wholly outside.
        const length = this.isExact ? 0 : held.size[axis];
        const low = Math.min(0, held.at[axis], middle[axis] < 0 ? -length : 0);
        const high = Math.max(
          0,
          farSide(held, axis) - die[axis],
          middle[axis] > die[axis] ? length : 0,
        );
        return { low: 0 + Math.round(share * low), high: die[axis] + Math.round(share * high) };
      });
    const fits = (share: number): boolean => {
      const [across, up] = stretched(share);
      return this.areaAround(lengthOf(across), lengthOf(up)) <= area;
    };
    if (!isPulled) return stretched(0);
    if (fits(1)) return stretched(1);
    let share = 0;
    for (let step = 0.5; step > 1e-4; step /= 2) if (fits(share + step)) share += step;
    return stretched(share);
  }
}
