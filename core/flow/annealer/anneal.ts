import { type Metropolis, runAnnealing, geometric } from '../../model/util/annealing.ts';
import type { Random } from '../../model/util/random.ts';
import { SlicingTree } from '../../physical/floorplan/slicing-tree.ts';
import { BindingMoves } from './binding-moves.ts';
import type { Cost } from './cost.ts';
import { LayoutMoves } from './layout-moves.ts';
import type { Solution } from './solution.ts';
import { COOLING, MOVES_PER_RUN, RUNS_PER_REBINDING, TYPICAL_RISE } from './tuning.ts';

/** What the search may change. Each scope includes those before it. */
export type AnnealingScope = 'placement' | 'binding' | 'schedule';

export interface Annealing {
  readonly scope: AnnealingScope;
  readonly moves: number;
  /** The first temperature, as a share of a typical uphill move. */
  readonly temperature: number;
  readonly cost: Cost;
  readonly random: Random;
}

/** A running median of the uphill moves, so that one cooling schedule suits every library and objective. */
export class TypicalRise {
  typical = TYPICAL_RISE.first;

  note(rise: number): void {
    if (rise > 0) this.typical *= rise > this.typical ? TYPICAL_RISE.gain : 1 / TYPICAL_RISE.gain;
  }
}

/** The improvement pass: simulated annealing, which leaves the solution in the best state that it met. */
export function anneal(
  solution: Solution,
  { scope, moves, temperature, cost, random }: Annealing,
): void {
  const bindingMoves = new BindingMoves(solution, random);
  const layoutMoves =
    solution.layout instanceof SlicingTree && new LayoutMoves(solution, solution.layout, random);
  const current = solution.snapshot();
  const best = solution.snapshot();
  let currentCost = cost.of(solution, solution.timer.softClockNs);
  let mostUm2 = solution.packedUm2 * (1 + cost.mostGrowth);
  let bestRank = cost.rank(solution);
  const rises = new TypicalRise();
  let rebinding = false;

  const beforeStep = (run: number): void => {
    rebinding = !layoutMoves || (scope !== 'placement' && run % RUNS_PER_REBINDING === 1);
    if (!rebinding && scope !== 'placement') solution.rebuild();
  };
  const tryMove = (rule: Metropolis): void => {
    const legal =
      rebinding || !layoutMoves
        ? bindingMoves.change(scope === 'schedule') &&
          solution.rebuild(mostUm2 * (1 + cost.mostGrowth))
        : layoutMoves.change() && solution.replace(mostUm2);
    const rise = legal ? cost.of(solution, solution.timer.softClockNs) - currentCost : Infinity;
    if (legal) rises.note(rise);
    if (rise > rises.typical * rule.allowedRise()) return solution.restore(current);
    currentCost += rise;
    mostUm2 = solution.packedUm2 * (1 + cost.mostGrowth);
    solution.saveTo(current);
    const rank = cost.rank(solution);
    if (rank >= bestRank) return;
    bestRank = rank;
    solution.saveTo(best);
  };
  runAnnealing(
    {
      steps: moves / MOVES_PER_RUN,
      movesPerStep: MOVES_PER_RUN,
      temperature: (run) => temperature * geometric([1, COOLING], (run * MOVES_PER_RUN) / moves),
      beforeStep,
      tryMove,
    },
    random,
  );
  solution.restore(best);
  solution.rebuild();
}
