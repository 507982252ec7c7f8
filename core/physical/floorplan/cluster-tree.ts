import type { Figures } from '../../model/library/figures.ts';
import { leastBy, range, sum } from '../../model/util/collections.ts';
import { chooseDie } from './die.ts';
import { type Axis, AXES, ShapeCurve } from './shape-curve.ts';
import type { Slicing } from './slices.ts';

const MOST_CHILDREN = 4;

export interface Leaf {
  readonly id: number;
  /** Absent for a module that may come to exist later. */
  readonly figures: Figures | undefined;
}

/** Modules that stay together: a leaf, or groups of them. */
export type Group = Leaf | readonly Group[];

/** A part of the floorplan with all its arrangements; `slice` gives the one behind a point. */
interface Arranged {
  readonly curve: ShapeCurve;
  readonly slice: (point: number) => Slicing;
}

/** A node of the tree. One without children is a spot, which a unit can claim for its group of modules. */
export interface Cluster {
  parent: Cluster | undefined;
  children: Cluster[];
  content: Group | undefined;
  /** Kept until something below changes. */
  arranged: Arranged | undefined;
}

/**
 * The floorplan while it is still being decided: which clusters are near each other, but not on
 * which side. It starts with a spot for each predicted unit, and grows if more are allocated.
 */
export class ClusterTree {
  private readonly root: Cluster;
  private readonly vacant: Cluster[];

  constructor(spots: number) {
    this.vacant = range(spots).map(() => newCluster([]));
    let level = this.vacant;
    do level = evenGroups(level).map(newCluster);
    while (level.length > 1);
    this.root = level[0];
  }

  /** The spot that is fewest tree edges from the given clusters, each counted once per mention. */
  claim(neighbours: readonly Cluster[]): Cluster {
    if (this.vacant.length === 0) return addSpot(neighbours[0]?.parent ?? this.root);
    const spot = leastBy(this.vacant, (vacant) =>
      sum(neighbours, (other) => edgesBetween(vacant, other)),
    );
    this.vacant.splice(this.vacant.indexOf(spot), 1);
    return spot;
  }

  fill(spot: Cluster, content: Group): void {
    spot.content = content;
    for (const cluster of ancestry(spot)) cluster.arranged = undefined;
  }

  /** The arrangement with the smallest die. */
  slice(aspect: number | undefined): Slicing {
    const { curve, slice } = arrangeCluster(this.root);
    return slice(chooseDie(curve, aspect).point);
  }
}

function newCluster(children: Cluster[]): Cluster {
  const cluster = { parent: undefined, children, content: undefined, arranged: undefined };
  for (const child of children) child.parent = cluster;
  return cluster;
}

function evenGroups<T>(items: readonly T[]): T[][] {
  const groups = Math.ceil(items.length / MOST_CHILDREN);
  const boundary = (group: number): number => Math.ceil((group * items.length) / groups);
  return range(groups).map((group) => items.slice(boundary(group), boundary(group + 1)));
}

function ancestry(cluster: Cluster): Cluster[] {
  return cluster.parent ? [cluster, ...ancestry(cluster.parent)] : [cluster];
}

function edgesBetween(a: Cluster, b: Cluster): number {
  const [up, down] = [ancestry(a), ancestry(b)];
  return up.length + down.length - 2 * up.filter((cluster) => down.includes(cluster)).length;
}

function spotsIn(cluster: Cluster): number {
  return Math.max(1, sum(cluster.children, spotsIn));
}

/** Adds a spot under a cluster, going down its lightest side if it is full. */
function addSpot(cluster: Cluster): Cluster {
  if (cluster.children.length < MOST_CHILDREN) {
    const spot = { ...newCluster([]), parent: cluster };
    cluster.children.push(spot);
    return spot;
  }
  const lightest = leastBy(cluster.children, spotsIn);
  if (lightest.children.length > 0) return addSpot(lightest);
  const pair = newCluster([lightest]);
  pair.parent = cluster;
  cluster.children[cluster.children.indexOf(lightest)] = pair;
  return addSpot(pair);
}

function isOccupied(cluster: Cluster): boolean {
  return cluster.content !== undefined || cluster.children.some(isOccupied);
}

function arrangeCluster(cluster: Cluster): Arranged {
  return (cluster.arranged ??= cluster.content
    ? arrangeGroup(cluster.content)
    : arrange(cluster.children.filter(isOccupied).map(arrangeCluster)));
}

function arrangeGroup(group: Group): Arranged {
  if ('id' in group) return { curve: ShapeCurve.of(group.figures), slice: () => group.id };
  return group.length > MOST_CHILDREN
    ? arrangeGroup(evenGroups(group))
    : arrange(group.map(arrangeGroup));
}

/** Every slicing of up to four parts, built up over the subsets of them. */
function arrange(all: readonly Arranged[]): Arranged {
  const parts = all.filter(({ curve }) => curve.count > 0);
  const ofSubset: Arranged[] = [];
  parts.forEach((part, index) => (ofSubset[1 << index] = part));
  for (let subset = 3; subset < 1 << parts.length; subset++) {
    const options: Arranged[] = [];
    for (let half = (subset - 1) & subset; half > subset - half; half = (half - 1) & subset) {
      for (const along of AXES) options.push(join(ofSubset[subset - half], ofSubset[half], along));
    }
    ofSubset[subset] ??= bestOf(options);
  }
  // Absent modules keep a place in the slicing, beside the group that they belong to.
  const [whole, ...absent] = [
    ...ofSubset.slice(-1),
    ...all.filter(({ curve }) => curve.count === 0),
  ];
  const slice = (point: number): Slicing =>
    absent.reduce<Slicing>(
      (first, part) => ({ along: 0, first, second: part.slice(0) }),
      whole.slice(point),
    );
  return { curve: whole.curve, slice };
}

function join(first: Arranged, second: Arranged, along: Axis): Arranged {
  const curve = new ShapeCurve().setJoined(first.curve, second.curve, along);
  const slice = (point: number): Slicing => ({
    along,
    first: first.slice(curve.origins[2 * point]),
    second: second.slice(curve.origins[2 * point + 1]),
  });
  return { curve, slice };
}

function bestOf(options: readonly Arranged[]): Arranged {
  const curve = new ShapeCurve().setEnvelope(options.map((option) => option.curve));
  return {
    curve,
    slice: (point) => options[curve.origins[2 * point]].slice(curve.origins[2 * point + 1]),
  };
}
