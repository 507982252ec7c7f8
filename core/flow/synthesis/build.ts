// The common path from a behaviour to a floorplanned design. Features only change the search's starting point.
import { isStateGraph } from '../../model/behaviour/behaviour.ts';
import { describeTimingConstraint } from '../../model/behaviour/timing-constraints.ts';
import type { Design } from '../../model/design/design.ts';
import type { Placement } from '../../model/physical/placement.ts';
import { type Constraints, objectiveOf } from '../../model/settings/settings.ts';
import { InfeasibleError } from '../../model/util/errors.ts';
import type { TaskAssignment } from '../../schedule/problem/assignment.ts';
import type { TaskGraph } from '../../schedule/problem/tasks.ts';
import { mixedChoices } from '../../schedule/selection/choices.ts';
import { unitsBeyond } from '../../schedule/states/binding.ts';
import { candidatesInModules } from '../modules/search.ts';
import { aroundHandWork } from '../reuse/around.ts';
import { namesOfHandWork } from '../reuse/hand-work-names.ts';
import { keptStartingPoint } from '../reuse/starting-point.ts';
import { reshape } from './alternatives.ts';
import { Assembly } from './assemble.ts';
import type { Bias, Candidate } from './candidates.ts';
import { emptyDie } from './empty-die.ts';
import type { Relaxation } from './infeasible.ts';
import type { SynthesisProblem } from './problem.ts';
import { bestPlacement } from './refinement.ts';
import { Search, type StartingPoint } from './search.ts';
import { ROUNDS_IN_MODULES } from './tuning.ts';

export interface Built extends Pick<
  Design,
  'behaviour' | 'schedule' | 'netlist' | 'placement' | 'growth' | 'reuse'
> {
  /** The floorplan at other aspect ratios. They are computed only for a design that is kept. */
  readonly alternatives: () => Placement[];
  /** Its clock and area relative to its candidate's estimates. Without this, a second try would be no better. */
  readonly bias?: Bias;
}

export function startingPointFor(
  graphs: readonly TaskGraph[],
  problem: SynthesisProblem,
): StartingPoint {
  const { behaviour, constraints, method, onto } = problem;
  if (onto) return keptStartingPoint(graphs, onto, problem);
  const isLeanPipeline = constraints.ii !== undefined && objectiveOf(constraints) === 'area';
  // The exact scheduler's proof holds only for the candidate's own units, so it gets no spares.
  const isLean = isLeanPipeline || method.scheduler === 'exact' || isStateGraph(behaviour);
  const startingPoint = emptyDie(graphs, problem, isLean ? 0 : method.generosity);
  return behaviour.calls
    ? {
        ...startingPoint,
        candidates: candidatesInModules(graphs, problem),
        rounds: ROUNDS_IN_MODULES,
      }
    : { ...startingPoint, mixes: mixedChoices(graphs, constraints, method) };
}

/** One try at a design, with estimates that `bias` corrects. It gives looser limits if it finds no schedule. */
export function build(search: Search, problem: SynthesisProblem, bias: Bias): Built | Relaxation {
  const { library, constraints, method, heat, around } = problem;
  const { startingPoint, report } = search.problem;
  const found = search.run(bias);
  if (!Array.isArray(found)) return limitsFor(found, problem);

  const [{ solution, candidate, growth }] = found;
  const { behaviour } = solution.hardware.allocation.graph;
  // The names of a function module's parts tell their island already.
  const ids =
    around && behaviour.partition && !behaviour.calls
      ? namesOfHandWork(solution, around)
      : startingPoint.idsFor?.(solution.hardware);
  const assembly = new Assembly(solution, constraints, ids);
  const blocks = assembly.schedule.blocks.map((extent, block) =>
    candidate?.bounds ? { ...extent, bound: candidate.bounds[block] } : extent,
  );
  const { netlist } = assembly;
  const schedule = { ...assembly.schedule, blocks };
  const circuit = { behaviour, library, constraints, heat, schedule, netlist };

  report({ stage: 'Refining the floorplan', done: 0.85 });
  if (startingPoint.fit)
    return {
      behaviour,
      schedule,
      ...startingPoint.fit(circuit),
      growth: [],
      alternatives: () => [],
    };
  search.settle(solution);
  const placement = bestPlacement({ ...circuit, placement: assembly.placement() }, method);
  if (around) report({ stage: 'Placing around the hand work', done: 0.87 });
  const placed = around
    ? aroundHandWork({ ...circuit, placement }, around, method)
    : { netlist, placement };
  return {
    behaviour,
    schedule,
    ...placed,
    growth,
    alternatives: () => (placed.netlist === netlist ? reshape(solution, assembly, method) : []),
    bias: candidate && {
      clock: solution.clockNs / candidate.clockNs,
      area: solution.areaUm2 / candidate.areaUm2,
    },
  };
}

/** The looser limits that a candidate needs. */
export function limitsFor(
  { problem, assignment }: Pick<Candidate, 'problem' | 'assignment'>,
  { behaviour, constraints }: SynthesisProblem,
): Relaxation {
  if (assignment.brokenConstraints)
    throw new InfeasibleError(
      `no schedule within the limits on units and clock was found in which ${behaviour.spacings?.map(describeTimingConstraint).join(', and ')}`,
    );
  const units = unitsBeyond(problem.allocation, constraints);
  return {
    ...brokenSchedule(assignment, constraints),
    ...(Object.keys(units).length > 0 && { units: { ...constraints.units, ...units } }),
  };
}

export function brokenSchedule(
  { steps, blocks }: Pick<TaskAssignment, 'steps' | 'blocks'>,
  limits: Constraints,
): Relaxation {
  const ii = blocks[0].interval ?? 0;
  return {
    ...(steps > (limits.steps ?? Infinity) && { steps }),
    ...(ii > (limits.ii ?? Infinity) && { ii }),
  };
}
