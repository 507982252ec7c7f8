import { portMemories } from '../model/behaviour/behaviour.ts';
import type { Design } from '../model/design/design.ts';
import { holds, netlistFigures } from '../model/library/figures.ts';
import { type Placement, type Rect, withHalo } from '../model/physical/placement.ts';
import { indexBy } from '../model/util/collections.ts';

/** Far below the grid, and far above floating-point noise. */
const TOLERANCE_UM = 1e-6;

/** That the floorplan holds the netlist's modules and ports. */
export function* checkContents(
  { behaviour, library, netlist }: Design,
  { die, modules, pins }: Placement,
): Generator<string> {
  const figures = netlistFigures(netlist, library);
  const placed = indexBy(modules, ({ id }) => id);
  if (modules.length !== figures.size) yield 'the floorplan does not hold each module once';
  for (const [id, own] of figures) {
    const module = placed.get(id);
    if (!module) yield `${id} is not placed`;
    else if (!holds(module, own)) yield `${id} is smaller than its library says`;
  }

  const pinOf = indexBy(pins, ({ port }) => port);
  for (const { name } of [...behaviour.inputs, ...behaviour.outputs, ...portMemories(behaviour)]) {
    const pin = pinOf.get(name);
    const marginUm = pin
      ? Math.min(pin.xUm, pin.yUm, die.widthUm - pin.xUm, die.heightUm - pin.yUm)
      : Infinity;
    if (Math.abs(marginUm) > TOLERANCE_UM) yield `the port ${name} has no pin on the die's edge`;
  }
}

export function* checkRooms({ die, modules, keepOuts = [] }: Placement): Generator<string> {
  const rooms = modules
    .map((module) => ({ id: module.id, ...withHalo(module) }))
    .sort((a, b) => a.xUm - b.xUm);
  for (const [index, room] of rooms.entries()) {
    const right = room.xUm + room.widthUm - TOLERANCE_UM;
    const top = room.yUm + room.heightUm - TOLERANCE_UM;
    if (Math.min(room.xUm, room.yUm) < -TOLERANCE_UM || right > die.widthUm || top > die.heightUm)
      yield `${room.id} reaches outside the die`;
    const isIn = ({ xUm, yUm, widthUm, heightUm }: Rect): boolean =>
      xUm < right &&
      yUm < top &&
      room.xUm < xUm + widthUm - TOLERANCE_UM &&
      room.yUm < yUm + heightUm - TOLERANCE_UM;
    if (keepOuts.some(isIn)) yield `${room.id} lies in a keep-out`;
    for (let next = index + 1; next < rooms.length && rooms[next].xUm < right; next++) {
      const other = rooms[next];
      if (other.yUm < top && room.yUm < other.yUm + other.heightUm - TOLERANCE_UM)
        yield `${room.id} overlaps ${other.id}`;
    }
  }
}
