import type { Hardware } from '../../datapath/binding/hardware.ts';
import { pinId } from '../../model/design/netlist.ts';
import { terminalsOf } from '../../model/design/terminals.ts';
import { type Figures, muxFigures, registerFigures } from '../../model/library/figures.ts';
import {
  type Placement,
  type Point,
  type Rect,
  centreOf,
  nearestEdgePoint,
} from '../../model/physical/placement.ts';
import { greatest, range, remembered } from '../../model/util/collections.ts';
import { FixedLayout } from '../../physical/floorplan/fixed-layout.ts';
import { sized, speck } from '../../physical/floorplan/resize.ts';
import { extentOf, movedInto, nearestHole, roomOf } from '../../physical/floorplan/rooms.ts';
import { Solution } from './solution.ts';

/** An existing placement, on which solutions are timed without moving any module. */
export class PlacedModules {
  private readonly placement: Placement;
  private readonly terminals: Map<string, Rect>;
  private readonly figures: ReadonlyMap<string, Figures>;
  /** Where a new module would go, by what it is to be near. */
  private readonly holes = new Map<string, Rect>();

  constructor(placement: Placement, figures: ReadonlyMap<string, Figures>) {
    this.placement = placement;
    this.terminals = terminalsOf(placement);
    this.figures = figures;
  }

  /** `ids` are by site. */
  solution(hardware: Hardware, ids: ReadonlyMap<number, string>): Solution {
    const { sites, allocation } = hardware;
    const { behaviour, library, values } = allocation.graph;
    const { die } = this.placement;
    const width = greatest(values, (value) => (value.home === 'pin' ? 0 : value.width), 1);
    const middle = { xUm: die.widthUm / 2, yUm: die.heightUm / 2 };
    const homeOf = (site: number): Point => {
      const controller = this.terminals.get(ids.get(hardware.driverOf[site]) ?? '');
      return behaviour.partition && controller ? centreOf(controller) : middle;
    };
    const places: Rect[] = [];
    for (const site of range(sites.firstPin)) {
      const expected = (): Rect =>
        sites.isMux(site)
          ? this.holeNear(centreOf(places[sites.behindMux(site)]), muxFigures(library, 2, width))
          : this.holeNear(homeOf(site), registerFigures(library, width));
      places.push(this.terminals.get(ids.get(site) ?? '') ?? expected());
    }
    const edge = { ...nearestEdgePoint(middle.xUm, middle.yUm, die), widthUm: 0, heightUm: 0 };
    for (const { name } of [...behaviour.inputs, ...behaviour.outputs])
      places.push(this.terminals.get(pinId(name)) ?? edge);
    const present = range(sites.firstPin).map((site) => this.figures.get(ids.get(site) ?? ''));
    return new Solution(hardware, new FixedLayout(die, places, present), undefined);
  }

  private holeNear(centre: Point, figures: Figures): Rect {
    return remembered(this.holes, JSON.stringify([centre, figures.areaUm2]), () => {
      const { modules, die } = this.placement;
      const wish = sized(speck(''), centre, figures);
      const hole = nearestHole(roomOf(wish), modules.map(roomOf), extentOf(die), () => 0);
      return hole ? movedInto(wish, hole) : wish;
    });
  }
}
