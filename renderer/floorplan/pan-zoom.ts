import type { Pixel } from './camera.ts';

interface Movable {
  pan(dx: number, dy: number): void;
  zoom(factor: number, about: Pixel): void;
}

type Wheel = Pick<WheelEvent, 'deltaX' | 'deltaY' | 'deltaMode' | 'ctrlKey' | 'timeStamp'> & {
  /** Not standard, but in every browser. A notch of a mouse's wheel is 120. */
  readonly wheelDeltaY?: number;
};

const NOTCH = 120;
const LINE_PX = 30;
/** Wheel events that follow each other this closely come from one device. */
const SAME_GESTURE_MS = 250;

/** A wheel and a pinch zoom, and two fingers pan, on a touchpad as on a screen. */
export class PanZoom {
  private readonly view: Movable;
  private readonly fingers = new Map<number, Pixel>();
  private lastSwipeMs = -Infinity;

  constructor(view: Movable) {
    this.view = view;
  }

  /** Browsers report a pinch as a wheel with Ctrl. They do not say whether a wheel is really two fingers. */
  wheel(
    { deltaX, deltaY, deltaMode, ctrlKey, timeStamp, wheelDeltaY = 0 }: Wheel,
    at: Pixel,
  ): void {
    const isInPixels = deltaMode === 0;
    const isNotch = !isInPixels || (deltaX === 0 && wheelDeltaY % NOTCH === 0);
    const isSwiping = timeStamp - this.lastSwipeMs < SAME_GESTURE_MS;
    if (ctrlKey || (isNotch && !isSwiping)) {
      const pixels = deltaY * (isInPixels ? 1 : LINE_PX);
      return this.view.zoom(Math.exp(-pixels / (ctrlKey ? 150 : 500)), at);
    }
    this.lastSwipeMs = timeStamp;
    this.view.pan(-deltaX, -deltaY);
  }

  /** Returns whether the fingers now move the view, rather than what is in it. */
  touch(finger: number, at: Pixel): boolean {
    return this.fingers.set(finger, at).size > 1;
  }

  /** Returns whether that moved the view. */
  slide(finger: number, to: Pixel): boolean {
    const from = this.fingers.get(finger);
    if (!from) return false;
    this.fingers.set(finger, to);
    const other = [...this.fingers].find(([one]) => one !== finger)?.[1];
    if (!other) return false;
    const spread = ({ x, y }: Pixel): number => Math.max(1, Math.hypot(x - other.x, y - other.y));
    this.view.pan((to.x - from.x) / 2, (to.y - from.y) / 2);
    this.view.zoom(spread(to) / spread(from), { x: (to.x + other.x) / 2, y: (to.y + other.y) / 2 });
    return true;
  }

  lift(finger: number): void {
    this.fingers.delete(finger);
  }
}
