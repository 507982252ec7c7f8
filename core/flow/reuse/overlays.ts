// Ways to lay a new floorplan over the hand work of an old one, so that the two nearly agree.
import type { BusPlan } from '../../model/design/bus.ts';
import type { Island } from '../../model/design/islands.ts';
import {
  type PlacedModule,
  type Placement,
  type Point,
  areaOf,
  centreOf,
  clearOfOrigin,
  enclosing,
  intersection,
  movedBy,
  onGrid,
} from '../../model/physical/placement.ts';
import { indexBy, lookup, sum } from '../../model/util/collections.ts';
import { transposed } from '../synthesis/alternatives.ts';

type Modules = readonly PlacedModule[];

/** The floorplan in its eight orientations, each where it is and shifted onto the fixed modules. */
export function turnedOverlays(fresh: Placement, fixed: Modules): Modules[] {
  if (fixed.length === 0) return [fresh.modules];
  return [fresh, transposed(fresh)]
    .flatMap(({ die, modules }) => {
      const mirrored = (own: Modules): Modules =>
        own.map((one) => ({ ...one, xUm: onGrid(die.widthUm - one.xUm - one.widthUm) }));
      const flipped = modules.map((one) => ({
        ...one,
        yUm: onGrid(die.heightUm - one.yUm - one.heightUm),
      }));
      return [modules, mirrored(modules), flipped, mirrored(flipped)];
    })
    .flatMap((modules) => shifted(modules, fixed));
}

/** Each island that is mostly hand work goes to that as a whole, and changes places with the island that lies there. */
export function gathered(modules: Modules, fixed: Modules, islands: readonly Island[]): Modules {
  const placed = indexBy(modules, ({ id }) => id);
  const partsOf = ({ members }: Island): Modules => members.map((id) => lookup(placed, id));
  const move = (island: Island, by: Point): void => {
    for (const module of partsOf(island)) placed.set(module.id, movedBy(module, by));
  };
  const loose = new Set(islands);
  for (const island of islands) {
    const own = fixed.filter(({ id }) => island.members.includes(id));
    if (2 * sum(own, areaOf) < sum(partsOf(island), areaOf)) continue;
    const by = offsetOnto(partsOf(island), own);
    move(island, by);
    loose.delete(island);
    const centre = { ...centreOf(enclosing(partsOf(island))), widthUm: 1, heightUm: 1 };
    const covered = [...loose].find((other) => intersection(enclosing(partsOf(other)), centre));
    if (covered) move(covered, { xUm: -by.xUm, yUm: -by.yUm });
  }
  return clearOfOrigin([...placed.values()]);
}

/** A row keeps its order and its tracks. It shifts as a whole, or parts between its blocks to meet the fixed modules. */
export function rowOverlays(
  { modules }: Placement,
  fixed: Modules,
  { blocks, parts }: BusPlan,
): Modules[] {
  const blockOf = new Map(parts.map(({ id, block }) => [id, block]));
  // The controller belongs to no block, and stands in the middle one.
  const columnOf = ({ id }: PlacedModule): number => blockOf.get(id) ?? blocks.length >> 1;
  const wishes = blocks.map((_, block) => {
    const own = fixed.filter((module) => columnOf(module) === block);
    return own.length > 0 ? offsetOnto(modules, own).xUm : undefined;
  });
  const parted = (firstUm: number): Modules => {
    let reachedUm = Math.max(0, firstUm);
    const shiftsUm = wishes.map((wishUm = 0) => (reachedUm = Math.max(reachedUm, wishUm)));
    return modules.map((module) => movedBy(module, { xUm: shiftsUm[columnOf(module)], yUm: 0 }));
  };
  const firstWishUm = wishes.find((wishUm) => wishUm !== undefined) ?? 0;
  return [modules, parted(0), parted(firstWishUm)].flatMap((own) => shifted(own, fixed));
}

function shifted(modules: Modules, fixed: Modules): Modules[] {
  const by = offsetOnto(modules, fixed);
  return [
    modules,
    ...[by, { ...by, xUm: 0 }, { ...by, yUm: 0 }].map((offset) =>
      clearOfOrigin(modules.map((module) => movedBy(module, offset))),
    ),
  ];
}

/** The mean offset from modules to the fixed ones of the same name, weighted by area. */
function offsetOnto(modules: Modules, fixed: Modules): Point {
  const placed = indexBy(modules, ({ id }) => id);
  const mean = (axis: keyof Point): number =>
    onGrid(
      sum(
        fixed,
        (one) => areaOf(one) * (centreOf(one)[axis] - centreOf(lookup(placed, one.id))[axis]),
      ) / (sum(fixed, areaOf) || 1),
    );
  return { xUm: mean('xUm'), yUm: mean('yUm') };
}
