import type { Hardware } from '../../datapath/binding/hardware.ts';
import { isStateGraph, operationsOf } from '../../model/behaviour/behaviour.ts';
import type { Design, GrowthFrame } from '../../model/design/design.ts';
import { type Constraints, type Method, objectiveOf } from '../../model/settings/settings.ts';
import { greatest, leastBy, pushAll, sum } from '../../model/util/collections.ts';
import { formatTime } from '../../model/util/quantities.ts';
import { Random } from '../../model/util/random.ts';
import { SlicingTree } from '../../physical/floorplan/slicing-tree.ts';
import type { Solver } from '../../schedule/exact.ts';
import {
  type Construction,
  type ConstructionProblem,
  bindSchedule,
  scheduleInThreeD,
} from '../../schedule/force/three-d.ts';
import type { Allocation } from '../../schedule/problem/allocation.ts';
import { type TaskAssignment, cyclesTaken } from '../../schedule/problem/assignment.ts';
import { hasProfiles } from '../../schedule/problem/submodules.ts';
import type { TaskGraph } from '../../schedule/problem/tasks.ts';
import type { Mixed } from '../../schedule/selection/choices.ts';
import { type Distances, WireDelays } from '../../schedule/timing/wire-delays.ts';
import { anneal } from '../annealer/anneal.ts';
import { Cost, polishingWeights } from '../annealer/cost.ts';
import { chargeSelfLoops } from '../annealer/self-loops.ts';
import type { Solution } from '../annealer/solution.ts';
import {
  type Bias,
  type Candidate,
  UNBIASED,
  candidateCost,
  candidateExcess,
  candidateOfStates,
  excessOf,
  mixedCandidate,
  surveyCandidates,
} from './candidates.ts';
import { isLarge, settleByLevels } from './large.ts';
import type { ProgressCallback } from './problem.ts';
import type { Circuitry } from './refinement.ts';
import { shortlist } from './shortlist.ts';
import {
  CANDIDATES_BUILT,
  ESTIMATE_ERROR,
  FIXED_CLOCK_MOVES,
  MOST_TASKS_BUILT,
  MOVES,
  POLISH,
  ROUNDS,
  ROUNDS_WHEN_PLACED,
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
export interface StartingPoint {
  /** The behaviour, once for each choice of library modules. */
  readonly graphs: readonly TaskGraph[];
  /** Solutions that compete with the constructed ones. */
  readonly seeds: readonly Contender[];
  /** In place of the usual rounds of annealing. */
  readonly rounds?: typeof ROUNDS;
  /** Allocations that join those which the search finds itself. */
  readonly mixes?: readonly Mixed[];
  /** Candidates that take the place of the search's own. */
  readonly candidates?: (bias: Bias) => Candidate[];
  /** Real distances between units, where those are placed already. */
  readonly distances?: Distances;
  /** Needed unless the seeds are all. */
  solution?(allocation: Allocation, construction: Construction): Solution;
  /** By site: the names that modules have already. */
  readonly idsFor?: (hardware: Hardware) => Map<number, string>;
  /** Places the winner on the floorplan that is kept. Without it, the winner keeps its own. */
  readonly fit?: (
    circuit: Omit<Circuitry, 'placement'>,
  ) => Pick<Design, 'netlist' | 'placement' | 'reuse'>;
}

export interface SearchProblem {
  readonly startingPoint: StartingPoint;
  readonly constraints: Constraints;
  readonly method: Method;
  readonly solver?: Solver;
  readonly report: ProgressCallback;
}

export interface Contender {
  readonly solution: Solution;
  readonly candidate?: Candidate;
  readonly growth: GrowthFrame[];
}

export class Search {
  readonly problem: SearchProblem;
  private readonly cost: Cost;
  private readonly random: Random;
  readonly candidates: readonly Candidate[];
  /** When minimising area, if a mix of modules meets the limits, larger candidates are built only if the mixes fail. */
  private lean: readonly Candidate[] | undefined;
  private readonly moves: number;
  /** Whether operations may change their steps. */
  private readonly schedules: boolean;

  constructor(problem: SearchProblem) {
    const { startingPoint, constraints, method, report } = problem;
    const { graphs, mixes = [] } = startingPoint;
    report({ stage: 'Choosing units and clock', done: 0 });
    this.problem = problem;
    this.cost = new Cost(constraints, graphs[0].library);
    this.random = new Random(method.seed);
    this.moves = moveBudget(graphs[0], method);
    const mixed = mixes.map((mix) => mixedCandidate(mix, constraints.clockNs));
    // The states are the schedule, so a design that has them can only be bound again.
    this.schedules = method.scheduler === '3d' && !isStateGraph(graphs[0].behaviour);
    const candidatesFor = (graph: TaskGraph): Candidate[] => {
      if (!isStateGraph(graph.behaviour))
        return surveyCandidates(graph, constraints, method, this.cost);
      return startingPoint.seeds.length > 0 ? [] : [candidateOfStates(graph, constraints)];
    };
    this.candidates = startingPoint.candidates ? [] : [...mixed, ...graphs.flatMap(candidatesFor)];
    const largestUm2 = greatest(
      mixed.filter(({ assignment }) => excessOf(assignment, constraints) === 0),
      ({ areaUm2 }) => areaUm2,
    );
    if (largestUm2 > 0 && objectiveOf(constraints) === 'area')
      this.lean = this.candidates.filter(({ areaUm2 }) => areaUm2 <= largestUm2);
  }

  /** The solutions, best first, or else the candidate that came nearest to the limits. */
  run(bias = UNBIASED): Contender[] | Candidate {
    const { cost, random, moves } = this;
    const { constraints, method, startingPoint, solver, report } = this.problem;
    const { graphs } = startingPoint;
    const stepLimit = constraints.steps ?? Infinity;
    const { lean } = this;
    this.lean = undefined;
    const listed = shortlist(
      startingPoint.candidates?.(bias) ?? lean ?? this.candidates,
      { constraints, method, cost, random, solver },
      bias,
    );
    const possible = listed
      .filter((candidate) => candidateExcess(candidate, constraints) === 0)
      .slice(0, Math.min(CANDIDATES_BUILT, Math.ceil(MOST_TASKS_BUILT / graphs[0].tasks.length)));
    const candidates = possible.filter(
      (candidate) =>
        candidateCost(candidate, cost, bias) <=
        candidateCost(possible[0], cost, bias) + ESTIMATE_ERROR,
    );
    const contenders = startingPoint.seeds.map((seed) => ({ ...seed, growth: [...seed.growth] }));
    for (const [index, candidate] of candidates.entries()) {
      report({
        stage: 'Scheduling and floorplanning',
        done: 0.1 + (0.15 * index) / candidates.length,
      });
      pushAll(
        contenders,
        this.construct(candidate).filter(({ solution }) => solution.steps <= stepLimit),
      );
    }
    if (contenders.length === 0 && lean) return this.run(bias);
    if (contenders.length === 0)
      return leastBy(listed, (candidate) => candidateExcess(candidate, constraints));

    for (const { solution } of contenders) chargeSelfLoops(solution, constraints);

    const scope = this.schedules ? 'schedule' : 'binding';
    const isPlaced = contenders.every(
      ({ solution }) => isLarge(solution.hardware) && solution.layout instanceof SlicingTree,
    );
    const { rounds = isPlaced ? ROUNDS_WHEN_PLACED : ROUNDS } = startingPoint;
    const inRounds = sum(rounds, ({ share }) => share);
    const polish = POLISH.share * Math.min(1, inRounds);
    const shares = inRounds + polish;
    const improve = (
      { solution, growth }: Contender,
      note: string,
      share: number,
      temperature: number,
      aim: Cost,
    ): void => {
      report({ stage: 'Improving', done: 0.25 + (0.65 * done) / shares });
      anneal(solution, { scope, moves: moves * share, temperature, cost: aim, random });
      growth.push(frameOf(solution, note));
      done += share;
    };
    let done = 0;
    for (const [round, { solutions, share, temperature }] of rounds.entries()) {
      const leaders = contenders
        .sort((a, b) => cost.rank(a.solution) - cost.rank(b.solution))
        .slice(0, solutions);
      for (const leader of leaders)
        improve(leader, `Annealing, round ${round + 1}`, share / leaders.length, temperature, cost);
    }
    const aim = new Cost(
      constraints,
      graphs[0].library,
      polishingWeights(objectiveOf(constraints)),
    );
    improve(
      contenders[0],
      'Improvement pass',
      polish,
      Math.min(POLISH.temperature, rounds[0].temperature),
      aim,
    );
    return contenders;
  }

  /** Anneals the floorplan once more, now that the controller has its real size. */
  settle(solution: Solution): void {
    const { cost, random, moves } = this;
    const { figures, sites } = solution.hardware;
    if (isLarge(solution.hardware)) settleByLevels(solution, this.problem, random);
    const { share, temperature } =
      figures[sites.controller + 1] && !solution.hardware.allocation.graph.behaviour.partition
        ? SPREADING
        : SETTLING;
    anneal(solution, { scope: 'placement', moves: share * moves, temperature, cost, random });
  }

  private construct(candidate: Candidate): Contender[] {
    const { method, constraints, startingPoint } = this.problem;
    const { problem, goal, assignment, registers } = candidate;
    const { allocation } = problem;
    const { steps } = assignment;
    const fresh = (): ConstructionProblem => ({
      allocation,
      known: assignment,
      goal,
      method,
      aspect: constraints.aspect,
      wires: new WireDelays(allocation, steps, registers, startingPoint.distances),
    });
    const isFree = this.schedules && !hasProfiles(allocation.graph);
    const constructions = isFree ? [scheduleInThreeD(fresh()) ?? []].flat() : [];
    const cyclesOf = ({ blocks }: TaskAssignment): number => cyclesTaken(allocation.graph, blocks);
    // If wire delays have made the 3D schedule longer, the candidate's own schedule competes too.
    if (
      constructions.every(
        (made) => made.assignment.steps > steps || cyclesOf(made.assignment) > cyclesOf(assignment),
      )
    )
      constructions.push(bindSchedule(fresh()));
    return constructions.flatMap((construction) => {
      const solution = startingPoint.solution?.(allocation, construction);
      if (!solution) return [];
      return {
        solution,
        candidate,
        growth: [
          ...construction.floorplan.growth,
          frameOf(solution, 'Registers and multiplexers are bound'),
        ],
      };
    });
  }
}

/** A picture of a solution, for the replay of how its floorplan came about. */
function frameOf({ hardware, layout, die, clockNs }: Solution, note: string): GrowthFrame {
  const { sites, allocation, modules, moduleCount } = hardware;
  const blocks = [...modules.subarray(0, moduleCount)].map((site) => {
    const place = layout.bodies.rect(site);
    if (site < sites.units)
      return { ...place, kind: allocation.units[site].spec.class, label: allocation.nameOf(site) };
    const kind =
      site >= sites.controller ? 'controller' : site >= sites.mux(0) ? 'mux' : 'register';
    return { ...place, kind, label: '' };
  });
  return {
    note: `${note}: the clock is ${formatTime(clockNs)}`,
    die: { widthUm: die.widthUm, heightUm: die.heightUm },
    blocks,
  };
}
