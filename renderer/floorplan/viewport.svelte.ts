import {
  type Placement,
  type Point,
  type Rect,
  atOrigin,
  centreOf,
  enclosing,
  movedBy,
} from '../../core/model/physical/placement.ts';
import { sameData } from '../../core/model/util/collections.ts';
import { Camera, type Pixel } from './camera.ts';

/** After an edit the view is fitted again only if the die comes this near its edge, or could be this much larger. */
const LEAST_MARGIN_PX = 12;
const MOST_WASTE = 1.3;

/** The die with its pins and pads, some of which may lie far outside it. */
export function extentOf({ die, pins }: Placement): Rect {
  return enclosing([atOrigin(die), ...pins.map((pin) => ({ ...pin, widthUm: 0, heightUm: 0 }))]);
}

/** The canvas's size and its camera. Until the user moves the camera, it fits the floorplan. */
export class Viewport {
  width = $state(0);
  height = $state(0);
  private chosen = $state.raw<Camera>();
  /** What is fitted in place of a floorplan's own extent, so that a small change of its die moves nothing. */
  private steadied = $state.raw<{ readonly extent: Rect; readonly fitted: Rect }>();
  private readonly extent: () => Rect;

  readonly camera = $derived.by(() => this.chosen ?? this.showing(this.fittedFor(this.extent())));

  constructor(extent: () => Rect) {
    this.extent = extent;
  }

  /** Keeps the middle of the picture, and a die that was wholly in sight stays so. */
  resize(width: number, height: number): void {
    const wasWhole = this.chosen && this.showsAll();
    this.chosen &&= this.chosen.panned((width - this.width) / 2, (height - this.height) / 2);
    [this.width, this.height] = [width, height];
    if (wasWhole && !this.showsAll()) this.fit();
  }

  pan(dx: number, dy: number): void {
    this.chosen = this.camera.panned(dx, dy);
  }

  zoom(factor: number, about: Pixel = { x: this.width / 2, y: this.height / 2 }): void {
    this.chosen = this.camera.zoomed(factor, about);
  }

  zoomTo(rect: Rect): void {
    this.chosen = this.showing(rect);
  }

  fit(): void {
    this.chosen = this.steadied = undefined;
  }

  /** Brings a place into sight, if it is not. */
  reveal(rect: Rect): void {
    const { x, y } = this.camera.toPixel(centreOf(rect));
    if (x < 0 || y < 0 || x > this.width || y > this.height)
      this.pan(this.width / 2 - x, this.height / 2 - y);
  }

  /** Keeps the picture still across an edit, which may have moved the die's corner. */
  follow(before: Placement, after: Placement, corner: Point): void {
    this.chosen &&= this.chosen.from(corner);
    const extent = extentOf(after);
    const fitted = movedBy(this.fittedFor(extentOf(before)), {
      xUm: -corner.xUm,
      yUm: -corner.yUm,
    });
    const camera = this.showing(fitted);
    const serves =
      this.marginAround(extent, camera) >= LEAST_MARGIN_PX &&
      this.showing(extent).scale < MOST_WASTE * camera.scale;
    this.steadied = serves ? { extent, fitted } : undefined;
  }

  private showsAll(): boolean {
    return this.marginAround(this.extent(), this.camera) >= 0;
  }

  private marginAround(rect: Rect, camera: Camera): number {
    const [left, top, across, down] = camera.toBox(rect);
    return Math.min(left, top, this.width - left - across, this.height - top - down);
  }

  private fittedFor(extent: Rect): Rect {
    return this.steadied && sameData(this.steadied.extent, extent) ? this.steadied.fitted : extent;
  }

  private showing(rect: Rect): Camera {
    return Camera.showing(rect, this.width, this.height);
  }
}
