import type { Extent, GrowthFrame } from '../../model/design/design.ts';
import { islandId } from '../../model/design/islands.ts';
import { greatest, range } from '../../model/util/collections.ts';
import { UNBOUND, cyclesTaken } from '../problem/assignment.ts';
import { NONE, type Task } from '../problem/tasks.ts';
import { IslandDelays, type IslandProblem } from './island-delays.ts';
import type { IslandFloorplan } from './island-floorplan.ts';
import { type Precedence, type Read, anchorsOf, readsOf } from './reads.ts';
import { PER_HOP, PER_RISK, PER_WAIT } from './tuning.ts';

/**
 * A step and a unit for each task, and an island for each unit. Transfers are not tasks yet: an operand from
 * another island either has the steps for its transfer, or is near enough to be read over a wire.
 */
export class IslandPlan {
  readonly problem: IslandProblem;
  floorplan: IslandFloorplan;
  delays: IslandDelays;
  /** By task: its step within its basic block, or 0, and its unit, or `UNBOUND`. */
  readonly step: Int32Array;
  readonly unit: Int32Array;
  /** By unit, or `NONE`. */
  readonly islandOf: Int32Array;
  blocks: readonly Extent[] = [];
  /** The floorplan each time that it was redrawn. */
  growth: readonly GrowthFrame[] = [];
  /** By task: when its result leaves its unit. */
  readonly finishNs: Float64Array;
  /** What `measure` last found: by how much the task is too early or too slow, and the cost of its operands' ways. */
  lateness = 0;
  traffic = 0;
  /** And the clock that its path needs. */
  needNs = 0;
  /** Whether transfers take no time and cost nothing, as for a scheduler that sees no wires. */
  isBlind = false;
  /** By task: its step in another scheduler's schedule, if that fixes the order in which tasks are placed. */
  order: Int32Array | undefined;
  /** Whether chains may run against the units' ranks, as in a design that is known to have no loop. */
  chainsFreely = false;

  private readonly tasks: readonly Task[];
  private readonly reads: readonly (readonly Read[])[];
  private readonly precedences: readonly (readonly Precedence[])[];
  private readonly perHop: number;
  /** By unit. Chains run only to units of higher rank, so they close no combinational loop. */
  private readonly rank: Float64Array;

  constructor(
    problem: IslandProblem,
    floorplan: IslandFloorplan,
    islandOf: ArrayLike<number>,
    delays = new IslandDelays(problem, floorplan),
  ) {
    const { graph, units, byPool } = problem.allocation;
    this.problem = problem;
    this.floorplan = floorplan;
    this.islandOf = Int32Array.from(islandOf);
    this.delays = delays;
    this.tasks = graph.tasks;
    ({ reads: this.reads, precedences: this.precedences } = readsOf(graph));
    this.step = new Int32Array(graph.tasks.length);
    this.unit = new Int32Array(graph.tasks.length).fill(UNBOUND);
    this.finishNs = new Float64Array(graph.tasks.length);
    this.perHop = problem.bus ? PER_HOP.buses : PER_HOP.links;
    this.rank = Float64Array.from(
      units,
      ({ pool }, unit) => (byPool[pool].indexOf(unit) + 0.5) / byPool[pool].length + unit * 1e-6,
    );
  }

  get cycles(): number {
    const { graph } = this.problem.allocation;
    return cyclesTaken(graph, this.blocks);
  }

  /** The clock that the longest of its paths needs. */
  get clockNs(): number {
    return greatest(
      this.tasks,
      ({ index }) => {
        this.measure(index, Number.MAX_SAFE_INTEGER);
        return this.needNs;
      },
      this.delays.leastNs,
    );
  }

  /** By island: how many tasks it has. */
  get loads(): Int32Array {
    const loads = new Int32Array(this.floorplan.count);
    for (const unit of this.unit) loads[this.islandOf[unit]]++;
    return loads;
  }

  /** The same tasks in the same cells, in a plan of its own. */
  copy(problem = this.problem): IslandPlan {
    const plan = new IslandPlan(
      problem,
      this.floorplan,
      this.islandOf,
      problem === this.problem ? this.delays : undefined,
    );
    plan.growth = this.growth;
    plan.order = this.order;
    plan.step.set(this.step);
    plan.unit.set(this.unit);
    plan.finishNs.set(this.finishNs);
    plan.blocks = this.blocks;
    return plan;
  }

  /** Takes a new floorplan, and with it new wires, a new clock and new cycles for transfers. */
  redraw(floorplan: IslandFloorplan, note: string): void {
    const { widthUm, heightUm } = floorplan.die;
    const { allocation } = this.problem;
    const blocks = floorplan.rooms.flatMap((room, island) => {
      const units = range(allocation.units.length).filter((unit) => this.islandOf[unit] === island);
      return units.length > 0
        ? {
            ...room,
            kind: 'island',
            label: [islandId(island), ...units.map((unit) => allocation.nameOf(unit))].join(' '),
          }
        : [];
    });
    this.floorplan = floorplan;
    this.delays = new IslandDelays(this.problem, floorplan);
    this.growth = [...this.growth, { note, die: { widthUm, heightUm }, blocks }];
  }

  islandOfTask(task: number): number {
    return this.unit[task] === UNBOUND ? NONE : this.islandOf[this.unit[task]];
  }

  /** The island in which a value is first to be had. */
  homeOf(value: number): number {
    const anchor = anchorsOf(this.problem.allocation.graph)[value];
    return anchor === NONE ? 0 : this.islandOfTask(anchor);
  }

  /** The steps that an operand has for a transfer, before a task that starts in `step`. */
  slackOf({ from, cycles, setsOut }: Read, step: number): number {
    return step - (cycles > 0 ? this.step[from] + cycles : setsOut);
  }

  /** Sets `lateness`, `traffic` and the task's `finishNs`, for the cell that the task is in. */
  measure(index: number, interval: number): void {
    const { delays, unit, finishNs, rank } = this;
    const [step, own] = [this.step[index], unit[index]];
    const island = this.islandOf[own];
    let startNs = delays.launchNs[island];
    let lateness = 0;
    let traffic = 0;
    for (const read of this.reads[index]) {
      const { from } = read;
      const pair = this.sourceIsland(from, island) * delays.count + island;
      const hops = delays.hops[pair];
      const slack = this.slackOf(read, step);
      traffic += this.perHop * hops;
      if (slack >= hops) traffic += read.cycles > 0 ? PER_WAIT * slack * read.share : 0;
      else if (slack >= 0) startNs = Math.max(startNs, delays.readNs[pair]);
      else if (
        slack === -1 &&
        read.mayChain &&
        read.cycles > 0 &&
        (this.chainsFreely || rank[unit[from]] < rank[own])
      )
        startNs = Math.max(startNs, finishNs[from] + delays.chainNs[pair] - read.overlapNs);
      else lateness -= slack;
    }
    for (const { from, gap, distance, carriesValue } of this.precedences[index]) {
      if (this.step[from] === 0) continue;
      const hops = carriesValue
        ? delays.hops[this.sourceIsland(from, island) * delays.count + island]
        : 0;
      lateness += Math.max(0, this.step[from] + gap + hops - distance * interval - step);
    }
    const { busy } = this.tasks[index];
    const endNs = startNs + delays.throughNs[own];
    const needNs = (endNs + delays.captureNs[own]) / busy;
    const overrun = needNs / delays.clockNs - 1;
    // Wires never come out just as predicted, so a path that nearly fills a stretched clock is a risk.
    const risk = Math.max(0, Math.min(needNs, delays.clockNs) / delays.leastNs - 1);
    finishNs[index] = Math.min(endNs, busy * delays.clockNs - delays.captureNs[own]);
    this.needNs = needNs;
    this.lateness = lateness + (overrun > 1e-9 ? Math.min(1, 0.5 + overrun) : 0);
    this.traffic = traffic + PER_RISK * risk;
  }

  /** A value whose anchor has no unit yet is taken to be at hand. */
  private sourceIsland(from: number, reader: number): number {
    return this.isBlind || this.unit[from] === UNBOUND ? reader : this.islandOf[this.unit[from]];
  }
}
