import type { Design } from '../model/design.ts';
import { InfeasibleError } from '../model/errors.ts';
import type { Placement } from '../model/placement.ts';
import type { Constraints } from '../model/settings.ts';
import { describeSpacing } from '../model/spacings.ts';
import type { Assignment } from '../schedule/table.ts';
import type { Relaxation } from './infeasible.ts';
import type { Bias } from './plans.ts';
import type { Request } from './request.ts';

export interface Built extends Pick<
  Design,
  'behaviour' | 'schedule' | 'netlist' | 'placement' | 'growth' | 'reuse'
> {
  /** Asked for only of a design that is kept. */
  readonly alternatives: () => Placement[];
  /** How it has turned out against its estimates, if it had any. Only then is another try worth making. */
  readonly bias?: Bias;
}

/** One try at a floorplanned design, with estimates that `bias` corrects. It gives looser limits if it finds no schedule. */
export type Constructor = (bias: Bias) => Built | Relaxation;

/** The limits that the nearest schedule needs. */
export function unscheduled(nearest: Assignment, { behaviour, constraints }: Request): Relaxation {
  if (!nearest.brokenSpacings) return brokenSchedule(nearest, constraints);
  throw new InfeasibleError(
    `no schedule within the limits on units and clock was found in which ${behaviour.spacings?.map(describeSpacing).join(', and ')}`,
  );
}

export function brokenSchedule(
  { steps, blocks }: Pick<Assignment, 'steps' | 'blocks'>,
  limits: Constraints,
): Relaxation {
  const ii = blocks[0].interval ?? 0;
  return {
    ...(steps > (limits.steps ?? Infinity) && { steps }),
    ...(ii > (limits.ii ?? Infinity) && { ii }),
  };
}
