import { type Point, type Rect, centreOf } from '../../core/model/physical/placement.ts';

/** Pixels from the canvas's upper left corner. */
export interface Pixel {
  readonly x: number;
  readonly y: number;
}

const MARGIN_PX = 36;
const LEAST_SCALE = 1e-5;
const MOST_SCALE = 1e4;

/** Maps micrometres, y upward, to pixels, y downward. */
export class Camera {
  /** Pixels per micrometre. */
  readonly scale: number;
  /** Where the die's origin is on the canvas. */
  readonly origin: Pixel;

  constructor(scale = 1, origin: Pixel = { x: 0, y: 0 }) {
    this.scale = scale;
    this.origin = origin;
  }

  static showing(rect: Rect, width: number, height: number): Camera {
    const fitting = Math.min(
      (width - 2 * MARGIN_PX) / rect.widthUm,
      (height - 2 * MARGIN_PX) / rect.heightUm,
    );
    const scale = Math.min(Math.max(fitting, LEAST_SCALE), MOST_SCALE);
    const { xUm, yUm } = centreOf(rect);
    return new Camera(scale, { x: width / 2 - xUm * scale, y: height / 2 + yUm * scale });
  }

  toPixel({ xUm, yUm }: Point): Pixel {
    return { x: this.origin.x + xUm * this.scale, y: this.origin.y - yUm * this.scale };
  }

  toPoint({ x, y }: Pixel): Point {
    return { xUm: (x - this.origin.x) / this.scale, yUm: (this.origin.y - y) / this.scale };
  }

  /** Left, top, width and height. */
  toBox({ xUm, yUm, widthUm, heightUm }: Rect): [number, number, number, number] {
    const { x, y } = this.toPixel({ xUm, yUm: yUm + heightUm });
    return [x, y, widthUm * this.scale, heightUm * this.scale];
  }

  between(a: Pixel, b: Pixel): Rect {
    const corner = this.toPoint({ x: Math.min(a.x, b.x), y: Math.max(a.y, b.y) });
    return {
      ...corner,
      widthUm: Math.abs(a.x - b.x) / this.scale,
      heightUm: Math.abs(a.y - b.y) / this.scale,
    };
  }

  panned(dx: number, dy: number): Camera {
    return new Camera(this.scale, { x: this.origin.x + dx, y: this.origin.y + dy });
  }

  /** The same view, of coordinates that count from a new corner. */
  from({ xUm, yUm }: Point): Camera {
    return xUm === 0 && yUm === 0 ? this : this.panned(xUm * this.scale, -yUm * this.scale);
  }

  zoomed(factor: number, about: Pixel): Camera {
    const scale = Math.min(Math.max(this.scale * factor, LEAST_SCALE), MOST_SCALE);
    const { xUm, yUm } = this.toPoint(about);
    return new Camera(scale, { x: about.x - xUm * scale, y: about.y + yUm * scale });
  }
}
