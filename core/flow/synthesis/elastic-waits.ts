import { type Waits, cycleGraph } from '../../frontend/states/cycle.ts';
import { distancesIn, withoutMarkers } from '../../frontend/states/distances.ts';
import type { StateGraph } from '../../frontend/states/graph.ts';
import { Lockstep, withStatesFor } from '../../frontend/states/lockstep.ts';
import { withOwnStates } from '../../frontend/states/unfold.ts';
import type { TimingConstraint } from '../../model/behaviour/behaviour.ts';
import { type Bounds, describeBounds } from '../../model/behaviour/bounds.ts';
import { describeTimingConstraint } from '../../model/behaviour/timing-constraints.ts';
import { leastBy, remembered, sum, unique } from '../../model/util/collections.ts';
import type { Selecting } from '../../schedule/selection/choices.ts';
import { type Judged, bestFirst } from '../../schedule/states/best-first.ts';
import { type Rescheduling, rescheduledAcrossWaits } from './rescheduling.ts';
import { PER_CYCLE, SEARCH } from './state-tuning.ts';

const MOST_SHARED_STATES = 256;

export interface Stretching extends Judged {
  readonly waits: Waits;
  /** The timing constraints that it breaks, and what they conflict with, in words. */
  readonly broken: readonly string[];
  /** Absent if it breaks any. */
  readonly arrangement?: Rescheduling;
}

/** Chooses the cycles of a clocked design's elastic waits. */
export class ElasticWaits {
  private readonly problem: Selecting;
  private readonly clockNs: number;
  private readonly bounds: ReadonlyMap<string, Bounds>;
  private readonly known = new Map<string, Stretching>();

  constructor(problem: Selecting, clockNs: number) {
    this.problem = problem;
    this.clockNs = clockNs;
    this.bounds = new Map(
      problem.behaviour.state.flatMap(({ name, elastic }) => (elastic ? [[name, elastic]] : [])),
    );
  }

  /** The fewest cycles that keep the timing constraints, and let the work be moved as the limits ask. */
  shortest(): Stretching {
    const least = this.judged(
      Object.fromEntries([...this.bounds].map(([name, { min }]) => [name, min])),
    );
    const seen = new Set<Stretching>();
    const longer = (node: Stretching): Iterable<Stretching> =>
      this.changed(node, 1).filter((one) => seen.size < seen.add(one).size);
    for (let node = bestFirst(least, longer, SEARCH); ;) {
      const shorter = this.changed(node, -1).find(({ violation }) => violation <= node.violation);
      if (!shorter) return node;
      node = shorter;
    }
  }

  /** The results of lengthening each wait in turn by `by` cycles, within its bounds. */
  *changed({ waits }: Stretching, by: number): Generator<Stretching> {
    for (const [name, { min, max }] of this.bounds) {
      const cycles = waits[name] + by;
      if (cycles >= min && cycles <= (max ?? Infinity))
        yield this.judged({ ...waits, [name]: cycles });
    }
  }

  private judged(waits: Waits): Stretching {
    const key = Object.values(waits).join();
    return remembered(this.known, key, () => this.judge(waits));
  }

  /** With `lockstep`, handshakes become FSM states. That can prove that two processes never need a unit at once. */
  private arranged(graph: StateGraph, waits: Waits): Rescheduling {
    const { problem, clockNs } = this;
    const graphs = [withOwnStates(graph)];
    if (problem.constraints.lockstep) {
      const { handshake, counters } = new Lockstep(problem.behaviour, waits);
      const together = withStatesFor(graph, handshake, MOST_SHARED_STATES);
      graphs.push(together, withStatesFor(together, counters, MOST_SHARED_STATES));
    }
    return leastBy(
      unique(graphs).map((own) => rescheduledAcrossWaits(own, problem, clockNs)),
      ({ violation, unitsUm2 }) => violation + 1e-12 * unitsUm2,
    );
  }

  private judge(waits: Waits): Stretching {
    const graph = cycleGraph(this.problem.behaviour, waits);
    const cost = 1e6 * sum(Object.values(waits), Number);
    const distances = distancesIn(graph);
    const { off = [], kept = [] } = Object.groupBy(distances, (one) =>
      cyclesOff(one) > 0 ? 'off' : 'kept',
    );
    if (off.length === 0) {
      const arrangement = this.arranged(withoutMarkers(graph), waits);
      return { waits, broken: [], cost, arrangement, violation: arrangement.violation };
    }
    const limits = [...this.bounds].map(
      ([name, bounds]) => `${name} takes ${describeBounds(bounds)}`,
    );
    const broken = [
      ...off.map(({ found, ...constraint }) => {
        const actual =
          found.max === null ? `${found.min} or any number more` : describeBounds(found);
        return `${describeTimingConstraint(constraint)}, but the waits between them give ${actual}`;
      }),
      ...(limits.length > 0
        ? [`while ${[...limits, ...kept.map(describeTimingConstraint)].join(', and ')}`]
        : []),
    ];
    return { waits, broken, cost, violation: PER_CYCLE * sum(off, cyclesOff) };
  }
}

function cyclesOff({ min, max, found }: TimingConstraint & { found: Bounds }): number {
  const over = max === null ? 0 : found.max === null ? PER_CYCLE : found.max - max;
  return Math.max(0, min - found.min) + Math.max(0, over);
}
