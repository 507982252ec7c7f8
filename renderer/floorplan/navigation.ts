import type { Rect } from '../../core/model/placement.ts';

/** How commands steer the floorplan's camera. The floorplan fills these in while it is shown. */
export const navigation: {
  fit: () => void;
  zoom: (factor: number) => void;
  reveal: (rect: Rect) => void;
} = {
  fit: () => undefined,
  zoom: () => undefined,
  reveal: () => undefined,
};
