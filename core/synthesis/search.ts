import { type Scope, anneal } from '../improve/anneal.ts';
import { Cost } from '../improve/cost.ts';
import type { Draft } from '../improve/draft.ts';
import type { Progress } from '../model/analysis.ts';
import { leastBy } from '../model/collections.ts';
import type { GrowthFrame } from '../model/design.ts';
import { Random } from '../model/random.ts';
import type { Constraints, Method } from '../model/settings.ts';
import type { Allocation } from '../schedule/allocation.ts';
import type { TaskGraph } from '../schedule/tasks.ts';
import {
  type Commission,
  type Construction,
  bindSchedule,
  scheduleInThreeD,
} from '../schedule/three-d.ts';
import { type Distances, WireDelays } from '../schedule/wire-delays.ts';
import { frameOf } from './growth.ts';
import { type Bias, type Plan, surveyPlans } from './plans.ts';
import { shortlist } from './shortlist.ts';

/** Drafts are annealed in a race: in each round, the best few share a part of the moves. */
const ROUNDS = [
  { drafts: 6, share: 0.25, heat: 0.15 },
  { drafts: 2, share: 0.25, heat: 0.15 },
  { drafts: 1, share: 0.5, heat: 0.12 },
];
const PLANS_BUILT = 4;

/** Effort is counted in moves, never in seconds. A move on a large design costs more, so they level off. */
export function moveBudget(operations: number, { effort }: Method): number {
  return effort * Math.min(4000 + 700 * operations, 60_000, 3e7 / operations);
}

/** What a search builds on: an empty die, or a floorplan that is to be kept. */
export interface Ground {
  /** Designs that join the race as they are. */
  readonly seeds: readonly Draft[];
  /** Real distances between units, where those are placed already. */
  readonly distances?: Distances;
  draft(allocation: Allocation, construction: Construction): Draft;
}

export interface Quest {
  /** The behaviour, once for each choice of modules. */
  readonly graphs: readonly TaskGraph[];
  readonly constraints: Constraints;
  readonly method: Method;
  readonly ground: Ground;
  readonly report: (progress: Progress) => void;
}

export interface Entrant {
  readonly draft: Draft;
  readonly plan?: Plan;
  readonly growth: GrowthFrame[];
}

export class Search {
  private readonly quest: Quest;
  private readonly cost: Cost;
  private readonly random: Random;
  private readonly plans: readonly Plan[];

  constructor(quest: Quest) {
    const { graphs, constraints, method, report } = quest;
    report({ stage: 'Choosing units and clock', done: 0 });
    this.quest = quest;
    this.cost = new Cost(constraints, graphs[0].library.fixedClockNs);
    this.random = new Random(method.seed);
    this.plans = graphs.flatMap((graph) => surveyPlans(graph, constraints, method, this.cost));
  }

  /** The drafts in the order in which they finished, or else the fewest steps that any schedule took. */
  run(bias: Bias): Entrant[] | number {
    const { cost, random } = this;
    const { graphs, constraints, method, ground, report } = this.quest;
    const stepLimit = constraints.steps ?? Infinity;
    const listed = shortlist(this.plans, { constraints, method, cost, random }, bias);
    const plans = listed
      .filter(({ assignment }) => assignment.steps <= stepLimit)
      .slice(0, PLANS_BUILT);
    const field: Entrant[] = ground.seeds.map((draft) => ({ draft, growth: [] }));
    for (const [index, plan] of plans.entries()) {
      report({ stage: 'Scheduling and floorplanning', done: 0.1 + (0.15 * index) / plans.length });
      field.push(...this.construct(plan).filter(({ draft }) => draft.steps <= stepLimit));
    }
    if (field.length === 0)
      return leastBy(listed, ({ assignment }) => assignment.steps).assignment.steps;

    const moves = moveBudget(graphs[0].tasks.length, method);
    const scope: Scope = method.scheduler === '3d' ? 'schedule' : 'binding';
    let done = 0;
    for (const [round, { drafts, share, heat }] of ROUNDS.entries()) {
      const runners = field
        .sort((a, b) => cost.rank(a.draft) - cost.rank(b.draft))
        .slice(0, drafts);
      for (const { draft, growth } of runners) {
        report({ stage: 'Improving', done: 0.25 + 0.65 * done });
        anneal(draft, { scope, moves: (moves * share) / runners.length, heat, cost, random });
        growth.push(frameOf(draft, `Improvement round ${round + 1}`));
        done += share / runners.length;
      }
    }
    return field;
  }

  private construct(plan: Plan): Entrant[] {
    const { method, constraints, ground } = this.quest;
    const { brief, goal, assignment, registers } = plan;
    const { allocation } = brief;
    const { steps } = assignment;
    const commission = (): Commission => ({
      allocation,
      steps,
      goal,
      method,
      aspect: constraints.aspect,
      wires: new WireDelays(allocation, steps, registers, ground.distances),
    });
    const constructions = method.scheduler === '3d' ? [scheduleInThreeD(commission())] : [];
    // Forces can overrun a tight plan, whose own schedule is then the way to reach its steps.
    if (constructions.every((made) => made.assignment.steps > steps))
      constructions.push(bindSchedule(commission(), assignment));
    return constructions.map((construction) => {
      const draft = ground.draft(allocation, construction);
      return {
        draft,
        plan,
        growth: [
          ...construction.sketch.growth,
          frameOf(draft, 'Registers and multiplexers are bound'),
        ],
      };
    });
  }
}
