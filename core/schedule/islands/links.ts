import { linkModule } from '../../model/library/links.ts';
import { leastBy, range, remembered } from '../../model/util/collections.ts';
import { slotOf } from '../reservation-table.ts';
import type { IslandPlan } from './island-plan.ts';
import type { PlannedUnit } from './mapped.ts';
import {
  HEAVY,
  MOST_DELAY,
  PER_BUSY_STEP,
  PER_CLASH,
  PER_DELAYED_STEP,
  PER_LINK,
} from './tuning.ts';

/** A value in one island's registers, from a step on. */
export interface Copy {
  readonly name: string;
  readonly island: number;
  readonly ready: number;
  /** The unit or link that brought it. */
  readonly driver?: PlannedUnit;
}

/** One cycle of a transfer, which takes a copy to the next island. */
export interface Hop {
  readonly copy: Copy;
  readonly to: number;
  readonly block: number;
  /** The last step that is in time. */
  readonly latest: number;
  readonly prefersLate: boolean;
}

interface Link extends PlannedUnit {
  readonly island: number;
  /** Basic blocks with their slots. */
  readonly taken: Set<string>;
  readonly sources: Set<PlannedUnit | string>;
  readonly destinations: Set<number>;
}

/** The links of a plan, which are added as transfers need them. On buses their number is limited. */
export class Links {
  /** Whether the links carry so much that each should join just two islands. */
  readonly areBusy: boolean;
  private readonly plan: IslandPlan;
  private readonly byIsland = new Map<number, Link[]>();

  constructor(plan: IslandPlan) {
    const { bus, allocation } = plan.problem;
    this.plan = plan;
    this.areBusy =
      !bus && allocation.graph.tasks.length >= HEAVY.tasksOnEach * allocation.units.length;
  }

  /** Books the step and the link that add least to the multiplexers, or else a new link. */
  book(hop: Hop): { readonly link: Link; readonly step: number } {
    const { plan, areBusy } = this;
    const { copy, to, block, latest, prefersLate } = hop;
    const spare = this.newLink(hop);
    const links = remembered(this.byIsland, spare.island, () => []);
    const slotIn = (step: number): string =>
      `${block} ${slotOf(step, plan.blocks[block].interval)}`;
    const sourceIn = (step: number): PlannedUnit | string =>
      ((step === copy.ready || areBusy) && copy.driver) || copy.name;
    const wished = prefersLate ? Math.max(copy.ready, latest) : copy.ready;
    const steps = range(Math.min(Math.max(0, latest - copy.ready), MOST_DELAY) + 1).map(
      (delay) => wished + (wished > copy.ready ? -delay : delay),
    );
    const offered =
      links.length < (plan.problem.bus?.count ?? Infinity) ? [...links, spare] : links;
    const best = leastBy(
      offered.flatMap((link) => steps.map((step) => ({ link, step }))),
      ({ link, step }) =>
        (link.taken.has(slotIn(step)) ? PER_CLASH : 0) +
        (link === spare ? PER_LINK : 0) +
        Number(!link.sources.has(sourceIn(step))) +
        (link.destinations.has(to) ? 0 : areBusy && link !== spare ? PER_CLASH / 2 : 1) +
        (areBusy ? PER_BUSY_STEP : PER_DELAYED_STEP) * Math.abs(step - wished),
    );
    if (best.link === spare) links.push(spare);
    best.link.taken.add(slotIn(best.step));
    best.link.sources.add(sourceIn(best.step));
    best.link.destinations.add(to);
    return best;
  }

  /** A bus segment belongs to the first of the two islands that it joins, and a whole bus to the middle one. */
  private newLink({ copy, to }: Hop): Link {
    const {
      problem: { bus, allocation },
      floorplan,
    } = this.plan;
    const onBus = bus?.segmented ? Math.min(copy.island, to) : floorplan.count >> 1;
    const island = bus ? onBus : copy.island;
    return {
      spec: linkModule(allocation.graph.library),
      pool: `link in ${island}`,
      island,
      taken: new Set(),
      sources: new Set(),
      destinations: new Set(),
    };
  }
}
