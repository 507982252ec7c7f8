// The state graphs that a source can become, for the designs whose states are their schedule.
import type { StateGraph } from '../../frontend/states/graph.ts';
import { lowered } from '../../frontend/states/lower.ts';
import type { Behaviour } from '../../model/behaviour/behaviour.ts';
import { MEMORY_CLASS } from '../../model/library/memories.ts';
import { type Constraints, crossesBranches } from '../../model/settings/settings.ts';
import { groupsOf, sum } from '../../model/util/collections.ts';
import { InfeasibleError } from '../../model/util/errors.ts';
import { type Selecting, fastestForStates } from '../../schedule/selection/choices.ts';
import { schedulesAcrossBranches } from '../synthesis/across-branches.ts';
import { type Candidate, candidateOfStates } from '../synthesis/candidates.ts';
import { ElasticWaits } from '../synthesis/elastic-waits.ts';

/** A clocked design is tried with these numbers of units in a class, and these shares of its original clock. */
const COUNTS = [1, 2, 4];
const CLOCK_SHARES = [0.75, 0.5];
/** Limits are tried on the classes with most area, up to so many. */
const MOST_CLASSES = 2;
/** An estimated clock leaves this much room when it is made a limit. */
const CLOCK_ROOM = 1.15;

/** An estimated design, with the limits that ask synthesis for it. */
export interface StateCandidate {
  readonly candidate: Candidate;
  readonly limits: Pick<Constraints, 'units' | 'clockNs'>;
}

export function becomesStateGraph(behaviour: Behaviour, constraints: Constraints): boolean {
  return (
    behaviour.clocking !== undefined ||
    (crossesBranches(constraints) && behaviour.interval === undefined)
  );
}

/** On the fastest modules. The first is the source as it is written, or on the fewest units. */
export function stateCandidatesOf(given: Selecting): StateCandidate[] {
  const { lockstep, multicycle } = given.constraints;
  const problem = { ...given, constraints: { lockstep, multicycle } };
  if (given.behaviour.clocking) return clockedCandidates(problem);
  return schedulesAcrossBranches(problem).map((graph) => ({
    candidate: candidateOf(graph, problem),
    limits: {},
  }));
}

function candidateOf(graph: StateGraph, problem: Selecting): Candidate {
  const { behaviour } = lowered(graph);
  return candidateOfStates(fastestForStates({ ...problem, behaviour }), problem.constraints);
}

/** Work moves across waits only under a limit, so limits are tried on the largest units and on the clock. */
function clockedCandidates(problem: Selecting): StateCandidate[] {
  const within = (units: Constraints['units'], targetNs = Infinity): StateCandidate[] => {
    const own = { ...problem, constraints: { ...problem.constraints, units } };
    const { arrangement, broken } = new ElasticWaits(own, targetNs).shortest();
    if (!arrangement) throw new InfeasibleError(broken.join('; '));
    if (arrangement.violation > 0) return [];
    const candidate = candidateOf(arrangement.graph, own);
    const clockNs = Number((CLOCK_ROOM * candidate.clockNs).toPrecision(3));
    return [
      { candidate, limits: { ...(units && { units }), ...(targetNs < Infinity && { clockNs }) } },
    ];
  };
  const [asWritten] = within(undefined);
  const classes = [
    ...Map.groupBy(asWritten.candidate.problem.allocation.units, ({ spec }) => spec.class),
  ]
    .filter(([name, { length }]) => length > 1 && name !== MEMORY_CLASS)
    .map(([name, own]) => ({ name, own, areaUm2: sum(own, ({ figures }) => figures.areaUm2) }))
    .sort((a, b) => b.areaUm2 - a.areaUm2)
    .slice(0, MOST_CLASSES);
  const fewer = classes.flatMap(({ name, own }) =>
    COUNTS.filter((count) => count < own.length).flatMap((count) => within({ [name]: count })),
  );
  const faster = [asWritten, ...fewer.slice(0, 1)].flatMap(({ limits }) =>
    CLOCK_SHARES.flatMap((share) => within(limits.units, share * asWritten.candidate.clockNs)),
  );
  const all = [asWritten, ...fewer, ...faster];
  return groupsOf(all, ({ candidate }) => `${candidate.areaUm2} ${candidate.clockNs}`).map(
    ([first]) => first,
  );
}
