import type { Hardware } from '../../datapath/binding/hardware.ts';
import type { Design } from '../../model/design/design.ts';
import { searchedFrom } from '../../model/design/hand-work.ts';
import { TOP } from '../../model/design/submodules.ts';
import { holds, netlistFigures } from '../../model/library/figures.ts';
import {
  type PlacedModule,
  type Rect,
  areaOf,
  centreOf,
  enclosing,
  withHalo,
} from '../../model/physical/placement.ts';
import { indexBy, leastBy, lookup, range, sum } from '../../model/util/collections.ts';
import { AnchoredTree } from '../../physical/floorplan/anchored-tree.ts';
import { legalise } from '../../physical/floorplan/legalise.ts';
import { sized } from '../../physical/floorplan/resize.ts';
import type { Slicing } from '../../physical/floorplan/slices.ts';
import { withAbsentSites } from '../annealer/absent-sites.ts';
import { Solution } from '../annealer/solution.ts';
import { withNewPins } from '../reuse/pins.ts';
import { Assembly } from '../synthesis/assemble.ts';
import type { Reopened } from './reopened.ts';

/** A subtree of a slicing tree, and where its modules are now. */
interface Subtree {
  readonly slicing: Slicing;
  readonly box: Rect;
  readonly areaUm2: number;
}

type Sited = readonly [site: number, module: PlacedModule];

/** A design's floorplan, free to be rearranged around whatever is locked. */
export class FreeFloorplan {
  readonly solution: Solution;
  readonly ids: ReadonlyMap<number, string>;
  private readonly original: Design;

  /** `paddingUm` gives a site more room on each side than its halo. */
  constructor(reopened: Reopened, hardware: Hardware, paddingUm?: (site: number) => number) {
    const { placement, constraints } = reopened.design;
    const { sites } = hardware;
    const placed = indexBy(placement.modules, ({ id }) => id);
    this.original = reopened.design;
    this.ids = reopened.idsAt(sites);
    const present = [...this.ids].flatMap(([site, id]): Sited[] => {
      const module = placed.get(id);
      return module ? [[site, module]] : [];
    });
    const anchors = new Map(present.filter(([, { locked }]) => locked));
    const inGroups = Map.groupBy(present, ([site]) => sites.submoduleOf[site]);
    const pieceOf = ([slicing, module]: Sited): Subtree => ({
      slicing,
      box: module,
      areaUm2: areaOf(withHalo(module)),
    });
    const pieces = [...inGroups].flatMap(([group, own]) =>
      group === TOP ? own.map(pieceOf) : joined(own.map(pieceOf)),
    );
    const slicing = withAbsentSites(joined(pieces).slicing, hardware);
    const layout = new AnchoredTree(slicing, sites.firstPin, sites.count, {
      anchors,
      lockedDie: placement.dieLocked ? placement.die : undefined,
      paddingUm,
    });
    if (sites.submodules.length > 1) layout.groups = sites.submoduleOf;
    this.solution = new Solution(hardware, layout, constraints.aspect);
  }

  /** The design with the solution's placement. Multiplexers and controllers that resynthesis split are rejoined. */
  replaced(): Design {
    const made = this.design();
    const figures = netlistFigures(this.original.netlist, this.original.library);
    const { modules } = made.placement;
    const isSame =
      modules.length === figures.size &&
      modules.every((one) => figures.has(one.id) && holds(one, lookup(figures, one.id)));
    return isSame ? { ...this.original, placement: made.placement } : made;
  }

  /** The solution as a legal design. */
  design(): Design {
    const { original } = this;
    const { library, constraints } = original;
    const assembly = new Assembly(this.solution, constraints, this.ids);
    const { schedule, netlist } = assembly;
    const proposed = assembly.placement();
    const locked = indexBy(
      original.placement.modules.filter((module) => module.locked),
      ({ id }) => id,
    );
    // A locked module that has grown cannot be kept as it was.
    const figures = netlistFigures(netlist, library);
    const modules = proposed.modules.map((module) => {
      const kept = locked.get(module.id);
      const own = lookup(figures, module.id);
      if (!kept) return module;
      return holds(kept, own) ? kept : sized(module, centreOf(kept), own);
    });
    const { dieLocked, keepOuts } = original.placement;
    const legal = legalise(
      { ...proposed, modules, dieLocked, ...(keepOuts && { keepOuts }) },
      { ...constraints, pinned: [] },
    );
    const pinned = withNewPins(legal, original.placement, { ...original, netlist });
    const placement = searchedFrom(original.placement, pinned);
    return { ...original, schedule, netlist, placement, alternatives: [] };
  }
}

/** A slicing tree that resembles a floorplan. Each cut crosses the longer side, where it best halves the area. */
function joined(pieces: readonly Subtree[]): Subtree {
  if (pieces.length === 1) return pieces[0];
  const box = enclosing(pieces.map((piece) => piece.box));
  const along = box.widthUm >= box.heightUm ? 0 : 1;
  const position = (piece: Subtree): number => centreOf(piece.box)[along === 0 ? 'xUm' : 'yUm'];
  const ordered = pieces.toSorted((a, b) => position(a) - position(b));
  const area = (some: readonly Subtree[]): number => sum(some, ({ areaUm2 }) => areaUm2);
  const areaUm2 = area(ordered);
  const cut =
    1 +
    leastBy(range(ordered.length - 1), (last) =>
      Math.abs(area(ordered.slice(0, last + 1)) - areaUm2 / 2),
    );
  const [first, second] = [ordered.slice(0, cut), ordered.slice(cut)].map(
    (some) => joined(some).slicing,
  );
  return { slicing: { along, first, second }, box, areaUm2 };
}
