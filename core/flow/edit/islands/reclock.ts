import type { Behaviour, Operation } from '../../../model/behaviour/behaviour.ts';
import { sourcesOf } from '../../../model/behaviour/wiring.ts';
import type { Design } from '../../../model/design/design.ts';
import { holdersOf } from '../../../model/design/islands.ts';
import { Random } from '../../../model/util/random.ts';
import { onSameUnits } from '../../../schedule/islands/construct.ts';
import { IslandDelays } from '../../../schedule/islands/island-delays.ts';
import type { IslandSchedule } from '../../../schedule/islands/mapped.ts';
import { scheduleWithTransfers } from '../../../schedule/islands/schedule.ts';
import { withoutIdleRelays } from './fit.ts';
import type { IslandLayout } from './relays.ts';
import { ReopenedIslands, atClock } from './reopened-islands.ts';

export interface Rerouted {
  readonly schedule: IslandSchedule;
  readonly layout: IslandLayout;
}

/**
 * A design's operations on their units and in their order, with transfers whose hops take at most `hopNs` as the
 * planner times them. Undefined if some island is too far from the others for that, or a timing constraint breaks.
 */
export function withShorterHops(design: Design, hopNs: number): Rerouted | undefined {
  const reopened = new ReopenedIslands(design);
  const laidOut = reopened.layoutFor(hopNs);
  const wished = reopened.asItIs(laidOut, atClock(hopNs));
  const { hops, count } = (wished.delays = new IslandDelays(
    wished.problem,
    laidOut.floorplan,
    hopNs,
  ));
  if (hops.some((cycles, pair) => cycles === 0 && pair % (count + 1) !== 0)) return undefined;
  const { plan, layout } = withoutIdleRelays({ plan: onSameUnits(wished), layout: laidOut });
  const schedule = scheduleWithTransfers(plan, 0, new Random(1));
  const {
    brokenConstraints,
    blocks: [{ interval }],
  } = schedule.assignment;
  if (brokenConstraints) return undefined;
  const { behaviour } = design;
  // When each sample arrives depends on the initiation interval, so a longer one is planned for afresh.
  return behaviour.interval !== undefined && interval !== null && interval > behaviour.interval
    ? withShorterHops({ ...design, behaviour: { ...behaviour, interval } }, hopNs)
    : { schedule, layout };
}

/** Whether an operation is a transfer, or reads an operand over a plain wire from another island. */
export function crossesIslands(
  behaviour: Behaviour,
  { kind, island, operands, copyOf }: Operation,
): boolean {
  if (copyOf !== undefined) return kind === 'move';
  const holders = holdersOf(behaviour);
  return operands.flatMap(sourcesOf).some((source) => holders.get(source) !== island);
}
