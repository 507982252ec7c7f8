import type { Design } from '../../../model/design/design.ts';
import { islandsMadeOf, islandsOf } from '../../../model/design/islands.ts';
import type { Placement } from '../../../model/physical/placement.ts';
import type { Timing } from '../../../model/results/analysis.ts';
import { leastBy, range, remembered } from '../../../model/util/collections.ts';
import { Random } from '../../../model/util/random.ts';
import { improvePlan } from '../../../schedule/islands/improve.ts';
import { ReopenedIslands, atClock, firstPlans } from './reopened-islands.ts';
import { FORECAST_MOVES } from './tuning.ts';

type Pace = Pick<Timing, 'clockNs' | 'cycles'>;

/** What Reschedule is expected to give, wherever the islands of a design are dragged to. */
export class RescheduleForecast {
  private readonly reopened: ReopenedIslands;
  /** The clock that is planned for, and the real clock for each nanosecond of a planned one. */
  private readonly clockNs: number;
  private readonly scale: number;
  /** By the hops between the islands. */
  private readonly cycles = new Map<string, number>();

  /** `presentNs` is the design's real clock. */
  constructor(design: Design, presentNs: number) {
    const reopened = (this.reopened = new ReopenedIslands(design));
    const { plannedNs, abuttingNs, limitNs } = reopened;
    this.clockNs = Math.max(abuttingNs, Math.min(plannedNs, limitNs));
    this.scale = presentNs / plannedNs;
  }

  /** Whether these modules are one or more whole islands. */
  covers(ids: readonly string[]): boolean {
    return islandsMadeOf(islandsOf(this.reopened.design), ids).length > 0;
  }

  /** `dropped` is the timing with the present schedule, which Reschedule keeps if it finds no better. */
  at(placement: Placement, dropped: Pace): Pace {
    const { reopened, clockNs } = this;
    const plan = reopened.asItIs(reopened.layoutFor(clockNs, placement), atClock(clockNs));
    const { delays, floorplan } = plan;
    const working = range(floorplan.count).filter((island) => !floorplan.relays.includes(island));
    const hops = working.flatMap((from) =>
      working.map((to) => delays.hops[from * delays.count + to]),
    );
    const cycles = remembered(this.cycles, hops.join(), () => {
      const best = leastBy(firstPlans(plan), (one) => one.cycles);
      return improvePlan(best, FORECAST_MOVES, new Random(1), true).cycles;
    });
    const replanned = { clockNs: this.scale * delays.clockNs, cycles };
    return leastBy(
      [{ clockNs: dropped.clockNs, cycles: dropped.cycles }, replanned],
      (one) => one.clockNs * one.cycles,
    );
  }
}
