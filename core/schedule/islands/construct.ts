import { islandId } from '../../model/design/islands.ts';
import { greatest, lookup, maxOf, minOf, range, sum } from '../../model/util/collections.ts';
import { leastIntervalOn } from '../list/list-schedule.ts';
import { type ListPolicy, runListScheduler } from '../list/list-scheduler.ts';
import { shortestInterval } from '../problem/bounds.ts';
import { type EarlyStart, earlyStartsIn } from '../problem/recurrences.ts';
import { NONE, type Task, type TaskBlock, type TaskGraph } from '../problem/tasks.ts';
import { ReservationTable } from '../reservation-table.ts';
import type { IslandProblem } from './island-delays.ts';
import { IslandFloorplan } from './island-floorplan.ts';
import { IslandPlan } from './island-plan.ts';
import { readsOf } from './reads.ts';
import { CROWDED, PER_CROWDING, PER_HOP, PER_OPENING } from './tuning.ts';

/** How a construction may lay out its islands. */
export interface Territory {
  readonly count: number;
  readonly aspect: number | undefined;
  /** By unit: the area that it adds to its island. */
  readonly loadsUm2: readonly number[];
  /** The share of that which is not in annexes. */
  readonly coreShare?: number;
}

/**
 * 3D scheduling with islands. The most urgent task takes the first step in which some unit can have its operands,
 * so choosing a unit chooses a place, and the place decides the cycles of the transfers. A unit that is used for
 * the first time joins an island, and the floorplan grows by it. With `isBlind`, the choice ignores all wires.
 */
export function constructOnIslands(
  problem: IslandProblem,
  territory: Territory,
  isBlind: boolean,
  order?: Int32Array,
): IslandPlan {
  const { units, graph } = problem.allocation;
  const plan = new IslandPlan(
    problem,
    grownFloorplan(territory, []),
    units.map(() => NONE),
  );
  plan.isBlind = isBlind;
  plan.order = order;
  runListScheduler(graph, new OnIslands(plan, { territory }));

  // Tasks that were placed early saw a floorplan that has since changed, and some of their operands had no place.
  return inSameIslands(plan);
}

/** Schedules again on the plan's floorplan. Units keep their islands, and tasks choose theirs afresh. */
export function reconstructed(
  plan: IslandPlan,
  problem = plan.problem,
  isBlind = false,
): IslandPlan {
  const next = plan.copy(problem);
  next.isBlind = isBlind;
  runListScheduler(
    plan.problem.allocation.graph,
    new OnIslands(next, { earlier: isBlind ? undefined : plan }),
  );
  return inSameIslands(next);
}

/** A legal plan in which every task is in the island that it has in this one. */
export function inSameIslands(plan: IslandPlan): IslandPlan {
  const next = plan.copy();
  runListScheduler(
    plan.problem.allocation.graph,
    new OnIslands(next, { earlier: plan, keepsIslands: true }),
  );
  return next;
}

/** A legal plan in which every task has the unit that it has in this one, and they take their turns in the same order. */
export function onSameUnits(plan: IslandPlan): IslandPlan {
  const next = plan.copy();
  runListScheduler(plan.problem.allocation.graph, new OnSameUnits(next, plan));
  return next;
}

/** Each island has the units that have joined it, and an even share of what brings those that are behind up to the mean. */
function grownFloorplan(
  { count, aspect, loadsUm2, coreShare }: Territory,
  islandOf: ArrayLike<number>,
): IslandFloorplan {
  const meanUm2 = sum(loadsUm2, Number) / count;
  const isComplete = loadsUm2.every((_, unit) => islandOf[unit] >= 0);
  const areasUm2 = filledUm2(loadsUm2, islandOf, count).map((own) =>
    Math.max(own, (isComplete ? 0.1 : 1) * meanUm2),
  );
  return IslandFloorplan.inRows(areasUm2, aspect, coreShare);
}

function filledUm2(
  loadsUm2: readonly number[],
  islandOf: ArrayLike<number>,
  count: number,
): number[] {
  return range(count).map((island) =>
    sum(loadsUm2.entries(), ([unit, own]) => (islandOf[unit] === island ? own : 0)),
  );
}

interface Freedom {
  /** Present if units have yet to join islands. */
  readonly territory?: Territory;
  /** A plan whose transfers go into the tasks' priorities. */
  readonly earlier?: IslandPlan;
  readonly keepsIslands?: boolean;
}

interface Choice {
  readonly unit: number;
  readonly island: number;
  readonly cost: number;
}

class OnIslands implements ListPolicy {
  readonly fills = 'by task';
  private readonly plan: IslandPlan;
  private readonly freedom: Freedom;
  private readonly graph: TaskGraph;
  private readonly table: ReservationTable;
  private readonly blocks: { steps: number; readonly interval: number | null }[] = [];
  /** For the task that is being placed. */
  private choices: readonly Choice[] = [];
  private heldBack: ReadonlyMap<number, number> = new Map();
  /** By pool: all its units are taken in the steps before this one. */
  private readonly firstOpen: Int32Array;

  constructor(plan: IslandPlan, freedom: Freedom) {
    const { graph, units } = plan.problem.allocation;
    this.plan = plan;
    this.freedom = freedom;
    this.graph = graph;
    this.table = new ReservationTable(units.length);
    this.firstOpen = new Int32Array(graph.pools.length);
    plan.blocks = this.blocks;
  }

  /**
   * By deadline, from the longest path to the block's end with the transfers that lay on it in the earlier plan. Where
   * the units set the length, tasks with much slack keep their place in the source, so that values do not wait for them.
   */
  priorityList(block: TaskBlock): number[] {
    const { tasks } = block;
    const { order } = this.plan;
    if (order) return tasks.map(({ index }) => index).sort((a, b) => order[a] - order[b]);
    const { earlier } = this.freedom;
    const tail = new Map<number, number>();
    for (const { index, reach, outgoing } of tasks.toReversed()) {
      const hopsTo = (to: number): number => {
        if (!earlier) return 0;
        const { hops, count } = earlier.delays;
        const waited = earlier.step[to] - earlier.step[index] - 1;
        return Math.max(
          0,
          Math.min(waited, hops[earlier.islandOfTask(index) * count + earlier.islandOfTask(to)]),
        );
      };
      tail.set(
        index,
        greatest(
          outgoing,
          ({ to, gap }) => lookup(tail, to) + Math.max(gap, 0.8) + hopsTo(to),
          reach,
        ),
      );
    }
    const { counts } = this.plan.problem.allocation;
    const crowded = greatest(counts.entries(), ([pool, count]) =>
      shortestInterval(block, pool, count),
    );
    const longest = maxOf(tail.values());
    const due = (index: number): number =>
      Math.min(
        Math.max(crowded, longest) - lookup(tail, index),
        crowded > CROWDED * longest
          ? (crowded * (index - tasks[0].index)) / tasks.length
          : Infinity,
      );
    return tasks.map(({ index }) => index).sort((a, b) => due(a) - due(b));
  }

  leastInterval(block: TaskBlock): number {
    return leastIntervalOn(block, this.plan.problem.allocation.counts);
  }

  begin(block: TaskBlock, interval: number | null, heldBack: ReadonlyMap<number, number>): void {
    this.blocks[block.index] = { steps: block.leastSteps, interval };
    this.heldBack = heldBack;
    this.table.clear(interval);
    this.firstOpen.fill(1);
    for (const { index } of block.tasks) this.plan.step[index] = 0;
  }

  readyStep(task: Task): number {
    const { index, pool, release, incoming } = task;
    const { table, firstOpen, plan } = this;
    this.choices = this.choicesFor(task);
    const units = plan.problem.allocation.byPool[pool];
    const isCyclic = this.blocks[this.graph.tasks[index].block].interval !== null;
    while (!isCyclic && units.every((unit) => !table.isFree(unit, firstOpen[pool])))
      firstOpen[pool]++;
    const least = Math.max(release, firstOpen[pool], this.heldBack.get(index) ?? 0);
    // In a pipeline the list scheduler soon gives up on a task, so it is told of the transfers beforehand.
    const lead = isCyclic ? this.leastHops(index) : 0;
    return greatest(incoming, ({ from, gap }) => plan.step[from] + gap, least) + lead;
  }

  place(task: Task, step: number): boolean {
    const { plan, table } = this;
    const { index } = task;
    const extent = this.blocks[task.block];
    const before = plan.unit[index];
    let best: Choice | undefined;
    plan.step[index] = step;
    for (const { unit, island, cost: own } of this.choices) {
      if (!table.isFree(unit, step, task.busy)) continue;
      const had = plan.islandOf[unit];
      [plan.unit[index], plan.islandOf[unit]] = [unit, island];
      // Recurrences are checked once the block is placed.
      plan.measure(index, Number.MAX_SAFE_INTEGER);
      plan.islandOf[unit] = had;
      if (plan.lateness > 0) continue;
      const cost = own + plan.traffic + this.pull(task, island);
      if (cost < (best?.cost ?? Infinity)) best = { unit, island, cost };
    }
    [plan.step[index], plan.unit[index]] = best ? [step, best.unit] : [0, before];
    if (!best) return false;
    if (plan.islandOf[best.unit] === NONE) this.open(task, best.unit, best.island);
    plan.measure(index, Number.MAX_SAFE_INTEGER);
    table.reserve(index, best.unit, step, task.busy);
    extent.steps = Math.max(extent.steps, step + task.reach - 1);
    return true;
  }

  end(block: TaskBlock): EarlyStart[] {
    return earlyStartsIn(block, { step: this.plan.step, extent: this.blocks[block.index] });
  }

  private leastHops(index: number): number {
    const { plan } = this;
    const { hops, count } = plan.delays;
    if (!this.freedom.keepsIslands) return 0;
    const own = plan.islandOfTask(index);
    return Math.max(
      0,
      greatest(
        readsOf(this.graph).reads[index],
        ({ from }) => hops[plan.islandOfTask(from) * count + own],
      ) - 1,
    );
  }

  /** The units that have an island, and the pool's next unit in each island that has room for it. */
  protected choicesFor({ index, pool }: Task): Choice[] {
    const { islandOf, problem } = this.plan;
    const { territory, earlier, keepsIslands } = this.freedom;
    const units = problem.allocation.byPool[pool];
    const opened = units
      .filter((unit) =>
        keepsIslands ? islandOf[unit] === earlier?.islandOfTask(index) : islandOf[unit] !== NONE,
      )
      .map((unit) => ({ unit, island: islandOf[unit], cost: 0 }));
    const unit = units.find((one) => islandOf[one] === NONE);
    if (!territory || unit === undefined) return opened;
    const { loadsUm2, count } = territory;
    const filled = filledUm2(loadsUm2, islandOf, count);
    const meanUm2 = sum(loadsUm2, Number) / count;
    const empty = range(count).filter((island) => filled[island] === 0);
    if (empty.length > 0) return empty.map((island) => ({ unit, island, cost: 0 }));
    // Like units are spread evenly, so that every island can do every part of the work.
    const peers = range(count).map((island) =>
      sum(units, (one) => Number(islandOf[one] === island)),
    );
    const even = range(count).filter((island) => peers[island] === minOf(peers));
    const leastUm2 = minOf(even.map((island) => filled[island]));
    const roomy = even.filter(
      (island) => filled[island] + loadsUm2[unit] <= Math.max(meanUm2, leastUm2 + loadsUm2[unit]),
    );
    return [
      ...opened,
      ...roomy.map((island) => ({
        unit,
        island,
        cost: PER_OPENING + (PER_CROWDING * filled[island]) / meanUm2,
      })),
    ];
  }

  private open({ operation }: Task, unit: number, island: number): void {
    const { plan, freedom } = this;
    plan.islandOf[unit] = island;
    const note = `${operation.id} opens ${plan.problem.allocation.nameOf(unit)} in ${islandId(island)}`;
    if (freedom.territory) plan.redraw(grownFloorplan(freedom.territory, plan.islandOf), note);
  }

  /** The transfers that are to come if the task is in this island: its readers have other operands, which are placed. */
  private pull({ index, outgoing }: Task, island: number): number {
    const { plan } = this;
    const { hops, count } = plan.delays;
    if (plan.isBlind || outgoing.length === 0) return 0;
    const distance = sum(outgoing, ({ to }) =>
      sum(this.graph.tasks[to].incoming, ({ from }) =>
        from === index || plan.step[from] === 0
          ? 0
          : hops[island * count + plan.islandOfTask(from)],
      ),
    );
    return (PER_HOP.links * distance) / outgoing.length / 2;
  }
}

class OnSameUnits extends OnIslands {
  private readonly earlier: IslandPlan;

  constructor(plan: IslandPlan, earlier: IslandPlan) {
    super(plan, { earlier, keepsIslands: true });
    this.earlier = earlier;
  }

  override priorityList({ tasks }: TaskBlock): number[] {
    const { step } = this.earlier;
    return tasks.map(({ index }) => index).sort((a, b) => step[a] - step[b]);
  }

  protected override choicesFor({ index }: Task): Choice[] {
    return [{ unit: this.earlier.unit[index], island: this.earlier.islandOfTask(index), cost: 0 }];
  }
}
