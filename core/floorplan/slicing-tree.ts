import type { Figures } from '../library/figures.ts';
import type { Size } from '../model/placement.ts';
import { Boxes } from './boxes.ts';
import { type DieChoice, chooseDie } from './die.ts';
import type { Layout } from './layout.ts';
import { type Axis, ShapeCurve, haloOf } from './shape-curve.ts';

/** A leaf's number, or two parts along an axis: left then right, or bottom then top. */
export type Slicing =
  number | { readonly along: Axis; readonly first: Slicing; readonly second: Slicing };

const NONE = -1;

/**
 * A slicing floorplan that can be rearranged and resized cheaply: only the shape curves above a
 * change are merged again. Leaves are numbered by the caller, and one without figures takes no room.
 */
export class SlicingTree implements Layout {
  readonly genes: Int32Array;
  readonly bodies: Boxes;
  readonly holdsPins = false;
  strain = 0;
  private readonly leaves: number;
  /** A cut's two children, at 2n and 2n + 1. */
  private readonly children: Int32Array;
  private readonly parent: Int32Array;
  private readonly along: Int32Array;
  /** A cut above the real root, so that the root needs no cases of its own. */
  private readonly anchor: number;
  private readonly ownCurves: ShapeCurve[];
  /** A cut with one empty side passes on the other side's curve. */
  private readonly curves: ShapeCurve[];
  /** What each cut's own curve was merged from: two stamps and an axis. */
  private readonly mergedFrom: Float64Array;
  private readonly haloUm: Float64Array;
  /** The x and y of each node's centre, at 2n and 2n + 1. */
  private readonly centres: Float64Array;
  private die: DieChoice = { point: 0, widthUm: 0, heightUm: 0 };

  constructor(slicing: Slicing, leaves: number, boxes = leaves) {
    const nodes = 2 * leaves;
    this.leaves = leaves;
    this.genes = new Int32Array(4 * nodes).fill(NONE);
    this.children = this.genes.subarray(0, 2 * nodes);
    this.parent = this.genes.subarray(2 * nodes, 3 * nodes);
    this.along = this.genes.subarray(3 * nodes);
    this.ownCurves = Array.from({ length: nodes }, () => new ShapeCurve());
    this.curves = [...this.ownCurves];
    this.mergedFrom = new Float64Array(3 * nodes);
    this.centres = new Float64Array(2 * nodes);
    this.haloUm = new Float64Array(leaves);
    this.bodies = new Boxes(boxes);
    this.anchor = leaves;
    let cuts = this.anchor;
    const build = (part: Slicing): number => {
      if (typeof part === 'number') return part;
      const cut = ++cuts;
      this.along[cut] = part.along;
      this.hang(build(part.first), 2 * cut);
      this.hang(build(part.second), 2 * cut + 1);
      return cut;
    };
    this.hang(build(slicing), 2 * this.anchor);
  }

  setModule(leaf: number, figures: Figures | undefined): void {
    this.setShapes(leaf, ShapeCurve.of(figures), figures ? haloOf(figures) : 0);
  }

  protected setShapes(leaf: number, rooms: ShapeCurve, haloUm: number): void {
    this.curves[leaf] = rooms;
    this.haloUm[leaf] = haloUm;
  }

  measure(aspect: number | undefined): Size {
    return (this.die = chooseDie(this.merge(this.children[2 * this.anchor]), aspect));
  }

  place(): Size {
    const { centres, die } = this;
    const root = this.children[2 * this.anchor];
    centres[2 * root] = die.widthUm / 2;
    centres[2 * root + 1] = die.heightUm / 2;
    this.spread(root, die.point);
    return die;
  }

  /** The node so many levels above, counting only cuts that have modules on both sides. */
  ancestor(node: number, levels: number): number {
    let found = node;
    for (let left = levels; left > 0 && this.parent[found] !== this.anchor;) {
      found = this.parent[found];
      if (this.curves[found] === this.ownCurves[found]) left--;
    }
    return found;
  }

  turn(cut: number): void {
    this.along[cut] ^= 1;
  }

  /** Reflects a part along one axis. */
  mirror(node: number, axis: number): void {
    if (node < this.leaves) return;
    const [first, second] = [this.children[2 * node], this.children[2 * node + 1]];
    if (this.along[node] === axis) this.exchange(first, second);
    this.mirror(first, axis);
    this.mirror(second, axis);
  }

  /** Swaps two parts, unless one holds the other. */
  exchange(a: number, b: number): boolean {
    if (this.holds(a, b) || this.holds(b, a)) return false;
    const hook = this.hookOf(a);
    this.hang(a, this.hookOf(b));
    this.hang(b, hook);
    return true;
  }

  /** Moves a part next to another, on one of its four sides. */
  moveBeside(node: number, target: number, side: number): boolean {
    const cut = this.parent[node];
    if (cut === this.anchor || cut === target || this.holds(node, target)) return false;
    this.hang(this.children[this.hookOf(node) ^ 1], this.hookOf(cut));
    this.hang(cut, this.hookOf(target));
    this.hang(node, 2 * cut + (side & 1));
    this.hang(target, 2 * cut + 1 - (side & 1));
    this.along[cut] = side >> 1;
    return true;
  }

  private hang(node: number, hook: number): void {
    this.children[hook] = node;
    this.parent[node] = hook >> 1;
  }

  private hookOf(node: number): number {
    const hook = 2 * this.parent[node];
    return this.children[hook] === node ? hook : hook + 1;
  }

  private holds(outer: number, inner: number): boolean {
    let node = inner;
    while (node !== outer && node !== this.anchor) node = this.parent[node];
    return node === outer;
  }

  private merge(node: number): ShapeCurve {
    if (node < this.leaves) return this.curves[node];
    const first = this.merge(this.children[2 * node]);
    const second = this.merge(this.children[2 * node + 1]);
    if (first.count === 0) return (this.curves[node] = second);
    if (second.count === 0) return (this.curves[node] = first);
    const { mergedFrom } = this;
    const along = this.along[node] as Axis;
    const at = 3 * node;
    if (
      mergedFrom[at] !== first.stamp ||
      mergedFrom[at + 1] !== second.stamp ||
      mergedFrom[at + 2] !== along
    ) {
      this.ownCurves[node].setJoined(first, second, along);
      mergedFrom[at] = first.stamp;
      mergedFrom[at + 1] = second.stamp;
      mergedFrom[at + 2] = along;
    }
    return (this.curves[node] = this.ownCurves[node]);
  }

  /** Lays out a part in one of its shapes, around its entry in `centres`. */
  private spread(node: number, point: number): void {
    const { centres, curves } = this;
    const curve = curves[node];
    const x = centres[2 * node];
    const y = centres[2 * node + 1];
    if (node < this.leaves) {
      const marginUm = 2 * this.haloUm[node];
      this.bodies.setAround(
        node,
        x,
        y,
        curve.sizes[2 * point] - marginUm,
        curve.sizes[2 * point + 1] - marginUm,
      );
      return;
    }
    const first = this.children[2 * node];
    const second = this.children[2 * node + 1];
    centres[2 * first] = centres[2 * second] = x;
    centres[2 * first + 1] = centres[2 * second + 1] = y;
    if (curve !== this.ownCurves[node])
      return this.spread(curve === curves[first] ? first : second, point);
    const along = this.along[node];
    const firstPoint = curve.origins[2 * point];
    const secondPoint = curve.origins[2 * point + 1];
    centres[2 * first + along] -= curves[second].sizes[2 * secondPoint + along] / 2;
    centres[2 * second + along] += curves[first].sizes[2 * firstPoint + along] / 2;
    this.spread(first, firstPoint);
    this.spread(second, secondPoint);
  }
}
