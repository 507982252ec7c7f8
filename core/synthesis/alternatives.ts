import { type Annealing, anneal } from '../improve/anneal.ts';
import type { Draft } from '../improve/draft.ts';
import type { Placement } from '../model/placement.ts';
import type { Assembly } from './assemble.ts';

const ASPECTS = [1, 2, 3];

/** Reshapes the draft's floorplan to each aspect ratio in turn; the tall ones are the wide ones, transposed. */
export function reshape(
  draft: Draft,
  assembly: Assembly,
  annealing: Omit<Annealing, 'scope'>,
): Placement[] {
  const wide = ASPECTS.map((aspect) => {
    draft.aspect = aspect;
    draft.replace();
    anneal(draft, { ...annealing, scope: 'placement', moves: annealing.moves / ASPECTS.length });
    return assembly.placement();
  });
  return [...wide.slice(1).map(transposed).reverse(), ...wide];
}

function transposed({ die, modules, pins }: Placement): Placement {
  return {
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
