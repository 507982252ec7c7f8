// A rectilinear Steiner tree for one net, after Prim and Dijkstra.
import type { Point } from '../../core/model/physical/placement.ts';
import { leastBy } from '../../core/model/util/collections.ts';

/** At 0 the tree is as short as may be, and at 1 each sink's path is. */
const PATH_WEIGHT = 0.4;

/** A point of the tree, with the sinks that lie there. */
export interface Branch<Sink> extends Point {
  readonly sinks: Sink[];
  readonly children: Branch<Sink>[];
  /** Along the tree from its root. */
  readonly pathUm: number;
}

export function distanceUm(a: Point, b: Point): number {
  return Math.abs(a.xUm - b.xUm) + Math.abs(a.yUm - b.yUm);
}

const median = (...values: number[]): number => values.sort((a, b) => a - b)[1];

/** Each sink in turn, from the nearest, joins the tree where that costs least: at its root or along a wire. */
export function routed<Sink extends { readonly at: Point }>(
  source: Point,
  sinks: readonly Sink[],
): Branch<Sink> {
  const branchAt = ({ xUm, yUm }: Point, pathUm: number): Branch<Sink> => ({
    xUm,
    yUm,
    pathUm,
    sinks: [],
    children: [],
  });
  const root = branchAt(source, 0);
  const branches = [root];
  const grow = (parent: Branch<Sink>, at: Point): Branch<Sink> => {
    if (distanceUm(parent, at) === 0) return parent;
    const branch = branchAt(at, parent.pathUm + distanceUm(parent, at));
    parent.children.push(branch);
    branches.push(branch);
    return branch;
  };
  const places = [...Map.groupBy(sinks, ({ at }) => at)];
  places.sort(([a], [b]) => distanceUm(source, a) - distanceUm(source, b));
  for (const [at, here] of places) {
    const taps = branches.flatMap((parent) =>
      parent.children.map((child) => ({
        parent,
        child,
        xUm: median(parent.xUm, child.xUm, at.xUm),
        yUm: median(parent.yUm, child.yUm, at.yUm),
      })),
    );
    let fork = root;
    if (taps.length > 0) {
      const tap = leastBy(
        [{ ...source, parent: root, child: root }, ...taps],
        (one) =>
          distanceUm(one, at) + PATH_WEIGHT * (one.parent.pathUm + distanceUm(one.parent, one)),
      );
      const { parent, child } = tap;
      fork = distanceUm(tap, child) === 0 ? child : grow(parent, tap);
      if (fork !== child && fork !== parent)
        fork.children.push(...parent.children.splice(parent.children.indexOf(child), 1));
    }
    grow(fork, at).sinks.push(...here);
  }
  return root;
}
