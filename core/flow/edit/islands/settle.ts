import { sourcesOf } from '../../../model/behaviour/wiring.ts';
import type { Design } from '../../../model/design/design.ts';
import { isHandWork, withoutDropHint } from '../../../model/design/hand-work.ts';
import { islandsOf, outlineOf } from '../../../model/design/islands.ts';
import { inputsOf } from '../../../model/design/netlist.ts';
import { holds, netlistFigures } from '../../../model/library/figures.ts';
import { LINK_NAME } from '../../../model/library/links.ts';
import {
  type PlacedModule,
  type Placement,
  type Rect,
  areaOf,
  centreOf,
} from '../../../model/physical/placement.ts';
import { indexBy, lookup } from '../../../model/util/collections.ts';
import { Random } from '../../../model/util/random.ts';
import { legalise } from '../../../physical/floorplan/legalise.ts';
import { sized, speck } from '../../../physical/floorplan/resize.ts';
import { overlaps, roomOf } from '../../../physical/floorplan/rooms.ts';
import { fixedPart } from '../../reuse/fixed.ts';
import { withNewPins } from '../../reuse/pins.ts';
import { placedInDetail } from './detailed-placement.ts';
import { DETAIL } from './tuning.ts';

/** By island: the rectangle around its modules and their halos. */
export function islandRoomsOf(design: Design, placement = design.placement): Rect[] {
  return islandsOf(design).map((island) => outlineOf(island, placement));
}

/**
 * Places a netlist with islands where an earlier one stood. `kept` has the places of the modules that were there
 * before, and `rooms` those of the islands. Units and hand work stay, and the rest settle around them.
 */
export function settledInIslands(
  built: Design,
  kept: readonly PlacedModule[],
  rooms: readonly Rect[],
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
  const units = new Set(
    netlist.datapath.flatMap((module) =>
      module.kind === 'unit' && module.module !== LINK_NAME ? module.id : [],
    ),
  );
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
  const legal = legalise(
    { ...earlier, modules },
    { ...constraints, pinned: [...fixed.keys(), ...units], loose },
  );
  const settled = { ...built, placement: withNewPins(legal, earlier, built) };
  return placedInDetail(settled, displacedIn(legal, kept), DETAIL.settlingMoves, new Random(1));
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
