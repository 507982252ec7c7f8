import { trimmed } from '../floorplan/die.ts';
import { legalise } from '../floorplan/legalise.ts';
import { pinsOnResizedDie } from '../floorplan/pins.ts';
import { blockShapes, bodyShapes, haloOf } from '../floorplan/shape-curve.ts';
import { holds, netlistFigures } from '../library/figures.ts';
import { indexBy, leastBy, lookup, unique } from '../model/collections.ts';
import { type AnyDesign, type Design, isBlockPlan, mouldOf } from '../model/design.ts';
import type { Alignment, FloorplanEdit } from '../model/edit.ts';
import { InfeasibleError, InputError } from '../model/errors.ts';
import {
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
} from '../model/placement.ts';

/** The legal floorplan after an edit. Throws an `InfeasibleError` with the reason if there is none. */
export function editFloorplan(design: AnyDesign, edit: FloorplanEdit): Placement {
  const { placement, constraints } = design;
  const settle = (changed: readonly PlacedModule[], pinned = changed): Placement =>
    legalise(replaced(placement, changed), { ...constraints, pinned: pinned.map(({ id }) => id) });
  switch (edit.kind) {
    case 'move':
      return settle(unlocked(placement, edit.ids).map((module) => movedBy(module, edit.by)));
    case 'rotate':
      return settle(clearOfOrigin(rotated(unlocked(placement, edit.ids))));
    case 'reshape': {
      const [module] = unlocked(placement, [edit.id]);
      const shapes = isBlockPlan(design)
        ? blockShapes(module, mouldOf(design, module.id))
        : bodyShapes(lookup(netlistFigures(design.netlist, design.library), module.id));
      const shape = leastBy(shapes, ({ widthUm }) => Math.abs(widthUm - edit.widthUm));
      return settle(clearOfOrigin([centredOn(module, centreOf(module), shape)]));
    }
    case 'swap': {
      const [a, b = a] = unlocked(placement, edit.ids);
      const swapped = [centredOn(a, centreOf(b)), centredOn(b, centreOf(a))].flatMap((module) =>
        clearOfOrigin([module]),
      );
      // Neighbours of unlike size would overlap each other, so the smaller one yields.
      return settle(swapped, [leastBy(swapped, (module) => -areaOf(module))]);
    }
    case 'align':
      return settle(aligned(named(placement, edit.ids), edit.to));
    case 'lock': {
      const modules = named(placement, edit.ids).map((module) => ({
        ...module,
        locked: edit.locked,
      }));
      const widened = isBlockPlan(design) ? [] : withFullHalos(modules, design);
      const changed = replaced(placement, [...modules, ...widened]);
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
    case 'trimDie':
      return trimmed(placement);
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
          pin.port === edit.port ? { port: pin.port, ...to } : pin,
        ),
      };
    }
    case 'chooseAlternative': {
      const alternatives = isBlockPlan(design) ? [] : design.alternatives;
      const alternative = alternatives.at(edit.index);
      if (!alternative)
        throw new InputError(`there is no such alternative; the design has ${alternatives.length}`);
      checkFree(placement, 'this is another floorplan altogether');
      return { ...alternative, dieLocked: placement.dieLocked };
    }
  }
}

/** For changes that can respect neither locks nor keep-outs. */
function checkFree(placement: Placement, why: string): void {
  const [fixture] = fixturesOf(placement);
  if (fixture)
    throw new InfeasibleError(`${fixture} is locked, and ${why}; unlock or remove it first`);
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
  if (locked) throw new InfeasibleError(`${locked.id} is locked; unlock it first`);
  return modules;
}

function replaced(placement: Placement, changed: readonly PlacedModule[]): Placement {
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
