import type { BlockPlan } from '../design/design.ts';
import { terminalsOf } from '../design/terminals.ts';
import { lookup, maxOf, minOf, sum } from '../util/collections.ts';
import { type Placement, type Rect, centreOf } from './placement.ts';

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
  return sum(weightedNets(plan), ({ ends, weight }) =>
    ends.length > 1 ? weight * halfPerimeterUm(ends.map((id) => lookup(terminals, id))) : 0,
  );
}

/** Half the perimeter of the box around the centres of a net's terminals. */
export function halfPerimeterUm(terminals: readonly Rect[]): number {
  const centres = terminals.map(centreOf);
  const [xs, ys] = [centres.map(({ xUm }) => xUm), centres.map(({ yUm }) => yUm)];
  return maxOf(xs) - minOf(xs) + (maxOf(ys) - minOf(ys));
}
