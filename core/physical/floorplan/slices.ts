import type { Axis } from './shape-curve.ts';

/** A leaf's number, or two parts along an axis: left then right, or bottom then top. */
export type Slicing =
  number | { readonly along: Axis; readonly first: Slicing; readonly second: Slicing };

const NONE = -1;

/** A tree of cuts over numbered leaves, and the moves that rearrange it. */
export class Slices {
  /** The whole tree, to be saved and restored as one array. */
  readonly genes: Int32Array;
  /** By leaf: the group that it has to stay in one part with, or 0. */
  groups: readonly number[] | undefined;
  protected readonly leaves: number;
  /** A cut's two children, at 2n and 2n + 1. */
  protected readonly children: Int32Array;
  protected readonly parent: Int32Array;
  protected readonly along: Int32Array;
  /** A cut above the real root, so that the root needs no cases of its own. */
  protected readonly anchor: number;
  /** Filled by `listCuts`. */
  protected readonly cuts: Int32Array;

  constructor(slicing: Slicing, leaves: number) {
    const nodes = 2 * leaves;
    this.leaves = leaves;
    this.genes = new Int32Array(4 * nodes).fill(NONE);
    this.children = this.genes.subarray(0, 2 * nodes);
    this.parent = this.genes.subarray(2 * nodes, 3 * nodes);
    this.along = this.genes.subarray(3 * nodes);
    this.anchor = leaves;
    this.cuts = new Int32Array(leaves);
    let cut = this.anchor;
    const open: [Slicing, number][] = [[slicing, 2 * cut]];
    for (let next = open.pop(); next; next = open.pop()) {
      const [part, slot] = next;
      this.attach(typeof part === 'number' ? part : ++cut, slot);
      if (typeof part === 'number') continue;
      this.along[cut] = part.along;
      open.push([part.second, 2 * cut + 1], [part.first, 2 * cut]);
    }
  }

  /** The tree as it now is. */
  slicing(node = this.children[2 * this.anchor]): Slicing {
    if (node < this.leaves) return node;
    const [first, second] = [0, 1].map((side) => this.slicing(this.children[2 * node + side]));
    return { along: this.along[node] as Axis, first, second };
  }

  /** Two parts, or the groups around them, such that moving one to the other keeps every group whole. */
  peers(a: number, b: number): [number, number] {
    if (!this.groups || this.groupOf(a) === this.groupOf(b)) return [a, b];
    return [this.wholeGroup(a), this.wholeGroup(b)];
  }

  turn(cut: number): void {
    this.along[cut] ^= 1;
  }

  /** Reflects a part along one axis. */
  mirror(node: number, axis: number): void {
    const { children } = this;
    for (const cut of this.cuts.subarray(0, this.listCuts(node)))
      if (this.along[cut] === axis) children.subarray(2 * cut, 2 * cut + 2).reverse();
  }

  /** Swaps two parts, unless one holds the other. */
  exchange(a: number, b: number): boolean {
    if (this.holds(a, b) || this.holds(b, a)) return false;
    const slot = this.slotOf(a);
    this.attach(a, this.slotOf(b));
    this.attach(b, slot);
    return true;
  }

  /** Moves a part next to another, on one of its four sides. */
  moveBeside(node: number, target: number, side: number): boolean {
    const cut = this.parent[node];
    if (cut === this.anchor || cut === target || this.holds(node, target)) return false;
    this.attach(this.children[this.slotOf(node) ^ 1], this.slotOf(cut));
    this.attach(cut, this.slotOf(target));
    this.attach(node, 2 * cut + (side & 1));
    this.attach(target, 2 * cut + 1 - (side & 1));
    this.along[cut] = side >> 1;
    return true;
  }

  /** Lists the cuts of a part in `cuts`, each before those below it, and counts them. */
  protected listCuts(node: number): number {
    const { cuts, children, leaves } = this;
    let count = 0;
    if (node >= leaves) cuts[count++] = node;
    for (let at = 0; at < count; at++) {
      const first = children[2 * cuts[at]];
      const second = children[2 * cuts[at] + 1];
      if (first >= leaves) cuts[count++] = first;
      if (second >= leaves) cuts[count++] = second;
    }
    return count;
  }

  /** A group's leaves lie side by side, so the outermost two tell. */
  private groupOf(node: number): number {
    const [first, last] = [0, 1].map((side) => {
      let leaf = node;
      while (leaf >= this.leaves) leaf = this.children[2 * leaf + side];
      return this.groups?.[leaf] ?? 0;
    });
    return first === last ? first : 0;
  }

  private wholeGroup(node: number): number {
    let whole = node;
    while (this.parent[whole] !== this.anchor && this.groupOf(this.parent[whole]) > 0)
      whole = this.parent[whole];
    return whole;
  }

  private attach(node: number, slot: number): void {
    this.children[slot] = node;
    this.parent[node] = slot >> 1;
  }

  private slotOf(node: number): number {
    const slot = 2 * this.parent[node];
    return this.children[slot] === node ? slot : slot + 1;
  }

  private holds(outer: number, inner: number): boolean {
    let node = inner;
    while (node !== outer && node !== this.anchor) node = this.parent[node];
    return node === outer;
  }
}
