// A resynthesis keeps the earlier design's islands, or its single datapath, so the request has to allow those.
import { operationsOf } from '../../model/behaviour/behaviour.ts';
import type { Design } from '../../model/design/design.ts';
import { workingIslandsOf } from '../../model/design/islands.ts';
import type { Sketch } from '../../model/design/reuse.ts';
import {
  FEATURES,
  checkAction,
  featuresIn,
  isFeature,
  obstacleTo,
} from '../../model/settings/combinations.ts';
import { settingFixes } from '../../model/settings/setting-values.ts';
import { counted } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';

type Request = Pick<Design, 'behaviour' | 'constraints'>;

/** The error for a request whose architecture is not the one that it is to be built onto. */
export function architectureObstacle(
  onto: Design | Sketch,
  request: Request,
): InputError | undefined {
  const { islands, bus } = request.constraints;
  const design = 'netlist' in onto ? onto : undefined;
  const count = design?.behaviour.partition ? workingIslandsOf(design.behaviour) : 0;
  // An earlier design may have fewer islands than were asked for.
  const isAsBefore =
    islands === undefined || islands === (count || 1) || islands === design?.constraints.islands;
  if (!design || count === 0)
    return isAsBefore && !bus
      ? undefined
      : new InputError(
          `the ${design ? 'design' : 'sketch'} to build onto is a single datapath, in which any register may feed any unit, and islands need registers and controllers of their own; leave out ${bus ? '--buses' : '--islands'}, or synthesise afresh`,
          undefined,
          settingFixes({ islands: null, buses: null }),
        );
  const refusal = (cause: string, fixes?: ReturnType<typeof settingFixes>): InputError =>
    new InputError(
      `the design to build onto has ${counted(count, 'island')}, ${cause}, or synthesise afresh`,
      undefined,
      fixes,
    );
  if (!isAsBefore)
    return refusal(
      'and another number would regroup its units, registers and controllers; leave out --islands',
      settingFixes({ islands: null }),
    );
  if (operationsOf(request.behaviour).length === 0)
    return refusal('and this source has no operation to run on them; leave out --onto');
  const pair = obstacleTo('islands', featuresIn(request));
  if (!pair) return undefined;
  const other = pair.feature === 'islands' ? pair.other : pair.feature;
  return refusal(
    `which cannot go with ${isFeature(other) ? FEATURES[other].name : other}: ${pair.reason}; leave that out`,
  );
}

export function checkArchitecture(onto: Design | Sketch, request: Request): void {
  if ('netlist' in onto) checkAction('resynthesise', onto);
  const obstacle = architectureObstacle(onto, request);
  if (obstacle) throw obstacle;
}
