import { anneal } from '../improve/anneal.ts';
import { Cost } from '../improve/cost.ts';
import type { Draft } from '../improve/draft.ts';
import type { Placement } from '../model/placement.ts';
import { Random } from '../model/random.ts';
import type { Method } from '../model/settings.ts';
import type { Assembly } from './assemble.ts';
import { moveBudget } from './search.ts';
import { RESHAPING } from './tuning.ts';

const ASPECTS = [1, 2, 3];

/** Reshapes the draft's floorplan to each aspect ratio in turn; the tall ones are the wide ones, transposed. */
export function reshape(draft: Draft, assembly: Assembly, method: Method): Placement[] {
  const moves = RESHAPING.share * moveBudget(draft.hardware.allocation.graph, method);
  const [cost, random] = [new Cost({}), new Random(method.seed)];
  const wide = ASPECTS.map((aspect) => {
    draft.aspect = aspect;
    draft.replace();
    anneal(draft, { scope: 'placement', moves, temperature: RESHAPING.temperature, cost, random });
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
