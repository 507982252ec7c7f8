import type { Placement, Point, Rect } from '../../core/model/physical/placement.ts';

/** How commands steer the floorplan's camera. The floorplan fills these in while it is shown. */
export const navigation: {
  fit: () => void;
  zoom: (factor: number) => void;
  reveal: (rect: Rect) => void;
  /** Keeps the picture still across an edit, which may have moved the die's corner. */
  follow: (before: Placement, after: Placement, corner: Point) => void;
} = {
  fit: () => undefined,
  zoom: () => undefined,
  reveal: () => undefined,
  follow: () => undefined,
};
