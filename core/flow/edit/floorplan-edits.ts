import { type AnyDesign, type Design, isBlockPlan } from '../../model/design/design.ts';
import type { Alignment, DropEdit, Edited, FloorplanEdit } from '../../model/design/edit.ts';
import { holds, netlistFigures } from '../../model/library/figures.ts';
import {
  ORIGIN,
  type PlacedModule,
  type Placement,
  type Point,
  type Size,
  areaOf,
  atOrigin,
  centreOf,
  centredOn,
  clearOfOrigin,
  enclosing,
  fixturesOf,
  movedBy,
  nearestEdgePoint,
  onGrid,
  rectOnGrid,
  withHalo,
} from '../../model/physical/placement.ts';
import { indexBy, leastBy, lookup, unique } from '../../model/util/collections.ts';
import { InfeasibleError, InputError } from '../../model/util/errors.ts';
import { onDie, trimmedEdges } from '../../physical/floorplan/die.ts';
import { legalise } from '../../physical/floorplan/legalise.ts';
import { pinsOnResizedDie } from '../../physical/floorplan/pins.ts';
import { haloOf } from '../../physical/floorplan/shape-curve.ts';
import { dropped, freedomIn, settledNearby } from './drop.ts';
import { IslandBlocks } from './island-blocks.ts';
import { unlockFixes } from './unlock-fixes.ts';

type ModuleEdit = Extract<
  FloorplanEdit,
  { kind: 'move' | 'rotate' | 'reshape' | 'swap' | 'align' }
>;

/** The legal floorplan after an edit. Throws an `InfeasibleError` with the reason if there is none. */
export function editFloorplan(design: AnyDesign, edit: FloorplanEdit): Edited {
  const { beforeDrop: _outdated, ...placement } = design.placement;
  switch (edit.kind) {
    case 'drop': {
      const made = dropped(design, unlocked(placement, edit.ids), edit);
      const marked = named(made.placement, edit.ids).map((module) => ({
        ...module,
        byHand: true as const,
      }));
      return { ...made, placement: withModules(made.placement, marked) };
    }
    case 'move':
    case 'rotate':
    case 'reshape':
    case 'swap':
    case 'align':
      return withModulesEdited({ ...design, placement }, edit);
    case 'trimDie': {
      const edges = trimmedEdges(placement);
      return { placement: onDie(placement, edges), corner: { xUm: edges.xUm, yUm: edges.yUm } };
    }
    default:
      return { placement: withSurroundingsEdited({ ...design, placement }, edit), corner: ORIGIN };
  }
}

function withModulesEdited(design: AnyDesign, edit: ModuleEdit): Edited {
  const { placement, constraints } = design;
  const blocks = 'ids' in edit ? IslandBlocks.of(design, edit.ids) : undefined;
  const wished = blocks ? changedWholeBy(design, edit, blocks) : changedBy(design, edit);
  const changed = wished.map((module) => ({ ...module, byHand: true as const }));
  if ('nearby' in edit && edit.nearby) return settledNearby(design, changed);
  const legalised = (rough: Placement, ids: readonly string[]): Placement => {
    // After a swap, neighbours of unlike size would overlap each other, so the smaller one yields.
    const pinned =
      edit.kind === 'swap' ? [leastBy(named(rough, ids), (module) => -areaOf(module)).id] : ids;
    return legalise(rough, { ...constraints, pinned });
  };
  const rough = withModules(placement, changed);
  if (!blocks)
    return {
      placement: legalised(
        rough,
        changed.map(({ id }) => id),
      ),
      corner: ORIGIN,
    };
  const legal = legalised(blocks.in(rough), blocks.held);
  const { modules } = withModules(rough, blocks.membersOf(legal.modules, rough));
  return { placement: { ...legal, modules }, corner: ORIGIN };
}

/** The modules that an edit names, as it would have them if nothing were in the way. */
function changedBy(design: AnyDesign, edit: ModuleEdit): PlacedModule[] {
  const { placement } = design;
  switch (edit.kind) {
    case 'move': {
      // Rounded once, so that modules which touch do not come to overlap.
      const by = movedBy(ORIGIN, edit.by);
      return unlocked(placement, edit.ids).map((module) => movedBy(module, by));
    }
    case 'rotate':
      return clearOfOrigin(rotated(unlocked(placement, edit.ids)));
    case 'reshape': {
      const [module] = unlocked(placement, [edit.id]);
      const shapes = freedomIn(design).shapesOf(module);
      const shape = leastBy(shapes, ({ widthUm }) => Math.abs(widthUm - edit.widthUm));
      return clearOfOrigin([centredOn(module, centreOf(module), shape)]);
    }
    case 'swap': {
      if (edit.ids.length !== 2)
        throw new InputError(
          'a swap takes two modules, or two islands on a floorplan where no outlines of islands overlap',
        );
      const [a, b] = unlocked(placement, edit.ids);
      const swapped = b ? [centredOn(a, centreOf(b)), centredOn(b, centreOf(a))] : [a];
      return swapped.flatMap((module) => clearOfOrigin([module]));
    }
    case 'align':
      return aligned(named(placement, edit.ids), edit.to);
  }
}

/** The same for whole islands, which are swapped and aligned by their outlines. */
function changedWholeBy(design: AnyDesign, edit: ModuleEdit, blocks: IslandBlocks): PlacedModule[] {
  const { placement } = design;
  if (edit.kind !== 'swap' && edit.kind !== 'align') return changedBy(design, edit);
  // A refusal names the member that is locked.
  if (edit.kind === 'swap') unlocked(placement, edit.ids);
  const ofBlocks = { ...design, placement: blocks.in(placement) };
  return blocks.membersOf(changedBy(ofBlocks, { ...edit, ids: blocks.held }), placement);
}

/** For edits of the locks, the die, its pins and its keep-outs. */
function withSurroundingsEdited(
  design: AnyDesign,
  edit: Exclude<FloorplanEdit, DropEdit | ModuleEdit | { kind: 'trimDie' }>,
): Placement {
  const { placement, constraints } = design;
  switch (edit.kind) {
    case 'lock': {
      const modules = named(placement, edit.ids).map((module) => ({
        ...module,
        locked: edit.locked,
      }));
      const widened = isBlockPlan(design) ? [] : withFullHalos(modules, design);
      const changed = withModules(placement, [...modules, ...widened]);
      const loose = widened.map(({ id }) => id);
      return loose.length > 0 ? legalise(changed, { ...constraints, pinned: [], loose }) : changed;
    }
    case 'lockDie':
      return { ...placement, dieLocked: edit.locked };
    case 'resizeDie':
      return resized(placement, {
        widthUm: onGrid(edit.die.widthUm),
        heightUm: onGrid(edit.die.heightUm),
      });
    case 'keepOut':
      return legalise(
        { ...placement, keepOuts: edit.rects.length > 0 ? edit.rects.map(rectOnGrid) : undefined },
        { ...constraints, pinned: [] },
      );
    case 'movePin': {
      if (!placement.pins.some(({ port }) => port === edit.port))
        throw new InputError(`there is no port named ${edit.port}`);
      const to = nearestEdgePoint(onGrid(edit.to.xUm), onGrid(edit.to.yUm), placement.die);
      return {
        ...placement,
        pins: placement.pins.map((pin) =>
          pin.port === edit.port ? { port: pin.port, ...to, byHand: true } : pin,
        ),
      };
    }
    case 'chooseAlternative': {
      const alternatives = isBlockPlan(design) ? [] : design.alternatives;
      const alternative = alternatives.at(edit.index);
      if (!alternative)
        throw new InputError(`there is no such alternative; the design has ${alternatives.length}`);
      const [fixture] = fixturesOf(placement);
      if (fixture)
        throw new InfeasibleError(
          `${fixture} is locked, and this is another floorplan altogether; unlock or remove it first`,
          unlockFixes(placement.modules.filter(({ locked }) => locked).map(({ id }) => id)),
        );
      return { ...alternative, dieLocked: placement.dieLocked };
    }
  }
}

/** Those whose halos only a lock had kept narrow. */
function withFullHalos(
  modules: readonly PlacedModule[],
  { netlist, library }: Design,
): PlacedModule[] {
  const figures = netlistFigures(netlist, library);
  return modules.flatMap((module) => {
    const own = lookup(figures, module.id);
    return holds(module, own) ? [] : clearOfOrigin([{ ...module, haloUm: haloOf(own) }]);
  });
}

function named({ modules }: Placement, ids: readonly string[]): PlacedModule[] {
  const byId = indexBy(modules, ({ id }) => id);
  const unknown = ids.find((id) => !byId.has(id));
  if (unknown !== undefined) throw new InputError(`there is no module named ${unknown}`);
  return unique(ids).map((id) => lookup(byId, id));
}

function unlocked(placement: Placement, ids: readonly string[]): PlacedModule[] {
  const modules = named(placement, ids);
  const locked = modules.find((module) => module.locked);
  if (locked)
    throw new InfeasibleError(`${locked.id} is locked; unlock it first`, unlockFixes([locked.id]));
  return modules;
}

function withModules(placement: Placement, changed: readonly PlacedModule[]): Placement {
  const byId = indexBy(changed, ({ id }) => id);
  return {
    ...placement,
    modules: placement.modules.map((module) => byId.get(module.id) ?? module),
  };
}

function rotated(modules: readonly PlacedModule[]): PlacedModule[] {
  const box = enclosing(modules.map(withHalo));
  // The new corner is rounded once, so that modules which touch still do.
  const left = onGrid(box.xUm + (box.widthUm - box.heightUm) / 2);
  const bottom = onGrid(box.yUm + (box.heightUm - box.widthUm) / 2);
  return modules.map((module) => ({
    ...module,
    xUm: onGrid(left + box.yUm + box.heightUm - module.yUm - module.heightUm),
    yUm: onGrid(bottom + module.xUm - box.xUm),
    widthUm: module.heightUm,
    heightUm: module.widthUm,
  }));
}

/** Lines up bodies on those that are locked, or else on their common outline. */
function aligned(modules: readonly PlacedModule[], to: Alignment): PlacedModule[] {
  const locked = modules.filter((module) => module.locked);
  const box = enclosing(locked.length > 0 ? locked : modules);
  const share = { left: 0, bottom: 0, centre: 0.5, middle: 0.5, right: 1, top: 1 }[to];
  const offset = (module: PlacedModule): Point =>
    to === 'left' || to === 'centre' || to === 'right'
      ? { xUm: box.xUm + share * (box.widthUm - module.widthUm) - module.xUm, yUm: 0 }
      : { xUm: 0, yUm: box.yUm + share * (box.heightUm - module.heightUm) - module.yUm };
  const moved = modules
    .filter((module) => !module.locked)
    .map((module) => movedBy(module, offset(module)));
  return moved.length > 0 ? clearOfOrigin(moved) : [];
}

function resized(placement: Placement, die: Size): Placement {
  const pins = pinsOnResizedDie(placement.pins, placement.die, atOrigin(die));
  try {
    return {
      ...legalise({ ...placement, die, pins, dieLocked: true }, { pinned: [] }),
      dieLocked: placement.dieLocked,
    };
  } catch (error) {
    if (!(error instanceof InfeasibleError)) throw error;
    throw new InfeasibleError(
      `${error.message.split(':')[0]} at that size; choose a larger one, or re-place first`,
    );
  }
}
