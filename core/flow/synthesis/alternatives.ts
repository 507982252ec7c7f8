import type { Placement } from '../../model/physical/placement.ts';
import type { Method } from '../../model/settings/settings.ts';
import { Random } from '../../model/util/random.ts';
import { anneal } from '../annealer/anneal.ts';
import { Cost } from '../annealer/cost.ts';
import type { Solution } from '../annealer/solution.ts';
import type { Assembly } from './assemble.ts';
import { isLarge, settleByLevels } from './large.ts';
import { moveBudget } from './search.ts';
import { LARGE, RESHAPING } from './tuning.ts';

const ASPECTS = [1, 2, 3];

/** Reshapes the solution's floorplan to each aspect ratio in turn; the tall ones are the wide ones, transposed. */
export function reshape(solution: Solution, assembly: Assembly, method: Method): Placement[] {
  if (solution.hardware.moduleCount > LARGE.mostReshaped) return [];
  const moves = RESHAPING.share * moveBudget(solution.hardware.allocation.graph, method);
  const [cost, random] = [new Cost({}), new Random(method.seed)];
  const wide = ASPECTS.map((aspect) => {
    solution.aspect = aspect;
    solution.replace();
    if (aspect !== 1 && isLarge(solution.hardware))
      settleByLevels(
        solution,
        { constraints: {}, method: { ...method, effort: RESHAPING.byLevels * method.effort } },
        random,
      );
    anneal(solution, {
      scope: 'placement',
      moves,
      temperature: RESHAPING.temperature,
      cost,
      random,
    });
    return assembly.placement();
  });
  return [...wide.slice(1).map(transposed).reverse(), ...wide];
}

export function transposed({ die, dieLocked, modules, pins }: Placement): Placement {
  return {
    dieLocked,
    die: { widthUm: die.heightUm, heightUm: die.widthUm },
    modules: modules.map((module) => ({
      ...module,
      xUm: module.yUm,
      yUm: module.xUm,
      widthUm: module.heightUm,
      heightUm: module.widthUm,
    })),
    pins: pins.map((pin) => ({ ...pin, xUm: pin.yUm, yUm: pin.xUm })),
  };
}
