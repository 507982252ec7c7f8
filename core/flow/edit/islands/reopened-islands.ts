import type { IslandTree } from '../../../model/behaviour/behaviour.ts';
import { undivided } from '../../../model/behaviour/undivided.ts';
import type { Design } from '../../../model/design/design.ts';
import { islandTransfersOf, islandsOf } from '../../../model/design/islands.ts';
import { areaOf } from '../../../model/physical/placement.ts';
import { greatest, leastBy, lookup, minOf, range } from '../../../model/util/collections.ts';
import type { Axis } from '../../../physical/floorplan/shape-curve.ts';
import type { Slicing } from '../../../physical/floorplan/slices.ts';
import { inLine } from '../../../physical/floorplan/treemap.ts';
import { onSameUnits, reconstructed } from '../../../schedule/islands/construct.ts';
import { IslandDelays, type IslandProblem } from '../../../schedule/islands/island-delays.ts';
import { IslandFloorplan } from '../../../schedule/islands/island-floorplan.ts';
import { IslandPlan } from '../../../schedule/islands/island-plan.ts';
import type { ClockGoal } from '../../../schedule/timing/delays.ts';
import { Reopened } from '../reopened.ts';
import { annexesOf, hasHandWorkIn } from './annexes.ts';
import { type IslandLayout, withIslands, withRelays } from './relays.ts';
import { islandRoomsOf } from './settle.ts';
import { MOST_SLOWING } from './tuning.ts';

export interface LaidOutPlan {
  readonly plan: IslandPlan;
  readonly layout: IslandLayout;
}

/** The shortest clock that the islands allow. */
export const FASTEST: ClockGoal = { stretch: 1, limitNs: Infinity };

export function atClock(clockNs: number): ClockGoal {
  return { stretch: Infinity, limitNs: clockNs };
}

/** A design with islands, back in the planner's form: without transfers, and with each unit in its island. */
export class ReopenedIslands {
  readonly design: Design;
  /** The design without its transfers and register files. */
  readonly whole: Reopened;
  /** By unit of that: its island in the design. */
  private readonly islandOf: readonly number[];

  constructor(design: Design) {
    const islands = islandsOf(design);
    this.design = design;
    this.whole = new Reopened({ ...design, behaviour: undivided(design.behaviour) });
    this.islandOf = this.whole.unitIds.map((id) =>
      islands.findIndex(({ members }) => members.includes(id)),
    );
  }

  problem(goal: ClockGoal): IslandProblem {
    return { allocation: this.whole.allocation, goal, bus: this.design.constraints.bus };
  }

  /** The design's own islands, where a placement has them, with its annexes among the relays. */
  wholeLayout(placement = this.design.placement): IslandLayout {
    const rooms = islandRoomsOf(this.design, placement);
    const origins = range(rooms.length);
    const relays = origins.filter((island) => !this.islandOf.includes(island));
    const slicing = slicingOf(this.design.behaviour.partition?.tree ?? 0, 0);
    return { floorplan: new IslandFloorplan(slicing, rooms, relays), origins };
  }

  /** The same without annexes, which are no part of a plan. */
  layout(placement = this.design.placement): IslandLayout {
    const whole = this.wholeLayout(placement);
    const annexes = annexesOf(this.design);
    return withIslands(
      whole,
      whole.origins.filter((island) => !annexes.has(island)),
    );
  }

  /** The same with the relays that a clock needs. Of the design's own relays, only those with hand work are kept. */
  layoutFor(clockNs: number, placement = this.design.placement): IslandLayout {
    const own = this.layout(placement);
    const kept = range(own.floorplan.count).filter(
      (island) =>
        !own.floorplan.relays.includes(island) ||
        hasHandWorkIn(this.design, own.origins[island], placement),
    );
    return withRelays(withIslands(own, kept), this.problem(FASTEST), placement, clockNs);
  }

  /** The shortest clock that the islands would allow if they lay side by side. */
  get abuttingNs(): number {
    const { rooms, relays } = this.layout().floorplan;
    const areasUm2 = rooms.filter((_, island) => !relays.includes(island)).map(areaOf);
    return new IslandDelays(this.problem(FASTEST), IslandFloorplan.inRows(areasUm2)).leastNs;
  }

  /** The longest clock that is planned for. */
  get limitNs(): number {
    const { constraints, targetClockNs } = this.design;
    return constraints.clockNs ?? MOST_SLOWING * Math.max(targetClockNs, this.abuttingNs);
  }

  /** Every task in the cell that it has now, which may leave too few steps for the layout's transfers. */
  asItIs({ floorplan, origins }: IslandLayout, goal: ClockGoal): IslandPlan {
    const islandOf = this.islandOf.map((island) => origins.indexOf(island));
    const plan = new IslandPlan(this.problem(goal), floorplan, islandOf);
    plan.chainsFreely = true;
    plan.step.set(this.whole.steps);
    plan.unit.set(this.whole.units);
    plan.blocks = this.design.schedule.blocks.map(({ steps, interval }) => ({ steps, interval }));
    return plan;
  }

  /** The longest of the hops that the design really makes, as the planner times it. */
  private get longestHopNs(): number {
    const { floorplan, origins } = this.layout();
    const { hopNs, count } = new IslandDelays(this.problem(FASTEST), floorplan);
    return greatest(islandTransfersOf(this.design), ({ from, to }) =>
      origins.includes(to) ? hopNs[origins.indexOf(from) * count + origins.indexOf(to)] : 0,
    );
  }

  /** The clock that the planner's delays give for the design as it is. */
  get plannedNs(): number {
    const { longestHopNs } = this;
    const { clockNs, delays } = this.asItIs(this.layout(), atClock(longestHopNs));
    // On buses it is infinite if a plan would keep some input in another island than the design does.
    return Math.max(delays.clockNs, clockNs < Infinity ? clockNs : 0);
  }
}

/** Two legal plans on a layout: with every task on its unit, and with the units chosen afresh. */
export function firstPlans(asItIs: IslandPlan): IslandPlan[] {
  const kept = onSameUnits(asItIs);
  return [kept, withEveryUnitUsed(reconstructed(kept))];
}

/** A unit without work would leave the floorplan, so it takes the task for which that costs least. */
export function withEveryUnitUsed(plan: IslandPlan): IslandPlan {
  const { units, graph } = plan.problem.allocation;
  const idle = range(units.length).filter((unit) => !plan.unit.includes(unit));
  if (idle.length === 0) return plan;
  const next = plan.copy();
  const { hops, count } = plan.delays;
  for (const unit of idle) {
    const loads = Map.groupBy(next.unit, Number);
    const island = next.islandOf[unit];
    const spare = graph.tasksOf[units[unit].pool].filter(
      ({ index }) => lookup(loads, next.unit[index]).length > 1,
    );
    const { index } = leastBy(spare, (task) => {
      const hopsTo = (other: number): number => hops[island * count + next.islandOfTask(other)];
      const ready = greatest(task.incoming, ({ from }) => next.step[from] + hopsTo(from));
      const due = minOf([
        next.blocks[task.block].steps + 1,
        ...task.outgoing.map(({ to }) => next.step[to] - hopsTo(to)),
      ]);
      return graph.blocks[task.block].runs * Math.max(0, ready + 1 + task.cycles - due);
    });
    next.unit[index] = unit;
  }
  return onSameUnits(next);
}

function slicingOf(tree: IslandTree, along: Axis): Slicing {
  if (typeof tree === 'number') return tree;
  return inLine(
    tree.map((part) => slicingOf(part, along === 0 ? 1 : 0)),
    along,
  );
}
