import type { Library } from '../library/library.ts';
import type { PlacedModule, Placement, Rect } from '../physical/placement.ts';
import { counted, indexBy } from '../util/collections.ts';
import { type AnyDesign, isBlockPlan } from './design.ts';
import { islandsOf } from './islands.ts';

/** Between processes whose track pitches differ by more than this factor, a place in µm means nothing. */
const LIKE_SCALE = 1.5;
const MOST_NAMES = 4;

/** What the designer has decided about a floorplan. */
export interface HandWork {
  readonly locked: readonly string[];
  /** The modules that were placed by hand and are not locked. */
  readonly placed: readonly string[];
  readonly pins: readonly string[];
  readonly keepOuts: number;
  readonly dieLocked: boolean;
}

export function isHandWork({ locked, byHand }: PlacedModule): boolean {
  return locked || byHand === true;
}

export function handWorkOf({ modules, pins, keepOuts = [], dieLocked }: Placement): HandWork {
  return {
    locked: modules.flatMap(({ id, locked }) => (locked ? id : [])),
    placed: modules.flatMap(({ id, locked, byHand }) => (byHand && !locked ? id : [])),
    pins: pins.flatMap(({ port, byHand }) => (byHand ? port : [])),
    keepOuts: keepOuts.length,
    dieLocked,
  };
}

export function hasHandWork(placement: Placement): boolean {
  return amountOf(handWorkOf(placement)) > 0;
}

export function amountOf({ locked, placed, pins, keepOuts, dieLocked }: HandWork): number {
  return locked.length + placed.length + pins.length + keepOuts + Number(dieLocked);
}

/** The hand work of one floorplan that the next does not have. */
export function lostHandWork(before: Placement, after: Placement): HandWork {
  const [was, now] = [before, after].map(handWorkOf);
  return {
    locked: was.locked.filter((id) => !now.locked.includes(id)),
    placed: was.placed.filter((id) => !now.placed.includes(id) && !now.locked.includes(id)),
    pins: was.pins.filter((port) => !now.pins.includes(port)),
    keepOuts: Math.max(0, was.keepOuts - now.keepOuts),
    dieLocked: was.dieLocked && !now.dieLocked,
  };
}

/**
 * The same for two designs. An island that was placed by hand counts as kept while most of its members are, since
 * any new schedule exchanges some of its registers, links and multiplexers.
 */
export function handWorkLostBy(before: AnyDesign, after: AnyDesign): HandWork {
  const lost = lostHandWork(before.placement, after.placement);
  const kept = new Set(after.placement.modules.filter(isHandWork).map(({ id }) => id));
  const inKeptIslands = new Set(
    (isBlockPlan(before) ? [] : islandsOf(before)).flatMap(({ members }) =>
      2 * members.filter((id) => kept.has(id)).length > members.length ? members : [],
    ),
  );
  return { ...lost, placed: lost.placed.filter((id) => !inKeptIslands.has(id)) };
}

/** Such as "1 lock (mul0), 2 hand-placed modules (r0, r1) and 1 keep-out". Empty if there is none. */
export function describeHandWork({ locked, placed, pins, keepOuts, dieLocked }: HandWork): string {
  const named = (ids: readonly string[], noun: string): string[] => {
    const shown = ids.length > MOST_NAMES ? [...ids.slice(0, MOST_NAMES - 1), '…'] : ids;
    return ids.length > 0 ? [`${counted(ids.length, noun)} (${shown.join(', ')})`] : [];
  };
  return new Intl.ListFormat('en-GB').format([
    ...named(locked, 'lock'),
    ...named(placed, 'hand-placed module'),
    ...named(pins, 'hand-placed pin'),
    ...(keepOuts > 0 ? [counted(keepOuts, 'keep-out')] : []),
    ...(dieLocked ? ["the lock on the die's size"] : []),
  ]);
}

export function isOfLikeScale(a: Library, b: Library): boolean {
  return Math.abs(Math.log(a.wire.trackPitchUm / b.wire.trackPitchUm)) <= Math.log(LIKE_SCALE);
}

export function withoutHandMark(module: PlacedModule): PlacedModule {
  const { id, xUm, yUm, widthUm, heightUm, haloUm, locked } = module;
  return { id, xUm, yUm, widthUm, heightUm, haloUm, locked };
}

/** Sets the `byHand` marks after a search: only modules that it left in place keep theirs. */
export function searchedFrom(before: Placement, after: Placement): Placement {
  const was = indexBy(before.modules, ({ id }) => id);
  const isAsItWas = (module: PlacedModule, old: Rect): boolean =>
    module.locked ||
    (['xUm', 'yUm', 'widthUm', 'heightUm'] as const).every((key) => module[key] === old[key]);
  return {
    ...withoutDropHint(after),
    modules: after.modules.map((module) => {
      const old = was.get(module.id);
      return old?.byHand && isAsItWas(module, old)
        ? { ...module, byHand: true }
        : withoutHandMark(module);
    }),
  };
}

/** Removes `beforeDrop`, which is valid only for the arrangement that the drop left. */
export function withoutDropHint({ die, dieLocked, modules, pins, keepOuts }: Placement): Placement {
  return { die, dieLocked, modules, pins, ...(keepOuts && { keepOuts }) };
}

/** For a search that respects only locks. `withLocksOf` undoes it. */
export function withHandWorkLocked(placement: Placement): Placement {
  const modules = placement.modules.map((module) => ({ ...module, locked: isHandWork(module) }));
  return { ...placement, modules };
}

export function withLocksOf(before: Placement, after: Placement): Placement {
  const { locked } = handWorkOf(before);
  const modules = after.modules.map((module) => ({
    ...module,
    locked: module.locked && locked.includes(module.id),
  }));
  return { ...after, modules };
}
