import type { IslandTree } from '../../core/model/behaviour/behaviour.ts';
import { sourcesOf } from '../../core/model/behaviour/wiring.ts';
import type { Design } from '../../core/model/design/design.ts';
import { islandsOf } from '../../core/model/design/islands.ts';
import { inputsOf } from '../../core/model/design/netlist.ts';
import { submodulesOf } from '../../core/model/design/submodules.ts';
import { memoised } from '../../core/model/util/collections.ts';

export interface Cluster {
  readonly ids: readonly string[];
  readonly children: readonly Cluster[];
}

const leaf = (ids: readonly string[]): Cluster => ({ ids, children: [] });

/**
 * The hierarchy that a design has stored: its cluster tree of islands, its function modules, or its blocks on
 * buses. The root is the whole design, and has no children if there is none of those.
 */
export const clusterTree = memoised((design: Design): Cluster => {
  const { behaviour, placement, bus } = design;
  const node = (tree: IslandTree): Cluster => {
    if (typeof tree === 'number') return leaf(islandsOf(design)[tree].members);
    const children = tree.map(node);
    return { ids: children.flatMap(({ ids }) => ids), children };
  };
  if (behaviour.partition) return node(behaviour.partition.tree);
  const blocks = Map.groupBy(bus?.parts ?? [], ({ block }) => block).values();
  return {
    ids: placement.modules.map(({ id }) => id),
    children: [
      ...submodulesOf(design).map(({ members }) => leaf(members)),
      ...blocks.map((parts) => leaf(parts.map(({ id }) => id))),
    ],
  };
});

/** The least that holds all the modules and more besides: a module with its multiplexers, or else a cluster. */
export function clusterAround(design: Design, ids: readonly string[]): readonly string[] {
  const { datapath } = design.netlist;
  const surrounds = (own: readonly string[]): boolean =>
    own.length > ids.length && ids.every((id) => own.includes(id));
  const muxes = new Set(datapath.flatMap(({ id, kind }) => (kind === 'mux' ? id : [])));
  const withMuxes = datapath
    .filter(({ kind }) => kind !== 'mux')
    .map((module) => [
      module.id,
      ...new Set(inputsOf(module).flatMap(sourcesOf)).intersection(muxes),
    ]);
  const within = (cluster: Cluster): readonly string[] => {
    const inner = cluster.children.find((child) => surrounds(child.ids));
    return inner ? within(inner) : cluster.ids;
  };
  // In an island or a block, the whole of it is what a designer moves.
  const isDivided = design.behaviour.partition !== undefined || design.bus !== undefined;
  return (isDivided ? undefined : withMuxes.find(surrounds)) ?? within(clusterTree(design));
}
