import type { Figures } from '../../model/library/figures.ts';
import {
  type PlacedModule,
  type Size,
  areaOf,
  centreOf,
  withHalo,
} from '../../model/physical/placement.ts';
import { greatest, sum } from '../../model/util/collections.ts';
import { ShapeCurve } from './shape-curve.ts';
import type { Slicing } from './slices.ts';
import { SlicingTree } from './slicing-tree.ts';

const STRAIN_PER_DIE_SIDE = 1;
const STRAIN_PER_OVERFLOW = 10;

export interface Anchoring {
  /** The locked modules, by leaf. */
  readonly anchors: ReadonlyMap<number, PlacedModule>;
  readonly lockedDie: Size | undefined;
  /** More room on each side of a leaf than its halo. */
  readonly paddingUm?: (leaf: number) => number;
}

/**
 * A slicing floorplan around locked modules. Each has a leaf of its own shape in the tree, and the
 * whole is shifted to bring those leaves onto the modules. The distance that remains is charged as
 * `strain`.
 */
export class AnchoredTree extends SlicingTree {
  private readonly anchoring: Anchoring;

  constructor(slicing: Slicing, leaves: number, boxes: number, anchoring: Anchoring) {
    super(slicing, leaves, boxes);
    this.anchoring = anchoring;
  }

  override setModule(leaf: number, figures: Figures | undefined): void {
    const anchor = this.anchoring.anchors.get(leaf);
    const paddingUm = this.anchoring.paddingUm?.(leaf);
    if (anchor) this.setShapes(leaf, ShapeCurve.ofSizes([withHalo(anchor)]), anchor.haloUm);
    else
      super.setModule(
        leaf,
        figures && paddingUm ? { ...figures, haloUm: figures.haloUm + paddingUm } : figures,
      );
  }

  override measure(aspect: number | undefined): Size {
    const { lockedDie } = this.anchoring;
    return super.measure(lockedDie ? lockedDie.widthUm / lockedDie.heightUm : aspect);
  }

  override place(): Size {
    const { bodies } = this;
    const { anchors, lockedDie } = this.anchoring;
    const packed = super.place();
    const weight = sum(anchors.values(), areaOf) || 1;
    const shift = (gap: (leaf: number, anchor: PlacedModule) => number, spareUm: number): number =>
      Math.max(
        0,
        Math.min(
          spareUm,
          sum(anchors, ([leaf, anchor]) => areaOf(anchor) * gap(leaf, anchor)) / weight,
        ),
      );
    const gapX = (leaf: number, anchor: PlacedModule): number =>
      centreOf(anchor).xUm - bodies.centreX(leaf);
    const gapY = (leaf: number, anchor: PlacedModule): number =>
      centreOf(anchor).yUm - bodies.centreY(leaf);
    const dx = shift(gapX, (lockedDie?.widthUm ?? Infinity) - packed.widthUm);
    const dy = shift(gapY, (lockedDie?.heightUm ?? Infinity) - packed.heightUm);
    bodies.shift(dx, dy);

    const astrayUm = sum(
      anchors,
      ([leaf, anchor]) =>
        Math.sqrt(areaOf(anchor) / weight) *
        (Math.abs(gapX(leaf, anchor)) + Math.abs(gapY(leaf, anchor))),
    );
    const overflow = lockedDie ? Math.max(0, packed.widthUm / lockedDie.widthUm - 1) : 0;
    this.strain =
      (STRAIN_PER_DIE_SIDE * astrayUm) / Math.sqrt(areaOf(packed)) + STRAIN_PER_OVERFLOW * overflow;
    for (const [leaf, anchor] of anchors) bodies.set(leaf, anchor);
    if (lockedDie) return lockedDie;
    const locked = [...anchors.values()];
    return {
      widthUm: greatest(locked, (one) => one.xUm + one.widthUm + one.haloUm, dx + packed.widthUm),
      heightUm: greatest(
        locked,
        (one) => one.yUm + one.heightUm + one.haloUm,
        dy + packed.heightUm,
      ),
    };
  }
}
