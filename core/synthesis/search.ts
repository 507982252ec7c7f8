import { type Scope, anneal } from '../improve/anneal.ts';
import { Cost } from '../improve/cost.ts';
import { Draft } from '../improve/draft.ts';
import type { Progress } from '../model/analysis.ts';
import { leastBy } from '../model/collections.ts';
import { Random } from '../model/random.ts';
import type { Constraints, Method } from '../model/settings.ts';
import type { TaskGraph } from '../schedule/tasks.ts';
import { type Commission, bindSchedule, scheduleInThreeD } from '../schedule/three-d.ts';
import { WireDelays } from '../schedule/wire-delays.ts';
import { type Bias, type Plan, surveyPlans } from './plans.ts';
import { shortlist } from './shortlist.ts';

/** The improvement pass is a race: in each round, the best few drafts share a part of the moves. */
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

export interface Found {
  readonly draft: Draft;
  /** How the draft turned out against its plan. */
  readonly bias: Bias;
}

/** Searches for the best design on any of the graphs, which differ in their choice of modules. */
export class Search {
  private readonly constraints: Constraints;
  private readonly method: Method;
  private readonly cost: Cost;
  private readonly random: Random;
  private readonly plans: readonly Plan[];
  private readonly moves: number;
  private readonly report: (progress: Progress) => void;

  constructor(
    graphs: readonly TaskGraph[],
    constraints: Constraints,
    method: Method,
    report: (progress: Progress) => void,
  ) {
    report({ stage: 'Choosing units and clock', done: 0 });
    this.constraints = constraints;
    this.method = method;
    this.report = report;
    this.cost = new Cost(constraints, graphs[0].library.fixedClockNs);
    this.random = new Random(method.seed);
    this.moves = moveBudget(graphs[0].tasks.length, method);
    this.plans = graphs.flatMap((graph) => surveyPlans(graph, constraints, method, this.cost));
  }

  /** The best draft, or else the fewest steps that any schedule took. */
  run(bias: Bias): Found | number {
    const { constraints, method, cost, random } = this;
    const stepLimit = constraints.steps ?? Infinity;
    const listed = shortlist(this.plans, { constraints, method, cost, random }, bias);
    const plans = listed
      .filter(({ assignment }) => assignment.steps <= stepLimit)
      .slice(0, PLANS_BUILT);
    if (plans.length === 0)
      return leastBy(listed, ({ assignment }) => assignment.steps).assignment.steps;

    let field = plans.flatMap((plan, index) => {
      this.report({
        stage: 'Scheduling and floorplanning',
        done: 0.1 + (0.15 * index) / plans.length,
      });
      return this.construct(plan)
        .filter(({ steps }) => steps <= stepLimit)
        .map((draft) => ({ plan, draft }));
    });
    const scope: Scope = method.scheduler === '3d' ? 'schedule' : 'binding';
    let done = 0;
    for (const { drafts, share, heat } of ROUNDS) {
      field = field.sort((a, b) => cost.rank(a.draft) - cost.rank(b.draft)).slice(0, drafts);
      for (const { draft } of field) {
        this.report({ stage: 'Improving', done: 0.25 + 0.65 * done });
        anneal(draft, { scope, moves: (this.moves * share) / field.length, heat, cost, random });
        done += share / field.length;
      }
    }
    const [{ plan, draft }] = field;
    return {
      draft,
      bias: { clock: draft.clockNs / plan.clockNs, area: draft.areaUm2 / plan.areaUm2 },
    };
  }

  private construct({ brief, goal, assignment, registers }: Plan): Draft[] {
    const { method, constraints } = this;
    const { allocation } = brief;
    const { aspect } = constraints;
    const { steps } = assignment;
    const commission = (): Commission => ({
      allocation,
      steps,
      goal,
      aspect,
      method,
      wires: new WireDelays(allocation, steps, registers),
    });
    const constructions = method.scheduler === '3d' ? [scheduleInThreeD(commission())] : [];
    // Forces can overrun a tight plan, whose own schedule is then the way to reach its steps.
    if (constructions.every((made) => made.assignment.steps > steps))
      constructions.push(bindSchedule(commission(), assignment));
    return constructions.map(
      (construction) => new Draft(allocation.withSpares(method.generosity), construction, aspect),
    );
  }
}
