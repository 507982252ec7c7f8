import Flatbush from 'flatbush';
import { terminalsOf } from '../../core/model/design/terminals.ts';
import type { PlacedModule, Placement, Point, Rect } from '../../core/model/physical/placement.ts';
import { intersection, withHalo } from '../../core/model/physical/placement.ts';

/** Touching is not overlapping. */
const SLACK_UM = 1e-4;

/** A floorplan with a spatial index, for picking, snapping and finding overlaps. */
export class Board {
  readonly placement: Placement;
  readonly terminals: ReadonlyMap<string, Rect>;
  private readonly index: Flatbush;

  constructor(placement: Placement) {
    this.placement = placement;
    this.terminals = terminalsOf(placement);
    this.index = new Flatbush(placement.modules.length);
    for (const { xUm, yUm, widthUm, heightUm } of placement.modules.map(withHalo)) {
      this.index.add(
        xUm + SLACK_UM,
        yUm + SLACK_UM,
        xUm + widthUm - SLACK_UM,
        yUm + heightUm - SLACK_UM,
      );
    }
    this.index.finish();
  }

  /** The modules whose halos reach into a rectangle. */
  touching({ xUm, yUm, widthUm, heightUm }: Rect): PlacedModule[] {
    return this.index
      .search(xUm, yUm, xUm + widthUm, yUm + heightUm)
      .map((found) => this.placement.modules[found]);
  }

  /** The modules whose bodies do. */
  under(rect: Rect): PlacedModule[] {
    return this.touching(rect).filter((module) => intersection(module, rect));
  }

  /** The module at a point, or within `reachUm` of it. */
  at({ xUm, yUm }: Point, reachUm: number): PlacedModule | undefined {
    return this.under({
      xUm: xUm - reachUm,
      yUm: yUm - reachUm,
      widthUm: 2 * reachUm,
      heightUm: 2 * reachUm,
    }).at(0);
  }
}
