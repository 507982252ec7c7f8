import type { Design } from '../../core/model/design/design.ts';
import { type Rect, centreOf, enclosing } from '../../core/model/physical/placement.ts';
import type { Analysis } from '../../core/model/results/analysis.ts';
import { indexBy, leastBy, lookup } from '../../core/model/util/collections.ts';

export interface Cluster {
  readonly ids: readonly string[];
  readonly outline: Rect;
  /** At most four; none in a unit's own cluster. */
  readonly children: readonly Cluster[];
}

/**
 * The cluster tree of the floorplan as it stands. A unit's cluster has its multiplexers, and the
 * registers that are wired to no nearer unit, with theirs; on buses, it is its block. Above that, neighbours are grouped.
 */
export function clusterTree(
  { netlist, placement, bus }: Design,
  { connections }: Analysis,
): Cluster {
  const placed = indexBy(placement.modules, ({ id }) => id);
  const kinds = new Map(netlist.datapath.map(({ id, kind }) => [id, kind]));
  const owners = new Map(
    connections.filter(({ from }) => kinds.get(from) === 'mux').map(({ from, to }) => [from, to]),
  );
  const ownerOf = (id: string): string => owners.get(id) ?? id;
  const ends = connections.flatMap(({ from, to }) => [
    [ownerOf(from), ownerOf(to)],
    [ownerOf(to), ownerOf(from)],
  ]);
  const wiredUnits = Map.groupBy(
    ends.filter(([, other]) => kinds.get(other) === 'unit'),
    ([own]) => own,
  );
  const headOf = (id: string): string => {
    const units = kinds.get(id) === 'register' ? wiredUnits.get(id) : undefined;
    const here = centreOf(lookup(placed, id));
    const distance = ([, unit]: string[]): number => {
      const there = centreOf(lookup(placed, unit));
      return Math.hypot(there.xUm - here.xUm, there.yUm - here.yUm);
    };
    return units ? leastBy(units, distance)[1] : id;
  };
  const blocks = new Map(bus?.parts.map(({ id, block }) => [id, bus.blocks[block]]));
  const groups = Map.groupBy(placement.modules, ({ id }) => blocks.get(id) ?? headOf(ownerOf(id)));
  return gathered(
    [...groups.values()].map((modules) => ({
      ids: modules.map(({ id }) => id),
      outline: enclosing(modules),
      children: [],
    })),
  );
}

function gathered(clusters: readonly Cluster[]): Cluster {
  if (clusters.length === 1) return clusters[0];
  const children = clusters.length <= 4 ? clusters : halves(clusters).flatMap(halves).map(gathered);
  return {
    ids: children.flatMap(({ ids }) => ids),
    outline: enclosing(children.map(({ outline }) => outline)),
    children,
  };
}

function halves(clusters: readonly Cluster[]): Cluster[][] {
  const { widthUm, heightUm } = enclosing(clusters.map(({ outline }) => outline));
  const position = ({ outline }: Cluster): number =>
    centreOf(outline)[widthUm > heightUm ? 'xUm' : 'yUm'];
  const ordered = clusters.toSorted((a, b) => position(a) - position(b));
  return [ordered.slice(0, ordered.length >> 1), ordered.slice(ordered.length >> 1)];
}

/** The smallest cluster that holds all the modules and more besides. */
export function clusterAround(cluster: Cluster, ids: readonly string[]): readonly string[] {
  const inner = cluster.children.find(
    (child) => child.ids.length > ids.length && ids.every((id) => child.ids.includes(id)),
  );
  return inner ? clusterAround(inner, ids) : cluster.ids;
}
