import { sourcesOf } from '../../../model/behaviour/wiring.ts';
import type { Design } from '../../../model/design/design.ts';
import { isHandWork, withoutDropHint } from '../../../model/design/hand-work.ts';
import { islandsOf, outlineOf } from '../../../model/design/islands.ts';
import { type Netlist, inputsOf } from '../../../model/design/netlist.ts';
import { holds, netlistFigures } from '../../../model/library/figures.ts';
import { LINK_NAME } from '../../../model/library/links.ts';
import {
  type PlacedModule,
  type Placement,
  type Rect,
  areaOf,
  centreOf,
  obstaclesOf,
} from '../../../model/physical/placement.ts';
import type { Constraints } from '../../../model/settings/settings.ts';
import { indexBy, lookup } from '../../../model/util/collections.ts';
import { unlessInfeasible } from '../../../model/util/errors.ts';
import { Random } from '../../../model/util/random.ts';
import { Analyser } from '../../../physical/analysis/analyser.ts';
import { legalise, separated } from '../../../physical/floorplan/legalise.ts';
import { sized, speck } from '../../../physical/floorplan/resize.ts';
import { extentOf, movedInto, overlaps, roomOf } from '../../../physical/floorplan/rooms.ts';
import { Spots } from '../../../physical/floorplan/spots.ts';
import { fixedPart } from '../../reuse/fixed.ts';
import { withNewPins } from '../../reuse/pins.ts';
import { placedInDetail } from './detailed-placement.ts';
import { DETAIL, LEAST_GAIN_BY_SHIFTING, MOST_PUSHING } from './tuning.ts';

/** By island: the rectangle around its modules and their halos. */
export function islandRoomsOf(design: Design, placement = design.placement): Rect[] {
  return islandsOf(design).map((island) => outlineOf(island, placement));
}

/**
 * Places a netlist with islands where an earlier one stood. `kept` has the places of the modules that were there
 * before, and `rooms` those of the islands. Units and hand work stay, and the rest settle around them.
 * With `mayShift`, units too make way if that gives a shorter clock: a full island has no other room to offer.
 */
export function settledInIslands(
  built: Design,
  kept: readonly PlacedModule[],
  rooms: readonly Rect[],
  mayShift: boolean,
): Design {
  const { netlist, library, constraints } = built;
  const earlier = withoutDropHint(built.placement);
  const figures = netlistFigures(netlist, library);
  const before = indexBy(kept, ({ id }) => id);
  const fitting = new Map(
    [...figures].filter(([id, own]) => {
      const old = before.get(id);
      return old && holds(old, own);
    }),
  );
  const handWork = fixedPart(built, {
    placement: { ...earlier, modules: kept.filter(isHandWork) },
    isDieOpen: true,
    figures: fitting,
    design: built,
  });
  const fixed = indexBy(handWork.modules, ({ id }) => id);
  const walls = handWork.modules.map(roomOf);
  const units = workingUnitsOf(netlist);
  const hosts = new Map(
    netlist.datapath.flatMap((module) =>
      inputsOf(module)
        .flatMap(sourcesOf)
        .map((source) => [source, module.id] as const),
    ),
  );
  const muxes = new Set(netlist.datapath.flatMap(({ id, kind }) => (kind === 'mux' ? id : [])));
  const loose: string[] = [];
  const modules = islandsOf(built).flatMap(({ members }, island) =>
    members.map((id) => {
      const [old, own] = [before.get(id), lookup(figures, id)];
      const held = fixed.get(id);
      if (held) return held;
      const isRoomy = old && muxes.has(id) && areaOf(old) > 1.05 * own.areaUm2;
      if (old && fitting.has(id) && !isRoomy && !walls.some((wall) => overlaps(wall, roomOf(old))))
        return old;
      loose.push(id);
      const host = muxes.has(id) ? before.get(hosts.get(id) ?? '') : undefined;
      return sized(old ?? speck(id), centreOf(old ?? host ?? rooms[island]), own);
    }),
  );
  const wished = { ...earlier, modules };
  const finished = (legal: Placement, movable: readonly string[]): Design =>
    placedInDetail(
      { ...built, placement: withNewPins(legal, earlier, built) },
      movable,
      DETAIL.settlingMoves,
      new Random(1),
    );
  const legal = legalise(wished, {
    ...constraints,
    pinned: [...fixed.keys(), ...units],
    loose,
    prefersHoles: loose.length * modules.length ** 2 > MOST_PUSHING,
  });
  const around = finished(legal, displacedIn(legal, kept));
  const shifted =
    mayShift && loose.length > 0 && shiftedApart(wished, new Set(fixed.keys()), constraints);
  if (!shifted) return around;
  const roomier = finished(
    shifted,
    loose.filter((id) => !units.has(id)),
  );
  const [aroundNs, roomierNs] = [around, roomier].map(
    (design) => new Analyser(design).timing().clockNs,
  );
  return roomierNs < (1 - LEAST_GAIN_BY_SHIFTING) * aroundNs ? roomier : around;
}

/**
 * Removes overlaps by shifting modules up and to the right, so that each keeps its neighbours. Undefined if fixed
 * modules or a limit on the die leave no room for that.
 */
function shiftedApart(
  placement: Placement,
  fixed: ReadonlySet<string>,
  constraints: Constraints,
): Placement | undefined {
  const { modules, die, dieLocked } = placement;
  const rooms = [...modules, ...obstaclesOf(placement)].map(roomOf);
  const spots = new Spots(rooms.length);
  rooms.forEach(({ at, size }, index) => spots.set(index, ...at, ...size));
  const isFixed = rooms.map(({ id }, index) => fixed.has(id) || index >= modules.length);
  const apart = separated(spots, isFixed, dieLocked ? extentOf(die) : [Infinity, Infinity]);
  if (!apart) return undefined;
  const shifted = modules.map((module, index) =>
    movedInto(module, { ...rooms[index], at: [apart.left[index], apart.bottom[index]] }),
  );
  // The legaliser enlarges the die, within its limits.
  return unlessInfeasible(() =>
    legalise(
      { ...placement, modules: shifted },
      { ...constraints, pinned: modules.map(({ id }) => id) },
    ),
  );
}

/** The modules that are new, or no longer in the place that they had, other than hand work. */
export function displacedIn({ modules }: Placement, earlier: readonly PlacedModule[]): string[] {
  const before = indexBy(earlier, ({ id }) => id);
  const isDisplaced = (module: PlacedModule): boolean => {
    const old = before.get(module.id);
    return !isHandWork(module) && (old?.xUm !== module.xUm || old.yUm !== module.yUm);
  };
  return modules.filter(isDisplaced).map(({ id }) => id);
}

/** The units that run operations of the source, unlike links and register files. */
export function workingUnitsOf({ datapath }: Netlist): Set<string> {
  return new Set(
    datapath.flatMap((module) =>
      module.kind === 'unit' && module.module !== LINK_NAME && !module.memory?.isRegisterFile
        ? module.id
        : [],
    ),
  );
}
