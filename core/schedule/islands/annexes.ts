// An annex is an island that only stores values for another, its host. It has a controller of its own, so the
// host stays small and its clock short, however many values wait.
import type { IslandTree } from '../../model/behaviour/behaviour.ts';
import { leastBy, range, sum } from '../../model/util/collections.ts';
import type { Slicing } from '../../physical/floorplan/slices.ts';
import { grafted, inLine } from '../../physical/floorplan/treemap.ts';
import { ANNEX } from './tuning.ts';

/** By island: its host, or its own number if it is no annex. */
export type Hosts = readonly number[];

/** Shares some things out among new annexes of a host, so that each has at most `ANNEX.mostWords`. Adds those to `hosts`. */
export function annexed<T>(
  items: readonly T[],
  wordsOf: (item: T) => number,
  host: number,
  hosts: number[],
): Map<T, number> {
  const total = sum(items, wordsOf);
  if (total < ANNEX.leastWords) return new Map();
  const count = Math.min(items.length, Math.ceil(total / ANNEX.mostWords));
  const annexes = range(count).map(() => ({ island: hosts.push(host) - 1, words: 0 }));
  return new Map(
    items.map((item) => {
      const emptiest = leastBy(annexes, ({ words }) => words);
      emptiest.words += wordsOf(item);
      return [item, emptiest.island];
    }),
  );
}

/** A tree over the hosts, with the annexes of each around it. */
export function withAnnexes(slicing: Slicing, hosts: Hosts): Slicing {
  return grafted(slicing, (host) => {
    const annexes = range(hosts.length).filter(
      (island) => island !== host && hosts[island] === host,
    );
    const [below, above] = [annexes.slice(0, 1), annexes.slice(1, 2)];
    const rest = annexes.slice(2);
    const sides = [rest.slice(0, rest.length >> 1), rest.slice(rest.length >> 1)];
    const [left, right] = sides.map((side) => (side.length > 0 ? [inLine(side, 1)] : []));
    return inLine([...left, inLine([...below, host, ...above], 1), ...right], 0);
  });
}

/** The cluster tree, in which each host and its annexes are one node. */
export function treeWithAnnexes(tree: IslandTree, hosts: Hosts): IslandTree {
  if (typeof tree !== 'number') return tree.map((child) => treeWithAnnexes(child, hosts));
  const own = range(hosts.length).filter((island) => hosts[island] === tree);
  return own.length > 1 ? own : tree;
}
