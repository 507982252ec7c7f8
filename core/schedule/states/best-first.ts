import { leastBy } from '../../model/util/collections.ts';

export interface Judged {
  /** 0 if it keeps every constraint. */
  readonly violation: number;
  /** Between equals, the lower goes first. */
  readonly cost: number;
}

/**
 * Always goes on from the best that it has not gone on from, even through worse ones, and gives the best of all.
 * It ends at the first that keeps every constraint and whose rivals it has seen, after `tries` neighbours, or after
 * `patience` of them that came no nearer.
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
