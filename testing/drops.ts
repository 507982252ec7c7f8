// Seeded random drops, for the tests and for the benchmark.
import { editFloorplan } from '../core/flow/edit/floorplan-edits.ts';
import type { AnyDesign } from '../core/model/design/design.ts';
import { type DropEdit, displaced } from '../core/model/design/edit.ts';
import {
  type Placement,
  areaOf,
  centreOf,
  movedBy,
  withHalo,
} from '../core/model/physical/placement.ts';
import { sum } from '../core/model/util/collections.ts';
import { unlessInfeasible } from '../core/model/util/errors.ts';
import type { Random } from '../core/model/util/random.ts';

/** A drop of any module that is not locked, to any place where it lies wholly inside the die. */
export function randomDrop({ modules, die }: Placement, random: Random): DropEdit {
  const module = random.pick(modules.filter(({ locked }) => !locked));
  const { xUm, yUm, widthUm, heightUm } = withHalo(module);
  const by = {
    xUm: random.next() * (die.widthUm - widthUm) - xUm,
    yUm: random.next() * (die.heightUm - heightUm) - yUm,
  };
  return { kind: 'drop', ids: [module.id], by };
}

/** What a drop did, or with `kind` a move. One that is refused covers none of the way. */
export function outcomeOf(design: AnyDesign, drop: DropEdit, kind: 'drop' | 'move' = 'drop') {
  const before = design.placement;
  const made = unlessInfeasible(() => editFloorplan(design, { ...drop, kind }));
  if (!made) return { refused: 1, growth: 0, covered: 0, displaced: 0, leftOver: 0 };
  const index = before.modules.findIndex(({ id }) => id === drop.ids[0]);
  const [was, now] = [before.modules[index], movedBy(made.placement.modules[index], made.corner)];
  const [wished, reached] = [centreOf(movedBy(was, drop.by)), centreOf(now)];
  const missUm = Math.hypot(wished.xUm - reached.xUm, wished.yUm - reached.yUm);
  const by = { xUm: was.xUm - now.xUm, yUm: was.yUm - now.yUm };
  const after = { ...design, placement: made.placement };
  const back = unlessInfeasible(() => editFloorplan(after, { ...drop, kind, by })) ?? made;
  const growthTo = ({ die }: Placement): number => areaOf(die) / areaOf(before.die) - 1;
  return {
    refused: 0,
    growth: growthTo(made.placement),
    covered: 1 - missUm / Math.hypot(drop.by.xUm, drop.by.yUm),
    displaced: displaced(before, made).filter(({ id }) => id !== was.id).length,
    /** How far the area is from what it was, once the module has been dragged back. */
    leftOver: Math.abs(growthTo(back.placement)),
  };
}

export function summaryOf(outcomes: readonly ReturnType<typeof outcomeOf>[]) {
  const mean = (figure: keyof (typeof outcomes)[number]): number =>
    sum(outcomes, (one) => one[figure]) / outcomes.length;
  return {
    meanGrowth: mean('growth'),
    worstGrowth: Math.max(...outcomes.map(({ growth }) => growth)),
    refused: mean('refused'),
    covered: mean('covered'),
    displaced: mean('displaced'),
    worstLeftOver: Math.max(...outcomes.map(({ leftOver }) => leftOver)),
  };
}
