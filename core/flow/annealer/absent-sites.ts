import type { Hardware } from '../../datapath/binding/hardware.ts';
import { TOP } from '../../model/design/submodules.ts';
import { range } from '../../model/util/collections.ts';
import type { Slicing } from '../../physical/floorplan/slices.ts';
import { grafted, inLine, leavesOf } from '../../physical/floorplan/treemap.ts';

/** A tree over the modules that there are, with a leaf for each site that a search might fill, beside one that it suits. */
export function withAbsentSites(slicing: Slicing, { sites, allocation }: Hardware): Slicing {
  const present = new Set(leavesOf(slicing));
  const hostsIn = Map.groupBy(
    range(sites.firstPin).filter(
      (site) =>
        present.has(site) &&
        (site < sites.units ||
          site === sites.controller ||
          (site > sites.controller && sites.submoduleOf[site] !== TOP)),
    ),
    (site) => sites.submoduleOf[site],
  );
  const hostOf = (site: number): number => {
    const hosts = hostsIn.get(sites.submoduleOf[site]) ?? [sites.controller];
    return sites.isMux(site) ? sites.behindMux(site) : hosts[site % hosts.length];
  };
  const absent = range(sites.firstPin).filter((site) => !present.has(site));
  // The top level of a design with islands is empty. Its sites stay outside, so that each island is one subtree.
  const isOutside = (site: number): boolean =>
    allocation.graph.behaviour.partition !== undefined && sites.submoduleOf[site] === TOP;
  const guests = Map.groupBy(
    absent.filter((site) => !isOutside(site)),
    hostOf,
  );
  const grow = (site: number): Slicing =>
    (guests.get(site) ?? []).reduce<Slicing>(
      (first, guest, index) => ({ along: index % 2 ? 1 : 0, first, second: grow(guest) }),
      site,
    );
  return inLine([grafted(slicing, grow), ...absent.filter(isOutside)], 0);
}
