import { type StateGraph, rootsOf } from '../../frontend/states/graph.ts';
import { lowered } from '../../frontend/states/lower.ts';
import { deferred, hoisted, withValuesByTransition } from '../../frontend/states/shifts.ts';
import { withSharedRegisters } from '../../frontend/states/tidy.ts';
import type { Operation } from '../../model/behaviour/behaviour.ts';
import { sourcesOf } from '../../model/behaviour/wiring.ts';
import { counted, greatest, sum, unique } from '../../model/util/collections.ts';
import { formatTime } from '../../model/util/quantities.ts';
import { type Selecting, fastestForStates } from '../../schedule/selection/choices.ts';
import { type Judged, bestFirst } from '../../schedule/states/best-first.ts';
import { bindStates, limitOf, unitsBeyond, unitsHeld } from '../../schedule/states/binding.ts';
import { WireDelays } from '../../schedule/timing/wire-delays.ts';
import { TRIES } from './state-tuning.ts';

const MOST_EXPLAINED = 3;

/** A state that asks for more units of a kind, or more time, than there are. */
interface Conflict {
  readonly state: number;
  readonly excess: number;
  readonly what: string;
  readonly involves: (operation: Operation) => boolean;
}

export interface Rescheduling extends Judged {
  readonly graph: StateGraph;
  readonly conflicts: readonly Conflict[];
  /** The limits on units that it needs raised. */
  readonly units: Readonly<Record<string, number>>;
  /** As estimated. */
  readonly clockNs: number;
  readonly unitsUm2: number;
  readonly operations: number;
}

/** Moves a clocked design's operations across waits to meet the limits on units and clock. Port timing is kept. */
export function rescheduledAcrossWaits(
  graph: StateGraph,
  problem: Selecting,
  clockNs: number,
): Rescheduling {
  const asWritten = judged(graph, problem, clockNs);
  if (asWritten.violation === 0) return asWritten;
  const start = judged(withValuesByTransition(graph), problem, clockNs);
  const seen = new Set<string>();
  function* neighbours({ graph: own, conflicts }: Rescheduling): Generator<Rescheduling> {
    for (const conflict of conflicts)
      for (const operation of movable(own, conflict))
        for (const shift of [deferred, hoisted]) {
          const made = shift(own, conflict.state, operation);
          if (typeof made !== 'string' && seen.size < seen.add(fingerprintOf(made)).size)
            yield judged(made, problem, clockNs);
        }
  }
  const tries = Math.min(TRIES.most, TRIES.operations / (start.operations + 1));
  const best = bestFirst(start, neighbours, { tries, patience: TRIES.patience });
  if (best === start) return start;
  const shared = judged(withSharedRegisters(best.graph), problem, clockNs);
  return shared.violation <= best.violation ? shared : best;
}

function fingerprintOf({ dag, states }: StateGraph): string {
  return states
    .map((state) =>
      dag
        .cone(rootsOf(state))
        .map(({ id }) => dag.originOf(id) ?? '')
        .sort()
        .join(),
    )
    .join(';');
}

/**
 * The operations in a conflict, the selects that join them, and their conditions, which allow sharing if known
 * early.
 */
function movable({ dag, states }: StateGraph, { state, involves }: Conflict): Operation[] {
  const cone = dag.cone(rootsOf(states[state]));
  const found = new Set<string>();
  const conditions = new Set<string>();
  for (const operation of cone) {
    const { id, kind, operands } = operation;
    const joins =
      kind === 'select' &&
      operands
        .slice(0, 2)
        .flatMap(sourcesOf)
        .some((source) => found.has(source));
    if (joins || involves(operation)) found.add(id);
    if (joins) conditions.add(sourcesOf(operands[2])[0]);
  }
  return cone.filter(({ id }) => found.has(id) || conditions.has(id));
}

function judged(
  graph: StateGraph,
  { library, constraints }: Selecting,
  limitNs: number,
): Rescheduling {
  const { behaviour, order } = lowered(graph);
  const tasks = fastestForStates({ behaviour, library, constraints });
  const bound = bindStates(tasks, constraints);
  const { allocation, assignment } = bound;
  const needsNs = new WireDelays(allocation, assignment.steps, tasks.stateRegisters.length).needsOf(
    assignment.step,
  );
  const conflicts = tasks.blocks.flatMap((block): Conflict[] => {
    const state = order[block.index];
    const held = unitsHeld(bound, block.index);
    const scarce = tasks.pools.flatMap(({ className, options: [{ spec }] }, pool) => {
      const limit = limitOf(tasks, pool, constraints);
      // Chains in other states can keep a unit from being used, since the two together would be a loop.
      const beyond = block.tasks.some(
        ({ index }) => allocation.byPool[pool].indexOf(assignment.unit[index]) >= limit,
      );
      const what = `needs ${counted(Math.max(held[pool], limit + 1), `${className} unit`)}, where ${limit} may be`;
      const involves = ({ kind }: Operation): boolean => spec.operations.includes(kind);
      return beyond ? [{ state, excess: Math.max(0.5, held[pool] - limit), what, involves }] : [];
    });
    const slow = block.tasks.filter(({ index }) => needsNs[index] > limitNs);
    const needNs = greatest(slow, ({ index }) => needsNs[index]);
    const excess =
      (needNs + 0.1 * sum(slow, ({ index }) => needsNs[index] - limitNs)) / limitNs - 1;
    const what = `has a chain of about ${formatTime(needNs)}`;
    return slow.length > 0
      ? [...scarce, { state, excess, what, involves: ({ kind }) => kind !== 'select' }]
      : scarce;
  });
  return {
    graph,
    conflicts,
    units: unitsBeyond(allocation, constraints),
    clockNs: greatest(needsNs, Number),
    unitsUm2: allocation.areaUm2,
    operations: tasks.tasks.length,
    violation: sum(conflicts, ({ excess }) => excess),
    cost: sum(tasks.stateRegisters, ({ width }) => width) + tasks.blocks.length,
  };
}

/** The conflicts that are left, each with what holds its operations in place. */
export function explainConflicts({ graph, conflicts }: Rescheduling): string {
  const { dag, states } = graph;
  return conflicts
    .slice(0, MOST_EXPLAINED)
    .map((conflict) => {
      const reasons = movable(graph, conflict)
        .filter(conflict.involves)
        .map((operation) => {
          const [sooner, later] = [hoisted, deferred].map((shift) => {
            const made = shift(graph, conflict.state, operation);
            return typeof made === 'string' ? made : 'there is no room for it there';
          });
          return `${dag.originOf(operation.id) ?? operation.kind} (line ${operation.span.line}) cannot come sooner, as ${sooner}, nor later, as ${later}`;
        });
      const name = states[conflict.state].name;
      return `${name ? `the cycle after ${name}` : 'a cycle'} ${conflict.what}: ${unique(reasons).slice(0, MOST_EXPLAINED).join('; ')}`;
    })
    .join('; and ');
}
