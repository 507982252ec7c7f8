import type { Figures } from '../../model/library/figures.ts';
import type { Size } from '../../model/physical/placement.ts';
import { Boxes } from './boxes.ts';
import { type DieChoice, chooseDie } from './die.ts';
import type { Layout } from './layout.ts';
import { type Axis, ShapeCurve, haloOf } from './shape-curve.ts';
import { type Slicing, Slices } from './slices.ts';

/** In place of a curve's point, for a part without modules. */
const NO_ROOM = -1;

/**
 * A slicing floorplan that can be rearranged and resized cheaply: only the shape curves above a
 * change are merged again. Leaves are numbered by the caller, and one without figures takes no room.
 */
export class SlicingTree extends Slices implements Layout {
  readonly bodies: Boxes;
  readonly holdsPins = false;
  strain = 0;
  private readonly ownCurves: ShapeCurve[];
  /** A cut with one empty side passes on the other side's curve. */
  private readonly curves: ShapeCurve[];
  /** What each cut's own curve was merged from: two stamps and an axis. */
  private readonly mergedFrom: Float64Array;
  private readonly haloUm: Float64Array;
  /** The x and y of each node's centre, at 2n and 2n + 1. */
  private readonly centres: Float64Array;
  /** The point of each node's curve that it is laid out in. */
  private readonly points: Int32Array;
  private die: DieChoice = { point: 0, widthUm: 0, heightUm: 0 };

  constructor(slicing: Slicing, leaves: number, boxes = leaves) {
    super(slicing, leaves);
    const nodes = 2 * leaves;
    this.ownCurves = Array.from({ length: nodes }, () => new ShapeCurve());
    this.curves = [...this.ownCurves];
    this.mergedFrom = new Float64Array(3 * nodes);
    this.centres = new Float64Array(2 * nodes);
    this.points = new Int32Array(nodes);
    this.haloUm = new Float64Array(leaves);
    this.bodies = new Boxes(boxes);
  }

  setModule(leaf: number, figures: Figures | undefined): void {
    this.setShapes(leaf, ShapeCurve.of(figures), figures ? haloOf(figures) : 0);
  }

  protected setShapes(leaf: number, rooms: ShapeCurve, haloUm: number): void {
    this.curves[leaf] = rooms;
    this.haloUm[leaf] = haloUm;
  }

  measure(aspect: number | undefined): Size {
    const root = this.children[2 * this.anchor];
    for (let at = this.listCuts(root) - 1; at >= 0; at--) this.merge(this.cuts[at]);
    return (this.die = chooseDie(this.curves[root], aspect));
  }

  place(): Size {
    const { centres, die } = this;
    const root = this.children[2 * this.anchor];
    centres[2 * root] = die.widthUm / 2;
    centres[2 * root + 1] = die.heightUm / 2;
    this.points[root] = die.point;
    const count = this.listCuts(root);
    if (count === 0) this.setBody(root);
    for (let at = 0; at < count; at++) this.spread(this.cuts[at]);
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

  private merge(node: number): ShapeCurve {
    const first = this.curves[this.children[2 * node]];
    const second = this.curves[this.children[2 * node + 1]];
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

  /** Shares a cut's room, which lies around its entry in `centres`, between its sides. */
  private spread(cut: number): void {
    const { centres, curves, points } = this;
    const curve = curves[cut];
    const point = points[cut];
    const first = this.children[2 * cut];
    const second = this.children[2 * cut + 1];
    if (point === NO_ROOM) points[first] = points[second] = NO_ROOM;
    else {
      centres[2 * first] = centres[2 * second] = centres[2 * cut];
      centres[2 * first + 1] = centres[2 * second + 1] = centres[2 * cut + 1];
      if (curve !== this.ownCurves[cut]) {
        points[first] = curve === curves[first] ? point : NO_ROOM;
        points[second] = curve === curves[first] ? NO_ROOM : point;
      } else {
        const along = this.along[cut];
        points[first] = curve.origins[2 * point];
        points[second] = curve.origins[2 * point + 1];
        centres[2 * first + along] -= curves[second].sizes[2 * points[second] + along] / 2;
        centres[2 * second + along] += curves[first].sizes[2 * points[first] + along] / 2;
      }
      if (first < this.leaves) this.setBody(first);
      if (second < this.leaves) this.setBody(second);
    }
  }

  private setBody(leaf: number): void {
    const point = this.points[leaf];
    if (point === NO_ROOM) return;
    const { sizes } = this.curves[leaf];
    const marginUm = 2 * this.haloUm[leaf];
    this.bodies.setAround(
      leaf,
      this.centres[2 * leaf],
      this.centres[2 * leaf + 1],
      sizes[2 * point] - marginUm,
      sizes[2 * point + 1] - marginUm,
    );
  }
}
