import {
  type Placement,
  type Size,
  areaOf,
  fixturesOf,
  onGrid,
  withHalo,
} from '../../model/physical/placement.ts';
import type { Timing } from '../../model/results/analysis.ts';
import { type Method, objectiveOf } from '../../model/settings/settings.ts';
import { leastBy, sum } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { Analyser } from '../../physical/analysis/analyser.ts';
import { MOST_PIECES } from '../../physical/placer/place.ts';
import { Cost, WEIGHTS } from '../annealer/cost.ts';
import { type Circuitry, type Refinement, refined } from './placement-problem.ts';
import { FEWEST_MODULES, PACKING, PLACER_MOVES } from './tuning.ts';

/** A floorplan that is not limited to slicing, if one is found. With a lock or a keep-out the die stays as it is. */
export function placedFreely(
  design: Circuitry,
  effort: number,
  search: Pick<Refinement, 'isWarm' | 'random' | 'powers'>,
): Placement | undefined {
  const { constraints, library, placement } = design;
  const { die, modules, dieLocked } = placement;
  // The free placer would scatter the clusters of a design in modules.
  if (modules.length > MOST_PIECES || effort === 0 || design.behaviour.calls) return undefined;
  const isHeld = dieLocked || fixturesOf(placement).length > 0;
  const scale =
    isHeld || search.isWarm
      ? 1
      : Math.sqrt(sum(modules.map(withHalo), areaOf) / PACKING / areaOf(die));
  const weights = WEIGHTS[objectiveOf(constraints)];
  const latency = constraints.clockNs === undefined ? weights.latency : 1;
  return refined(design, {
    ...search,
    mayGrow: !isHeld && constraints.aspect === undefined,
    die: { widthUm: onGrid(scale * die.widthUm), heightUm: onGrid(scale * die.heightUm) },
    weights: { ...weights, latency: library.fixedClockNs ? 0 : latency, heat: 1 },
    rank: rankFor(design),
    moves: effort * Math.min(PLACER_MOVES.perModule * modules.length, PLACER_MOVES.most),
  });
}

/** A slicing floorplan, or a refinement of it that is better. */
export function bestPlacement(design: Circuitry, { effort, seed }: Method): Placement {
  const { placement, library } = design;
  const isWorthIt =
    placement.modules.length >= FEWEST_MODULES && library.fixedClockNs === undefined;
  const free =
    isWorthIt && placedFreely(design, effort, { isWarm: true, random: new Random(seed) });
  if (!free) return placement;
  const [analyser, rank] = [new Analyser(design), rankFor(design)];
  return leastBy([placement, free], (one) => rank(analyser.move(one).timing(), one.die));
}

export function rankFor({ constraints, library }: Circuitry): Refinement['rank'] {
  const cost = new Cost(constraints, library);
  return ({ cycles, clockNs, wireLengthUm }: Timing, die: Size) =>
    cost.rank({
      cycles,
      clockNs,
      areaUm2: areaOf(die),
      wireLength: wireLengthUm + 1,
      registers: 0,
      strain: 0,
    });
}
