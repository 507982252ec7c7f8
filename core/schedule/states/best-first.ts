import { leastBy } from '../../model/util/collections.ts';

export interface Judged {
  /** 0 if it keeps every constraint. */
  readonly violation: number;
  /** Between equals, the lower goes first. */
  readonly cost: number;
}

/**
 * Best-first search, which may pass through worse nodes, and returns the best seen. It stops after the expansion
 * that finds a feasible node, after `tries` neighbours, or after `patience` of them without progress.
 */
export function bestFirst<Node extends Judged>(
  start: Node,
  neighbours: (node: Node) => Iterable<Node>,
  { tries, patience }: { tries: number; patience: number },
): Node {
  const rank = ({ violation, cost }: Node): number => violation + 1e-9 * cost;
  const open = new Set([start]);
  let [best, left, fruitless] = [start, tries, 0];
  while (best.violation > 0 && open.size > 0) {
    const node = leastBy([...open], rank);
    open.delete(node);
    for (const next of neighbours(node)) {
      open.add(next);
      if (next.violation < best.violation - 1e-6) fruitless = 0;
      if (rank(next) < rank(best)) best = next;
      if (--left <= 0 || ++fruitless > patience) return best;
    }
  }
  return best;
}
