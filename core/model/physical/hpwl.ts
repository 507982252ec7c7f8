import type { BlockPlan } from '../design/design.ts';
import { terminalsOf } from '../design/terminals.ts';
import { lookup, maxOf, minOf, sum } from '../util/collections.ts';
import { type Placement, centreOf } from './placement.ts';

export interface WeightedNet {
  /** Blocks and pins, by id. */
  readonly ends: readonly string[];
  readonly weight: number;
}

export function weightedNets({ nets, wires }: Pick<BlockPlan, 'nets' | 'wires'>): WeightedNet[] {
  return [
    ...nets.map((ends) => ({ ends, weight: 1 })),
    ...wires.map(({ from, to, bits }) => ({ ends: [from, to], weight: bits })),
  ];
}

export function wiringOf(
  plan: BlockPlan,
  placement?: Pick<Placement, 'modules' | 'pins'>,
): { wireLengthUm?: number } {
  return plan.nets.length + plan.wires.length > 0 ? { wireLengthUm: hpwlOf(plan, placement) } : {};
}

/** Half the perimeter around each net's pads and its blocks' centres, in all. */
export function hpwlOf(
  plan: Pick<BlockPlan, 'placement' | 'nets' | 'wires'>,
  placement: Pick<Placement, 'modules' | 'pins'> = plan.placement,
): number {
  const terminals = terminalsOf(placement);
  return sum(weightedNets(plan), ({ ends, weight }) => {
    const centres = ends.map((id) => centreOf(lookup(terminals, id)));
    const spanUm = (axis: 'xUm' | 'yUm'): number =>
      maxOf(centres.map((centre) => centre[axis])) - minOf(centres.map((centre) => centre[axis]));
    return ends.length > 1 ? weight * (spanUm('xUm') + spanUm('yUm')) : 0;
  });
}
