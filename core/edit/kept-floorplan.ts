import { FixedLayout } from '../floorplan/fixed-layout.ts';
import { legalise } from '../floorplan/legalise.ts';
import { extentOf, movedInto, nearestHole, roomOf } from '../floorplan/rooms.ts';
import { bodyShapes, haloOf } from '../floorplan/shape-curve.ts';
import { Draft } from '../improve/draft.ts';
import type { Hardware } from '../improve/hardware.ts';
import { type Figures, muxFigures, netlistFigures, registerFigures } from '../library/figures.ts';
import { greatest, indexBy, leastBy, lookup, range } from '../model/collections.ts';
import type { Design } from '../model/design.ts';
import { pinId } from '../model/netlist.ts';
import {
  type PlacedModule,
  type Point,
  type Rect,
  centreOf,
  centredOn,
  clearOfOrigin,
} from '../model/placement.ts';
import { Assembly } from '../synthesis/assemble.ts';
import { terminalsOf } from '../model/terminals.ts';
import type { Reopened } from './reopened.ts';

/** A design's floorplan, as the ground for other schedules and bindings. */
export class KeptFloorplan {
  private readonly reopened: Reopened;
  private readonly terminals: Map<string, Rect>;
  private readonly figures: Map<string, Figures>;
  /** Where a new module would go, by what it is to be near. */
  private readonly holes = new Map<string, Rect>();

  constructor(reopened: Reopened) {
    const { placement, netlist, library } = reopened.design;
    this.reopened = reopened;
    this.terminals = terminalsOf(placement);
    this.figures = netlistFigures(netlist, library);
  }

  draft(hardware: Hardware): Draft {
    const { behaviour, library, placement, netlist } = this.reopened.design;
    const { sites } = hardware;
    const ids = this.reopened.idsAt(sites);
    const width = greatest(netlist.datapath, (module) => module.width, 1);
    const middle = { xUm: placement.die.widthUm / 2, yUm: placement.die.heightUm / 2 };
    const places: Rect[] = [];
    for (const site of range(sites.firstPin)) {
      const expected = (): Rect =>
        sites.isMux(site)
          ? this.holeNear(
              centreOf(places[sites.owner(site - sites.mux(0))]),
              muxFigures(library, 2, width),
            )
          : this.holeNear(middle, registerFigures(library, width));
      places.push(this.terminals.get(ids.get(site) ?? '') ?? expected());
    }
    for (const { name } of [...behaviour.inputs, ...behaviour.outputs])
      places.push(lookup(this.terminals, pinId(name)));
    const present = range(sites.firstPin).map((site) => this.figures.get(ids.get(site) ?? ''));
    return new Draft(hardware, new FixedLayout(placement.die, places, present), undefined);
  }

  /** The draft as a design. Units and registers stay put; what is new or resized finds room among the multiplexers. */
  design(draft: Draft): Design {
    const { design } = this.reopened;
    const assembly = new Assembly(
      draft,
      design.constraints,
      this.reopened.idsAt(draft.hardware.sites),
    );
    const { schedule, netlist } = assembly;
    const figures = netlistFigures(netlist, design.library);
    const before = indexBy(design.placement.modules, ({ id }) => id);
    const loose: string[] = [];
    const modules = assembly.placement().modules.map((expected) => {
      const [was, now] = [this.figures.get(expected.id), lookup(figures, expected.id)];
      const old = before.get(expected.id) ?? expected;
      if (was?.areaUm2 === now.areaUm2 && was.haloUm === now.haloUm) return old;
      loose.push(old.id);
      return sized(old, centreOf(old), now);
    });
    const muxes = new Set(
      netlist.datapath.filter(({ kind }) => kind === 'mux').map(({ id }) => id),
    );
    const pinned = modules.map(({ id }) => id).filter((id) => !muxes.has(id));
    const placement = legalise(
      { ...design.placement, modules },
      { ...design.constraints, pinned, loose },
    );
    return { ...design, schedule, netlist, placement, alternatives: [] };
  }

  private holeNear(centre: Point, figures: Figures): Rect {
    const key = JSON.stringify([centre, figures.areaUm2]);
    if (!this.holes.has(key)) {
      const { modules, die } = this.reopened.design.placement;
      const wish = sized(
        { id: '', xUm: 0, yUm: 0, widthUm: 1, heightUm: 1, haloUm: 0, locked: false },
        centre,
        figures,
      );
      const hole = nearestHole(roomOf(wish), modules.map(roomOf), extentOf(die), () => 0);
      this.holes.set(key, hole ? movedInto(wish, hole) : wish);
    }
    return lookup(this.holes, key);
  }
}

/** The module at a new size, in the shape that is most like its present one. */
function sized(module: PlacedModule, centre: Point, figures: Figures): PlacedModule {
  const shape = leastBy(bodyShapes(figures), ({ widthUm, heightUm }) =>
    Math.abs(Math.log((widthUm * module.heightUm) / (heightUm * module.widthUm))),
  );
  return clearOfOrigin([{ ...centredOn(module, centre, shape), haloUm: haloOf(figures) }])[0];
}
