import type { ClockCurve, ClockQuery, PlannedClock } from '../../model/behaviour/clocking.ts';
import { MEMORY_CLASS } from '../../model/library/memories.ts';
import { greatest, leastBy, lookup, range, sum, unique } from '../../model/util/collections.ts';
import { InfeasibleError, InputError } from '../../model/util/errors.ts';
import { bitsToChoose } from '../../model/util/integers.ts';
import { formatTime } from '../../model/util/quantities.ts';
import { unitsNeeded } from '../problem/bounds.ts';
import { ElasticGraph } from '../problem/elastic-graph.ts';
import { buildTaskGraph } from '../problem/task-graph.ts';
import type { TaskGraph } from '../problem/tasks.ts';
import { TimeFrames } from '../timing/time-frames.ts';
import { type WireDelays, expectedDelays } from '../timing/wire-delays.ts';
import { fittedTo, shortestClocks, stagingAt } from './stages.ts';

const MOST_STATES = 32;
const NOISE = 1 + 1e-9;

/**
 * Candidate clocks, with chaining and multi-cycle units. Given a period, the best is the one that meets it with the
 * least unit area; otherwise, the one with the least latency. A tie goes to the longer clock.
 */
export function plannedClocks(graph: TaskGraph, query: ClockQuery): ClockCurve<PlannedClock> {
  const { behaviour, library, blocks } = graph;
  const { periodNs, stages = 1, minClockNs = 0, maxClockNs = Infinity } = query;
  if (periodNs !== undefined && blocks.length > 1)
    throw new InputError(
      'a period needs a behaviour without loops or skipped steps; unroll it, or leave the period out',
    );
  const elastic = new ElasticGraph(graph);
  // The more steps share a unit, the wider its multiplexers. Twice the steps add about one level.
  const sharings = range(bitsToChoose(graph.tasks.length) + 1).map((level) =>
    expectedDelays(graph, { steps: 2 ** level }),
  );
  const delaysOver = (steps: number): WireDelays =>
    sharings[Math.min(bitsToChoose(steps), sharings.length - 1)];
  const leastNs = ({ controlNs }: WireDelays): number => Math.max(minClockNs, controlNs, 0.001);
  const shortest = sharings.flatMap((delays) =>
    shortestClocks(elastic, delays, true, leastNs(delays)).filter(
      ({ steps }) => delaysOver(steps) === delays,
    ),
  );
  const dividing =
    periodNs === undefined ? [] : range(MOST_STATES).map((states) => periodNs / (states + 1));
  const stepsAt = new Map(shortest.toReversed().map(({ clockNs, steps }) => [clockNs, steps]));
  const choices = unique([...stepsAt.keys(), ...dividing])
    .sort((a, b) => a - b)
    .flatMap((clockNs): PlannedClock[] => {
      const states = periodNs === undefined ? undefined : Math.floor((periodNs / clockNs) * NOISE);
      const delays = delaysOver(states ?? lookup(stepsAt, clockNs));
      if (clockNs < leastNs(delays) || clockNs > maxClockNs) return [];
      const staging = stagingAt(elastic, delays, clockNs * NOISE, true);
      const steps = states === undefined ? staging.steps : states * stages;
      const fitted = buildTaskGraph(behaviour, library, fittedTo(graph, delays, clockNs));
      if (
        staging.clockNs > clockNs * NOISE ||
        staging.steps > steps ||
        fitted.tasks.some(({ busy }) => busy > (states ?? Infinity))
      )
        return [];
      const ii = stages > 1 ? states : undefined;
      const needs = fitted.blocks.map((block) =>
        unitsNeeded(
          new TimeFrames(fitted, block).update(delays, clockNs * NOISE, states ? steps : 1),
          ii,
        ),
      );
      const units = fitted.pools.flatMap(({ className, options: [one] }, pool) =>
        className === MEMORY_CLASS ? [] : [{ ...one, count: greatest(needs, (own) => own[pool]) }],
      );
      return [
        {
          clockNs,
          steps,
          latencyNs: (states ? steps : staging.cycles) * clockNs,
          units: Object.fromEntries(units.map(({ spec, count }) => [spec.name, count])),
          unitAreaUm2: sum(units, ({ figures, count }) => count * figures.areaUm2),
          constraints: {
            clockNs: Math.ceil(clockNs * 1000 - 1e-6) / 1000,
            steps,
            ii,
            multicycle: true,
          },
        },
      ];
    });
  if (choices.length === 0) {
    const fastest = leastBy(shortest, ({ cycles, clockNs }) => cycles * clockNs);
    throw new InfeasibleError(
      `no clock is estimated to fit these limits; a run takes ${formatTime(fastest.cycles * fastest.clockNs)} at best, with a clock of ${formatTime(fastest.clockNs)}`,
    );
  }
  return {
    choices,
    best: leastBy(choices.toReversed(), (one) =>
      Number((periodNs === undefined ? one.latencyNs : one.unitAreaUm2).toPrecision(9)),
    ),
  };
}
