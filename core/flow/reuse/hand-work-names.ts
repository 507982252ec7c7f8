import { sourcesOf } from '../../model/behaviour/wiring.ts';
import type { Design } from '../../model/design/design.ts';
import { isHandWork } from '../../model/design/hand-work.ts';
import { islandsOf } from '../../model/design/islands.ts';
import { inputsOf } from '../../model/design/netlist.ts';
import { numberOfIsland } from '../../model/design/submodules.ts';
import { specOf } from '../../model/library/figures.ts';
import { type PlacedModule, centreOf } from '../../model/physical/placement.ts';
import { indexBy, leastBy, lookup, range, unique } from '../../model/util/collections.ts';
import type { Solution } from '../annealer/solution.ts';

/** A unit, link or register of the earlier design, of which it or a multiplexer is hand work. */
interface Held {
  readonly place: PlacedModule;
  readonly kind: string;
}

/**
 * By site of a solution with islands: the names of an earlier design's hand work. Hand work is matched by name, and
 * a name alone tells no island. So what lay in one island goes to one island, and each name to the nearest module
 * of its kind there.
 */
export function namesOfHandWork(
  { hardware, layout, die }: Solution,
  earlier: Design,
): Map<number, string> {
  const { sites, figures, allocation } = hardware;
  const kindAt = (site: number): string => allocation.units.at(site)?.spec.class ?? 'register';
  const free = new Set(range(sites.mux(0)).filter((site) => figures[site]));
  const distanceUm = (site: number, { place }: Held): number => {
    const [own, old] = [centreOf(layout.bodies.rect(site)), centreOf(place)];
    const { widthUm, heightUm } = earlier.placement.die;
    return (
      Math.abs((own.xUm * widthUm) / die.widthUm - old.xUm) +
      Math.abs((own.yUm * heightUm) / die.heightUm - old.yUm)
    );
  };
  // Any module of the island is better than any of another.
  const farUm = 2 * (earlier.placement.die.widthUm + earlier.placement.die.heightUm);
  const namesIn = (
    island: number,
    held: readonly Held[],
  ): { ids: Map<number, string>; costUm: number } => {
    const ids = new Map<number, string>();
    let costUm = 0;
    for (const one of held) {
      const alike = [...free].filter((site) => !ids.has(site) && kindAt(site) === one.kind);
      if (alike.length === 0) continue;
      const costOf = (site: number): number =>
        distanceUm(site, one) + (sites.submoduleOf[site] === island ? 0 : farUm);
      const site = leastBy(alike, costOf);
      ids.set(site, one.place.id);
      costUm += costOf(site);
    }
    return { ids, costUm };
  };
  const islands = unique([...free].map((site) => sites.submoduleOf[site]));
  const names = new Map<number, string>();
  for (const { held, island } of groupsIn(earlier)) {
    const open = island !== undefined && islands.includes(island) ? [island] : islands;
    const { ids } = leastBy(
      open.map((one) => namesIn(one, held)),
      ({ costUm }) => costUm,
    );
    for (const [site, id] of ids) {
      names.set(site, id);
      free.delete(site);
    }
  }
  return names;
}

/** The hand work of each island. A controller is named for its island, so one that is hand work fixes that. */
function groupsIn(earlier: Design): { held: Held[]; island?: number }[] {
  const { netlist, placement, library } = earlier;
  const places = indexBy(placement.modules, ({ id }) => id);
  const muxes = new Set(netlist.datapath.flatMap(({ id, kind }) => (kind === 'mux' ? id : [])));
  const isHeld = (id: string): boolean => isHandWork(lookup(places, id));
  const all = netlist.datapath.flatMap((module): Held[] => {
    const own = [
      module.id,
      ...inputsOf(module)
        .flatMap(sourcesOf)
        .filter((id) => muxes.has(id)),
    ];
    if (!own.some(isHeld)) return [];
    const place = lookup(places, module.id);
    if (module.kind === 'register') return [{ place, kind: 'register' }];
    return module.kind === 'unit' && !module.memory
      ? [{ place, kind: specOf(library, module).class }]
      : [];
  });
  if (!earlier.behaviour.partition) return all.map((one) => ({ held: [one] }));
  return islandsOf(earlier)
    .map(({ members }, island) => ({
      held: all.filter(({ place }) => members.includes(place.id)),
      island: isHeld(members[members.length - 1]) ? numberOfIsland(island) : undefined,
    }))
    .sort((a, b) => b.held.length - a.held.length);
}
