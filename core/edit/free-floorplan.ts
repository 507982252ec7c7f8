import { AnchoredTree } from '../floorplan/anchored-tree.ts';
import { legalise } from '../floorplan/legalise.ts';
import type { Slicing } from '../floorplan/slices.ts';
import { pinsFor } from '../floorplan/ports.ts';
import { Draft } from '../improve/draft.ts';
import type { Hardware } from '../improve/hardware.ts';
import { indexBy, leastBy, range, sum } from '../model/collections.ts';
import type { Design } from '../model/design.ts';
import { type PlacedModule, areaOf, centreOf, enclosing, withHalo } from '../model/placement.ts';
import { Assembly } from '../synthesis/assemble.ts';
import type { Reopened } from './reopened.ts';

type Sited = readonly [site: number, module: PlacedModule];

/** A design's floorplan, free to be rearranged around whatever is locked. */
export class FreeFloorplan {
  readonly draft: Draft;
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
    const slicing = withAbsent(
      slicingOf(present),
      new Set(present.map(([site]) => site)),
      hardware,
    );
    const layout = new AnchoredTree(slicing, sites.firstPin, sites.count, {
      anchors,
      lockedDie: placement.dieLocked ? placement.die : undefined,
      paddingUm,
    });
    this.draft = new Draft(hardware, layout, constraints.aspect);
  }

  /** The draft as a legal design. */
  design(): Design {
    const { original } = this;
    const { behaviour, library, constraints } = original;
    const assembly = new Assembly(this.draft, constraints, this.ids);
    const { schedule, netlist } = assembly;
    const proposed = assembly.placement();
    const locked = indexBy(
      original.placement.modules.filter((module) => module.locked),
      ({ id }) => id,
    );
    // A locked module whose size has changed cannot be kept as it was.
    const modules = proposed.modules.map((module) => {
      const kept = locked.get(module.id);
      return kept?.haloUm === module.haloUm ? kept : module;
    });
    const { dieLocked, keepOuts } = original.placement;
    const legal = legalise(
      { ...proposed, modules, dieLocked, ...(keepOuts && { keepOuts }) },
      { ...constraints, pinned: [] },
    );
    const placement = {
      ...legal,
      pins: pinsFor(behaviour, netlist, library, legal.die, legal.modules),
    };
    return { ...original, schedule, netlist, placement, alternatives: [] };
  }
}

/** A slicing that resembles a floorplan: cut the longer way, where the area is best halved. */
function slicingOf(modules: readonly Sited[]): Slicing {
  if (modules.length === 1) return modules[0][0];
  const box = enclosing(modules.map(([, module]) => module));
  const along = box.widthUm >= box.heightUm ? 0 : 1;
  const position = (module: PlacedModule): number => centreOf(module)[along === 0 ? 'xUm' : 'yUm'];
  const ordered = modules.toSorted(([, a], [, b]) => position(a) - position(b));
  const area = (some: readonly Sited[]): number =>
    sum(some, ([, module]) => areaOf(withHalo(module)));
  const half = area(ordered) / 2;
  const cut =
    1 +
    leastBy(range(ordered.length - 1), (last) => Math.abs(area(ordered.slice(0, last + 1)) - half));
  return { along, first: slicingOf(ordered.slice(0, cut)), second: slicingOf(ordered.slice(cut)) };
}

/** Gives each site that is empty now a leaf: a multiplexer beside its owner, and the rest in turn beside the units. */
function withAbsent(slicing: Slicing, present: ReadonlySet<number>, { sites }: Hardware): Slicing {
  const hosts = [...present].filter((site) => site < sites.units || site === sites.controller);
  const hostOf = (site: number): number =>
    sites.isMux(site) ? sites.owner(site - sites.mux(0)) : hosts[site % hosts.length];
  const guests = Map.groupBy(
    range(sites.firstPin).filter((site) => !present.has(site)),
    hostOf,
  );
  const grow = (part: Slicing): Slicing => {
    if (typeof part !== 'number')
      return { ...part, first: grow(part.first), second: grow(part.second) };
    return (guests.get(part) ?? []).reduce<Slicing>(
      (first, guest, index) => ({ along: index % 2 ? 1 : 0, first, second: grow(guest) }),
      part,
    );
  };
  return grow(slicing);
}
