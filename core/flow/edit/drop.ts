import { type AnyDesign, isBlockPlan, shapeRuleOf } from '../../model/design/design.ts';
import type { DropEdit, Edited } from '../../model/design/edit.ts';
import { islandsMadeOf, islandsOf } from '../../model/design/islands.ts';
import { submodulesOf } from '../../model/design/submodules.ts';
import { netlistFigures } from '../../model/library/figures.ts';
import {
  type BeforeDrop,
  ORIGIN,
  type PlacedModule,
  type Placement,
  type Point,
  type Rect,
  atOrigin,
  enclosing,
  fixturesOf,
  movedBy,
  obstaclesOf,
  rectOnGrid,
} from '../../model/physical/placement.ts';
import { indexBy, lookup, memoised, sameData } from '../../model/util/collections.ts';
import { InfeasibleError } from '../../model/util/errors.ts';
import { formatArea } from '../../model/util/quantities.ts';
import { type DropRules, type Settled, settle } from '../../physical/drop/settle.ts';
import { onDie } from '../../physical/floorplan/die.ts';
import { overlaps, roomOf } from '../../physical/floorplan/rooms.ts';
import { blockShapes, bodyShapes } from '../../physical/floorplan/shape-curve.ts';
import { verifyFloorplans } from '../../verify/verify.ts';
import { UNLOCK_DIE } from './unlock-fixes.ts';

/** The shapes and groups of a design's modules. A drag asks for them at every move of the pointer. */
export const freedomIn = memoised((design: AnyDesign): Pick<DropRules, 'shapesOf' | 'groups'> => {
  if (isBlockPlan(design))
    return { shapesOf: (block) => blockShapes(block, shapeRuleOf(design, block.id)), groups: [] };
  const shapes = new Map(
    [...netlistFigures(design.netlist, design.library)].map(([id, own]) => [id, bodyShapes(own)]),
  );
  return {
    shapesOf: ({ id }) => lookup(shapes, id),
    groups: submodulesOf(design).map(({ members }) => members),
  };
});

/**
 * For whole islands, the others make way as wholes, unless that leaves no room among islands that interlock. For
 * anything smaller, their members do.
 */
function settledAmong(
  design: AnyDesign,
  start: Placement,
  wishes: readonly PlacedModule[],
  own: Pick<DropRules, 'keepsShape' | 'isExact' | 'pointer'>,
): Settled | undefined {
  const rules = { ...design.constraints, ...freedomIn(design), ...own };
  const islands = isBlockPlan(design) ? [] : islandsOf(design);
  const held = wishes.map(({ id }) => id);
  if (islandsMadeOf(islands, held).length === 0) return settle(start, wishes, rules);
  const groups = islands.map(({ members }) => members);
  return (
    settle(start, wishes, { ...rules, groups, keepsGroups: true }) ??
    settle(start, wishes, { ...rules, groups })
  );
}

/** The floorplan before the last drop, if it still fits the design. */
const beforeLastDrop = memoised((design: AnyDesign): Settled | undefined => {
  const { placement } = design;
  if (!placement.beforeDrop) return undefined;
  const { die, bodies } = placement.beforeDrop;
  const earlier = indexBy(bodies, ({ id }) => id);
  const modules = placement.modules.map((module) =>
    module.locked ? module : { ...module, ...earlier.get(module.id) },
  );
  const restored = {
    ...design,
    placement: onDie({ ...placement, modules }, die),
    alternatives: [],
  };
  return verifyFloorplans(restored).length === 0 ? { modules, die } : undefined;
});

/** What letting go of the `held` modules does. */
export function dropped(design: AnyDesign, held: readonly PlacedModule[], edit: DropEdit): Edited {
  const { placement } = design;
  const { pointer, exact = false } = edit;
  // Rounded once, so that modules which are held together keep their distances.
  const by = movedBy(ORIGIN, edit.by);
  const ids = held.map(({ id }) => id).sort();
  const present = { modules: placement.modules, die: atOrigin(placement.die) };
  const earlier = sameData(ids, placement.beforeDrop?.ids) ? beforeLastDrop(design) : undefined;
  const target = movedBy(enclosing(held), by);
  const returning = earlier && !exact ? returnMove(earlier, held, target) : undefined;

  // A drag back towards the earlier place starts from the earlier floorplan, so displaced modules return too.
  const from = returning && earlier ? earlier : present;
  const inward = { xUm: -from.die.xUm, yUm: -from.die.yUm };
  const start = onDie({ ...placement, modules: from.modules }, from.die);
  const wishes = among(start.modules, ids).map((module) => movedBy(module, returning ?? by));
  const found = settledAmong(design, start, wishes, {
    keepsShape: false,
    isExact: exact,
    pointer: pointer && movedBy(pointer, inward),
  });
  if (!found && !returning) throw refusal(design, wishes, edit);
  const { modules, die } = found ?? { modules: start.modules, die: atOrigin(start.die) };
  const settled = onDie({ ...start, modules }, die);
  const corner = movedBy({ xUm: die.xUm, yUm: die.yUm }, from.die);
  return {
    placement: { ...settled, beforeDrop: differences(earlier ?? present, settled, corner, ids) },
    corner,
  };
}

/** Settles modules that have been turned, reshaped or swapped, near the places that they were given. */
export function settledNearby(design: AnyDesign, changed: readonly PlacedModule[]): Edited {
  const { placement } = design;
  const found =
    settledAmong(design, placement, changed, { keepsShape: true, isExact: false }) ??
    settledAmong(design, placement, changed, { keepsShape: true, isExact: true });
  if (!found) throw refusal(design, changed);
  const { xUm, yUm } = found.die;
  return {
    placement: onDie({ ...placement, modules: found.modules }, found.die),
    corner: { xUm, yUm },
  };
}

function among(modules: readonly PlacedModule[], ids: readonly string[]): PlacedModule[] {
  const wanted = new Set(ids);
  return modules.filter(({ id }) => wanted.has(id));
}

/** The move from their earlier place to the target, if the target is nearer to that place than to their present one. */
function returnMove(
  earlier: Settled,
  held: readonly PlacedModule[],
  target: Rect,
): Point | undefined {
  const now = enclosing(held);
  const was = enclosing(
    among(
      earlier.modules,
      held.map(({ id }) => id),
    ),
  );
  // If the drop changed their shape, either their corner or their middle may be brought back.
  const along = (at: keyof Point, length: 'widthUm' | 'heightUm'): number => {
    const byCorner = target[at] - was[at];
    const byMiddle = byCorner + (target[length] - was[length]) / 2;
    return byCorner * byMiddle <= 0
      ? 0
      : Math.abs(byCorner) < Math.abs(byMiddle)
        ? byCorner
        : byMiddle;
  };
  const by = { xUm: along('xUm', 'widthUm'), yUm: along('yUm', 'heightUm') };
  return Math.hypot(by.xUm, by.yUm) < Math.hypot(target.xUm - now.xUm, target.yUm - now.yUm)
    ? movedBy(ORIGIN, by)
    : undefined;
}

function differences(
  before: Settled,
  after: Placement,
  corner: Point,
  ids: readonly string[],
): BeforeDrop {
  const inward = { xUm: -corner.xUm, yUm: -corner.yUm };
  const bodies = before.modules.flatMap((module, index) => {
    const [was, now] = [movedBy(module, inward), after.modules[index]];
    const isSame = was.xUm === now.xUm && was.yUm === now.yUm && was.widthUm === now.widthUm;
    return isSame ? [] : [{ id: module.id, ...rectOnGrid(was) }];
  });
  return { ids, die: movedBy(before.die, inward), bodies };
}

function refusal(
  { placement, constraints }: AnyDesign,
  wishes: readonly PlacedModule[],
  edit?: DropEdit,
): InfeasibleError {
  const subject = wishes.length === 1 ? wishes[0].id : 'these modules';
  const obstacle = [...placement.modules, ...obstaclesOf(placement)].find(
    (other) => other.locked && wishes.some((wish) => overlaps(roomOf(wish), roomOf(other))),
  );
  if (obstacle)
    return new InfeasibleError(`${subject} would overlap ${obstacle.id}, which is locked`);
  if (placement.dieLocked)
    return new InfeasibleError(
      `there is no room for ${subject} there, as the die's size is locked`,
      [UNLOCK_DIE],
    );
  if (edit && !edit.exact)
    return new InfeasibleError(`${subject} can get no nearer without upsetting the floorplan`);
  return new InfeasibleError(
    `there is no room for ${subject} there: ${
      constraints.maxAreaUm2
        ? `the die may not grow past ${formatArea(constraints.maxAreaUm2)}`
        : fixturesOf(placement).length > 0
          ? 'locked modules or keep-outs are in the way'
          : 'the other modules find no places around them'
    }`,
  );
}
