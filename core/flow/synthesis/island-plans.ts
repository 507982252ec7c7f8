import { areaOf } from '../../model/physical/placement.ts';
import { type Constraints, type Method, RANGES } from '../../model/settings/settings.ts';
import { sum, unique } from '../../model/util/collections.ts';
import type { Random } from '../../model/util/random.ts';
import { constructOnIslands, reconstructed } from '../../schedule/islands/construct.ts';
import { improvePlan } from '../../schedule/islands/improve.ts';
import { expectedCoreShare, expectedLoadsUm2 } from '../../schedule/islands/island-floorplan.ts';
import type { IslandPlan } from '../../schedule/islands/island-plan.ts';
import type { Allocation } from '../../schedule/problem/allocation.ts';
import { shortfallOf } from '../../schedule/problem/assignment.ts';
import { fewestSteps } from '../../schedule/problem/bounds.ts';
import { OperatorDelays } from '../../schedule/timing/delays.ts';
import { Cost } from '../annealer/cost.ts';
import { type Candidate, excessOf } from './candidates.ts';
import type { SynthesisProblem } from './problem.ts';
import { ISLANDS, movesForEach } from './tuning.ts';

/** A plan with the cost that it is expected to have. */
export interface RankedPlan {
  readonly plan: IslandPlan;
  readonly rank: number;
}

/** Constructs, ranks and anneals plans of islands. */
export class IslandPlanner {
  private readonly constraints: Constraints;
  private readonly method: Method;
  private readonly cost: Cost;
  private readonly random: Random;

  constructor(
    { constraints, method, library }: Pick<SynthesisProblem, 'constraints' | 'method' | 'library'>,
    random: Random,
  ) {
    this.constraints = constraints;
    this.method = method;
    this.cost = new Cost(constraints, library);
    this.random = random;
  }

  /** A wire-blind scheduler chooses steps and units as if transfers took no time, and they are added afterwards. */
  private get isBlind(): boolean {
    return !this.method.wireFeedback || this.method.scheduler !== '3d';
  }

  /** For some allocations, counts of islands and clocks: a plan as it is constructed. The best come first. */
  constructed(candidates: readonly Candidate[]): RankedPlan[] {
    const { length } = candidates[0].problem.allocation.graph.tasks;

    const layouts = candidates
      .flatMap((candidate) =>
        this.countsFor(candidate.problem.allocation).map((count) => ({ candidate, count })),
      )
      .slice(0, Math.max(1, ISLANDS.tasksLaidOut / length));
    return this.ranked(
      layouts.flatMap(({ candidate, count }) => this.atEachClock(this.laidOut(candidate, count))),
    );
  }

  private laidOut(
    { problem: { allocation }, assignment: { steps, step }, registers }: Candidate,
    count: number,
  ): IslandPlan {
    const { clockNs: limitNs = Infinity, aspect, bus } = this.constraints;
    const loadsUm2 = expectedLoadsUm2(allocation, steps, registers);
    // All that leaves an island on buses takes a bus, so it has no annexes.
    const coreShare = bus ? 1 : expectedCoreShare(allocation, steps, registers);
    const problem = { allocation, goal: { stretch: 1, limitNs }, bus };
    const order = this.method.scheduler === '3d' ? undefined : step;
    return constructOnIslands(problem, { count, aspect, loadsUm2, coreShare }, this.isBlind, order);
  }

  /** The plan, and others on its floorplan with longer clocks, for as long as those leave room for more chains. */
  atEachClock(first: IslandPlan): IslandPlan[] {
    const { graph, counts } = first.problem.allocation;
    const fewest = fewestSteps(graph, counts, Infinity, new OperatorDelays(graph)).steps;
    const plans = [first];
    for (const stretch of ISLANDS.stretches.slice(
      0,
      Math.max(1, ISLANDS.tasksStretched / graph.tasks.length),
    )) {
      const last = plans[plans.length - 1];
      const isShortest =
        sum(last.blocks, ({ steps }) => steps) <= (fewest * stretch) / last.problem.goal.stretch;
      if (plans.length > 1 && (isShortest || last.delays.clockNs >= last.problem.goal.limitNs))
        break;
      plans.push(
        reconstructed(
          last,
          { ...first.problem, goal: { ...first.problem.goal, stretch } },
          this.isBlind,
        ),
      );
    }
    const isIdle = (load: number, island: number): boolean =>
      load === 0 && !first.floorplan.relays.includes(island);
    return plans.filter((plan) => plan === first || !plan.loads.some(isIdle));
  }

  /** The best few plans, annealed briefly, and the best of those annealed in full. */
  improved(plans: readonly RankedPlan[], keepsUnits = false): RankedPlan[] {
    const { length } = plans[0].plan.step;

    const moves =
      this.method.scheduler !== '3d' || this.method.keepsPlan
        ? 0
        : this.method.effort * length * movesForEach(ISLANDS.moves, length);
    return ISLANDS.rounds.reduce(
      (leaders, { plans: count, share }) => {
        const kept = leaders.slice(
          0,
          Math.max(1, Math.min(count, (count * ISLANDS.tasksAnnealed) / length)),
        );
        return this.ranked(
          kept.map(({ plan }) =>
            improvePlan(plan, (share * moves) / kept.length, this.random, keepsUnits),
          ),
        );
      },
      [...plans],
    );
  }

  ranked(plans: readonly IslandPlan[]): RankedPlan[] {
    const all = plans.map((plan) => {
      const { graph } = plan.problem.allocation;
      const { cycles, clockNs, blocks, floorplan } = plan;
      const areaUm2 = areaOf(floorplan.die);
      const excess = excessOf(
        { steps: sum(blocks, ({ steps }) => steps), blocks },
        this.constraints,
      );
      const caution = ISLANDS.chainCaution * Math.log(clockNs / plan.delays.leastNs);
      const strain = shortfallOf(graph, blocks) + excess + caution;
      return {
        plan,
        rank: this.cost.of({ cycles, clockNs, areaUm2, wireLength: areaUm2, registers: 0, strain }),
      };
    });
    return all.sort((a, b) => a.rank - b.rank);
  }

  private countsFor({ units, graph }: Allocation): number[] {
    const { islands } = this.constraints;
    const sizes =
      graph.tasks.length >= ISLANDS.tasksOfLoneUnit * units.length && !this.constraints.bus
        ? [1]
        : ISLANDS.unitsInEach;
    const wished = islands
      ? [islands]
      : sizes.map((each) => Math.max(2, Math.round(units.length / each)));
    return unique(wished.map((count) => Math.min(count, units.length, RANGES.islands.max)));
  }
}
