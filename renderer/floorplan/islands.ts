// Where the islands are on the screen.
import type { Island } from '../../core/model/design/islands.ts';
import { type Rect, areaOf } from '../../core/model/physical/placement.ts';
import { leastBy } from '../../core/model/util/collections.ts';
import type { Camera, Pixel } from './camera.ts';

/** An island on the floorplan, by the bounding box of its members. */
export interface IslandOutline extends Island, Rect {
  /** Its id, and that of the function module that it is, if any. */
  readonly label: string;
}

const TAG_PX = { height: 16, letter: 6.2, padding: 9 };

/** Its name stands in its upper left corner, and is a handle by which to drag it. */
export function tagOf(island: IslandOutline, camera: Camera): [number, number, number, number] {
  const [left, top] = camera.toBox(island);
  return [left, top, TAG_PX.padding + TAG_PX.letter * island.label.length, TAG_PX.height];
}

function holds([left, top, width, height]: readonly number[], { x, y }: Pixel): boolean {
  return x >= left && x <= left + width && y >= top && y <= top + height;
}

export function islandNamedAt(
  islands: readonly IslandOutline[],
  camera: Camera,
  pixel: Pixel,
): IslandOutline | undefined {
  return islands.findLast((island) => holds(tagOf(island, camera), pixel));
}

/** The smallest, where a member that was moved away has stretched one outline over another. */
export function islandAt(
  islands: readonly IslandOutline[],
  camera: Camera,
  pixel: Pixel,
): IslandOutline | undefined {
  const around = islands.filter((island) => holds(camera.toBox(island), pixel));
  return around.length > 0 ? leastBy(around, areaOf) : undefined;
}
