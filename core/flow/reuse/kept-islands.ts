import { type Behaviour, operationsOf } from '../../model/behaviour/behaviour.ts';
import { undivided } from '../../model/behaviour/undivided.ts';
import type { Design } from '../../model/design/design.ts';
import { islandsOf } from '../../model/design/islands.ts';
import type { Constraints } from '../../model/settings/settings.ts';
import { leastBy, range, sum, unique } from '../../model/util/collections.ts';
import { inLine } from '../../physical/floorplan/treemap.ts';
import { IslandFloorplan, expectedLoadsUm2 } from '../../schedule/islands/island-floorplan.ts';
import { IslandPlan } from '../../schedule/islands/island-plan.ts';
import type { Allocation } from '../../schedule/problem/allocation.ts';
import { NONE, type TaskGraph } from '../../schedule/problem/tasks.ts';
import type { IslandLayout } from '../edit/islands/relays.ts';
import { type LaidOutPlan, ReopenedIslands, atClock } from '../edit/islands/reopened-islands.ts';
import type { KeptDatapath } from './datapath.ts';
import { existingIn } from './existing.ts';
import { keptDatapathFor } from './starting-point.ts';

/** A changed source has slightly other multiplexers, and its chains are still to fit the clock that is planned for. */
const CLOCK_ROOM = 1.01;

/** A behaviour on the islands of an earlier design. Units stay in their islands, and operations in their cells. */
export class KeptIslands {
  readonly datapath: KeptDatapath;
  readonly reopened: ReopenedIslands;
  private readonly constraints: Constraints;
  /** By module of the earlier design: its island. */
  private readonly homes: ReadonlyMap<string, number>;

  constructor(graphs: readonly TaskGraph[], earlier: Design, constraints: Constraints) {
    const whole = { ...earlier, behaviour: undivided(earlier.behaviour) };
    this.datapath = keptDatapathFor(graphs, existingIn(whole, graphs[0]), constraints);
    this.reopened = new ReopenedIslands(earlier);
    this.constraints = constraints;
    this.homes = new Map(
      islandsOf(earlier).flatMap(({ members }, island) => members.map((id) => [id, island])),
    );
  }

  /** On a layout of the earlier design. Operations that have no counterpart have no cell in it yet. */
  planOn(allocation: Allocation, earlier: IslandLayout): LaidOutPlan {
    const { reopened, constraints, datapath } = this;
    const islandOf = this.islandsFor(allocation, earlier);
    const layout = this.layoutFor(allocation, islandOf, earlier);
    const goal = atClock(
      Math.min(CLOCK_ROOM * reopened.plannedNs, constraints.clockNs ?? Infinity),
    );
    const plan = new IslandPlan(
      { allocation, goal, bus: constraints.bus },
      layout.floorplan,
      islandOf,
    );
    plan.step.set(datapath.earlierSteps());
    plan.unit.set(datapath.earlierUnits(allocation));
    plan.chainsFreely = true;
    plan.blocks = reopened.design.schedule.blocks;
    return { plan, layout };
  }

  /** By operation of a divided behaviour: the id that it had, if `kept` does not tell. A new one gets an id that none had. */
  earlierNames(divided: Behaviour, kept?: ReadonlyMap<string, string>): Map<string, string> {
    const sources = new Set(this.datapath.graph.tasks.map(({ operation }) => operation.id));
    const nameOf = (value: string): string =>
      sources.has(value) ? (this.datapath.counterpartOf(value) ?? `new ${value}`) : value;
    return new Map(
      operationsOf(divided).map(({ id, copyOf = id }) => [
        id,
        kept?.get(id) ?? nameOf(copyOf) + id.slice(copyOf.length),
      ]),
    );
  }

  /**
   * By unit. A new one joins the island of its function module, or of the top level, with which its pool exchanges
   * most values for each unit of that pool there. A new function module becomes a new island.
   */
  private islandsFor(allocation: Allocation, { origins }: IslandLayout): number[] {
    const { graph, units, byPool } = allocation;
    const ids = this.datapath.unitIds(allocation);
    const islandOf = ids.map((id = '') => origins.indexOf(this.homes.get(id) ?? NONE));
    const cells = this.datapath.earlierUnits(allocation);
    let count = origins.length;
    for (const unit of range(units.length).filter((one) => islandOf[one] === NONE)) {
      const { pool } = units[unit];
      const open = islandOf.filter(
        (island, other) =>
          island !== NONE && allocation.submoduleOf(other) === allocation.submoduleOf(unit),
      );
      const neighbours = graph.tasksOf[pool].flatMap(({ incoming, outgoing }) =>
        [...incoming.map(({ from }) => from), ...outgoing.map(({ to }) => to)].map(
          (task) => islandOf[cells[task]],
        ),
      );
      const pull = (island: number): number =>
        (1 + sum(neighbours, (own) => Number(own === island))) /
        (1 + sum(byPool[pool], (peer) => Number(islandOf[peer] === island))) ** 2;
      islandOf[unit] =
        open.length > 0
          ? leastBy(open, (island) => -pull(island))
          : graph.behaviour.calls
            ? count++
            : 0;
    }
    return islandOf;
  }

  /** New islands lie beyond the die's right edge. One that has lost its units can still relay values. */
  private layoutFor(
    allocation: Allocation,
    islandOf: readonly number[],
    { floorplan, origins }: IslandLayout,
  ): IslandLayout {
    const { design } = this.reopened;
    const loadsUm2 = expectedLoadsUm2(allocation, design.schedule.steps, 2 * islandOf.length);
    const added = unique(islandOf)
      .filter((island) => island >= floorplan.count)
      .sort((a, b) => a - b);
    let yUm = 0;
    const rooms = added.map((island) => {
      const sideUm = Math.sqrt(
        sum(islandOf.entries(), ([unit, own]) => (own === island ? loadsUm2[unit] : 0)),
      );
      yUm += sideUm;
      return {
        xUm: design.placement.die.widthUm,
        yUm: yUm - sideUm,
        widthUm: sideUm,
        heightUm: sideUm,
      };
    });
    return {
      floorplan: new IslandFloorplan(
        added.length > 0 ? inLine([floorplan.slicing, inLine(added, 1)], 0) : floorplan.slicing,
        [...floorplan.rooms, ...rooms],
        range(floorplan.count).filter((island) => !islandOf.includes(island)),
      ),
      origins: [...origins, ...added.map(() => NONE)],
    };
  }
}
