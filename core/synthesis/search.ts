import { anneal } from '../improve/anneal.ts';
import { Cost, polishingWeights } from '../improve/cost.ts';
import type { Draft } from '../improve/draft.ts';
import type { Hardware } from '../improve/hardware.ts';
import { chargeSelfLoops } from '../improve/self-loops.ts';
import type { Progress } from '../model/analysis.ts';
import { isStateGraph, operationsOf } from '../model/behaviour.ts';
import { greatest, leastBy, pushAll, sum } from '../model/collections.ts';
import type { Design, GrowthFrame } from '../model/design.ts';
import { Random } from '../model/random.ts';
import { type Constraints, type Method, objectiveOf } from '../model/settings.ts';
import type { Circuitry } from '../place/designs.ts';
import type { Allocation } from '../schedule/allocation.ts';
import type { Solver } from '../schedule/exact.ts';
import { hasProfiles } from '../schedule/submodules.ts';
import { type Assignment, cyclesTaken } from '../schedule/table.ts';
import type { TaskGraph } from '../schedule/tasks.ts';
import {
  type Commission,
  type Construction,
  bindSchedule,
  scheduleInThreeD,
} from '../schedule/three-d.ts';
import { type Distances, WireDelays } from '../schedule/wire-delays.ts';
import type { Mixed } from '../select/choices.ts';
import { frameOf } from './growth.ts';
import {
  type Bias,
  type Plan,
  excessOf,
  mixedPlan,
  planCost,
  planExcess,
  planOfStates,
  surveyPlans,
} from './plans.ts';
import { shortlist } from './shortlist.ts';
import {
  ESTIMATE_ERROR,
  FIXED_CLOCK_MOVES,
  MOST_TASKS_BUILT,
  MOVES,
  PLANS_BUILT,
  POLISH,
  ROUNDS,
  ROUNDS_IN_MODULES,
  SETTLING,
  SPREADING,
} from './tuning.ts';

/** Effort is counted in moves, never in seconds. A move on a large design costs more, so they level off. */
export function moveBudget(
  { behaviour, library }: Pick<Design, 'behaviour' | 'library'>,
  { effort }: Method,
): number {
  const { length } = operationsOf(behaviour);
  const most = library.fixedClockNs
    ? Math.min(FIXED_CLOCK_MOVES.most, FIXED_CLOCK_MOVES.work / length)
    : Math.min(MOVES.most, MOVES.work / length, MOVES.squaredWork / length ** 2);
  return effort * Math.min(MOVES.least + MOVES.perOperation * length, most);
}

/** What a search builds on: an empty die, or a floorplan that is to be kept. */
export interface Ground {
  /** The behaviour, once for each choice of library modules. */
  readonly graphs: readonly TaskGraph[];
  /** Designs that join the race as they are. */
  readonly seeds: readonly Draft[];
  /** Allocations that join those which the search finds itself. */
  readonly mixes?: readonly Mixed[];
  /** Candidates that take the place of the search's own. */
  readonly candidates?: (bias: Bias) => Plan[];
  /** Real distances between units, where those are placed already. */
  readonly distances?: Distances;
  draft(allocation: Allocation, construction: Construction): Draft;
  /** By site: the names that modules have already. */
  readonly idsFor?: (hardware: Hardware) => Map<number, string>;
  /** Places the winner on the floorplan that is kept. Without it, the winner keeps its own. */
  readonly fit?: (circuit: Omit<Circuitry, 'placement'>) => Fitted;
}

export type Fitted = Pick<Design, 'netlist' | 'placement' | 'reuse'>;

export interface Quest {
  readonly ground: Ground;
  readonly constraints: Constraints;
  readonly method: Method;
  readonly solver?: Solver;
  readonly report: (progress: Progress) => void;
}

export interface Entrant {
  readonly draft: Draft;
  readonly plan?: Plan;
  readonly growth: GrowthFrame[];
}

export class Search {
  readonly quest: Quest;
  private readonly cost: Cost;
  private readonly random: Random;
  private readonly plans: readonly Plan[];
  /** Where area is the aim and a mix meets the limits, no larger plan is built unless the mixes fail. */
  private lean: readonly Plan[] | undefined;
  private readonly moves: number;
  /** Whether operations may change their steps. */
  private readonly schedules: boolean;

  constructor(quest: Quest) {
    const { ground, constraints, method, report } = quest;
    const { graphs, mixes = [] } = ground;
    report({ stage: 'Choosing units and clock', done: 0 });
    this.quest = quest;
    this.cost = new Cost(constraints, graphs[0].library);
    this.random = new Random(method.seed);
    this.moves = moveBudget(graphs[0], method);
    const mixed = mixes.map((mix) => mixedPlan(mix, constraints.clockNs));
    // The states are the schedule, so a design that has them can only be bound again.
    this.schedules = method.scheduler === '3d' && !isStateGraph(graphs[0].behaviour);
    const plansFor = (graph: TaskGraph): Plan[] => {
      if (!isStateGraph(graph.behaviour)) return surveyPlans(graph, constraints, method, this.cost);
      return ground.seeds.length > 0 ? [] : [planOfStates(graph, constraints)];
    };
    this.plans = ground.candidates ? [] : [...mixed, ...graphs.flatMap(plansFor)];
    const largestUm2 = greatest(
      mixed.filter(({ assignment }) => excessOf(assignment, constraints) === 0),
      ({ areaUm2 }) => areaUm2,
    );
    if (largestUm2 > 0 && objectiveOf(constraints) === 'area')
      this.lean = this.plans.filter(({ areaUm2 }) => areaUm2 <= largestUm2);
  }

  /** The drafts in the order in which they finished, or else the plan that came nearest to the limits. */
  run(bias: Bias): Entrant[] | Plan {
    const { cost, random, moves } = this;
    const { constraints, method, ground, solver, report } = this.quest;
    const { graphs } = ground;
    const stepLimit = constraints.steps ?? Infinity;
    const { lean } = this;
    this.lean = undefined;
    const listed = shortlist(
      ground.candidates?.(bias) ?? lean ?? this.plans,
      { constraints, method, cost, random, solver },
      bias,
    );
    const possible = listed
      .filter((plan) => planExcess(plan, constraints) === 0)
      .slice(0, Math.min(PLANS_BUILT, Math.ceil(MOST_TASKS_BUILT / graphs[0].tasks.length)));
    const plans = possible.filter(
      (plan) => planCost(plan, cost, bias) <= planCost(possible[0], cost, bias) + ESTIMATE_ERROR,
    );
    const field: Entrant[] = ground.seeds.map((draft) => ({ draft, growth: [] }));
    for (const [index, plan] of plans.entries()) {
      report({ stage: 'Scheduling and floorplanning', done: 0.1 + (0.15 * index) / plans.length });
      pushAll(
        field,
        this.construct(plan).filter(({ draft }) => draft.steps <= stepLimit),
      );
    }
    if (field.length === 0 && lean) return this.run(bias);
    if (field.length === 0) return leastBy(listed, (plan) => planExcess(plan, constraints));

    for (const { draft } of field) chargeSelfLoops(draft, constraints);
    const is3d = method.scheduler === '3d';
    const scope = this.schedules ? 'schedule' : 'binding';
    const rounds =
      graphs[0].behaviour.calls && ground.seeds.length === 0 ? ROUNDS_IN_MODULES : ROUNDS;
    const shares = sum(rounds, ({ share }) => share) + (is3d ? POLISH.share : 0);
    const improve = (
      { draft, growth }: Entrant,
      note: string,
      share: number,
      temperature: number,
      aim: Cost,
    ): void => {
      report({ stage: 'Improving', done: 0.25 + (0.65 * done) / shares });
      anneal(draft, { scope, moves: moves * share, temperature, cost: aim, random });
      growth.push(frameOf(draft, note));
      done += share;
    };
    let done = 0;
    for (const [round, { drafts, share, temperature }] of rounds.entries()) {
      const runners = field
        .sort((a, b) => cost.rank(a.draft) - cost.rank(b.draft))
        .slice(0, drafts);
      for (const runner of runners)
        improve(runner, `Annealing, round ${round + 1}`, share / runners.length, temperature, cost);
    }
    if (is3d) {
      const aim = new Cost(
        constraints,
        graphs[0].library,
        polishingWeights(objectiveOf(constraints)),
      );
      improve(field[0], 'Improvement pass', POLISH.share, POLISH.temperature, aim);
    }
    return field;
  }

  /** Closes the floorplan round a controller that has just been given its real size. */
  settle(draft: Draft): void {
    const { cost, random, moves } = this;
    const { figures, sites } = draft.hardware;
    const { share, temperature } = figures[sites.controller + 1] ? SPREADING : SETTLING;
    anneal(draft, { scope: 'placement', moves: share * moves, temperature, cost, random });
  }

  private construct(plan: Plan): Entrant[] {
    const { method, constraints, ground } = this.quest;
    const { brief, goal, assignment, registers } = plan;
    const { allocation } = brief;
    const { steps } = assignment;
    const commission = (): Commission => ({
      allocation,
      known: assignment,
      goal,
      method,
      aspect: constraints.aspect,
      wires: new WireDelays(allocation, steps, registers, ground.distances),
    });
    const isFree = this.schedules && !hasProfiles(allocation.graph);
    const constructions = isFree ? [scheduleInThreeD(commission()) ?? []].flat() : [];
    const cyclesOf = ({ blocks }: Assignment): number => cyclesTaken(allocation.graph, blocks);
    // Where the floorplan has made the scheduler break a chain, keeping it gets its chance too.
    if (
      constructions.every(
        (made) => made.assignment.steps > steps || cyclesOf(made.assignment) > cyclesOf(assignment),
      )
    )
      constructions.push(bindSchedule(commission()));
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
