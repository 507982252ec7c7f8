import { SlicingTree } from '../floorplan/slicing-tree.ts';
import { type Metropolis, runAnnealing, geometric } from '../model/annealing.ts';
import type { Random } from '../model/random.ts';
import { BindingMoves } from './binding-moves.ts';
import type { Cost } from './cost.ts';
import type { Draft } from './draft.ts';
import { LayoutMoves } from './layout-moves.ts';
import { COOLING, MOVES_PER_RUN, RUNS_PER_REBINDING, TYPICAL_RISE } from './tuning.ts';

/** What the search may change. Each scope includes those before it. */
export type Scope = 'placement' | 'binding' | 'schedule';

export interface Annealing {
  readonly scope: Scope;
  readonly moves: number;
  /** The first temperature, as a share of a typical uphill move. */
  readonly temperature: number;
  readonly cost: Cost;
  readonly random: Random;
}

/** The improvement pass: simulated annealing, which leaves the draft in the best state that it met. */
export function anneal(draft: Draft, { scope, moves, temperature, cost, random }: Annealing): void {
  const bindingMoves = new BindingMoves(draft, random);
  const layoutMoves =
    draft.layout instanceof SlicingTree && new LayoutMoves(draft, draft.layout, random);
  const current = draft.snapshot();
  const best = draft.snapshot();
  let currentCost = cost.of(draft, draft.clock.softClockNs);
  let mostUm2 = draft.packedUm2 * (1 + cost.mostGrowth);
  let bestRank = cost.rank(draft);
  // A running median of the uphill steps, so that one schedule suits every library and objective.
  let typicalRise = TYPICAL_RISE.first;
  let rebinding = false;

  const beforeStep = (run: number): void => {
    rebinding = !layoutMoves || (scope !== 'placement' && run % RUNS_PER_REBINDING === 1);
    if (!rebinding && scope !== 'placement') draft.rebuild();
  };
  const tryMove = (rule: Metropolis): void => {
    const legal =
      rebinding || !layoutMoves
        ? bindingMoves.change(scope === 'schedule') &&
          draft.rebuild(mostUm2 * (1 + cost.mostGrowth))
        : layoutMoves.change() && draft.replace(mostUm2);
    const rise = legal ? cost.of(draft, draft.clock.softClockNs) - currentCost : Infinity;
    if (legal && rise > 0)
      typicalRise *= rise > typicalRise ? TYPICAL_RISE.gain : 1 / TYPICAL_RISE.gain;
    if (rise > typicalRise * rule.allowedRise()) return draft.restore(current);
    currentCost += rise;
    mostUm2 = draft.packedUm2 * (1 + cost.mostGrowth);
    draft.saveTo(current);
    const rank = cost.rank(draft);
    if (rank >= bestRank) return;
    bestRank = rank;
    draft.saveTo(best);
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
  draft.restore(best);
  draft.rebuild();
}
