import type { Analysed } from '../model/analysis.ts';
import type { Behaviour, Bounds } from '../model/behaviour.ts';
import { leastBy, sameData, sum } from '../model/collections.ts';
import { InfeasibleError } from '../model/errors.ts';
import { describeBounds, describeSpacing } from '../model/spacings.ts';
import { type Judged, bestFirst } from '../states/best-first.ts';
import { cycleGraph } from '../states/cycle.ts';
import { distancesIn, withoutMarkers } from '../states/distances.ts';
import { withOwnStates } from '../states/unfold.ts';
import type { Relaxation } from './infeasible.ts';
import { attemptOnStates } from './repartition.ts';
import type { Report, Request } from './request.ts';
import { type Arrangement, explainConflicts, rescheduledAcrossWaits } from './rescheduling.ts';

/** A design that misses the clock is rescheduled again, with its estimates corrected by what was built. */
const ROUNDS = 4;
const MARGIN = 0.98;
const STRETCHINGS = { tries: 200, patience: 12 };
/** A cycle too many or too few for a timing constraint weighs more than any lack of units. */
const PER_CYCLE = 1000;

type Waits = Readonly<Record<string, number>>;

interface Stretching extends Judged {
  readonly waits: Waits;
  /** The timing constraints that it breaks, in words. */
  readonly broken: readonly string[];
  readonly arrangement?: Arrangement;
}

/** Builds a design that keeps its own protocol. Work moves across waits, and waits stretch, only as far as the limits need. */
export function attemptClocked(request: Request, report: Report): Analysed | Relaxation {
  const { units, clockNs: limitNs = Infinity } = request.constraints;
  const misses: Relaxation[] = [];
  let before: Arrangement | undefined;
  for (let targetNs = Infinity; misses.length < ROUNDS;) {
    report({ stage: 'Scheduling across waits', done: 0 });
    const { broken, arrangement } = stretched(request, targetNs);
    if (!arrangement) throw new InfeasibleError(broken.join('; '));
    const reason = explainConflicts(arrangement);
    if (Object.keys(arrangement.units).length > 0)
      return misses.at(-1) ?? { units: { ...units, ...arrangement.units }, reason };
    if (arrangement.clockNs === before?.clockNs) return { ...closest(misses), reason };
    const made = attemptOnStates(arrangement.graph, request, report);
    if ('design' in made || made.clockNs === undefined) return made;
    misses.push({ ...made, reason });
    targetNs = (MARGIN * arrangement.clockNs * limitNs) / made.clockNs;
    before = arrangement;
  }
  return closest(misses);
}

function closest(misses: readonly Relaxation[]): Relaxation {
  return { ...leastBy(misses, ({ clockNs = 0 }) => clockNs), reason: misses.at(-1)?.reason };
}

/** The fewest cycles in the elastic waits that keep the timing constraints, and let the work be moved as the limits ask. */
function stretched(request: Request, clockNs: number): Stretching {
  const elastic = elasticWaitsOf(request.behaviour);
  const seen: Waits[] = [];
  const judge = (waits: Waits): Stretching => {
    seen.push(waits);
    const graph = cycleGraph(request.behaviour, waits);
    const off = distancesIn(graph).flatMap(({ found, ...spacing }) => {
      const cycles =
        Math.max(0, spacing.min - found.min) +
        (spacing.max === null
          ? 0
          : Math.max(0, (found.max ?? PER_CYCLE + spacing.max) - spacing.max));
      const actual = found.max === null ? `${found.min} or any number more` : describeBounds(found);
      return cycles > 0
        ? [
            {
              cycles,
              text: `${describeSpacing(spacing)}, but the waits between them give ${actual}`,
            },
          ]
        : [];
    });
    const cost = 1e6 * sum(Object.values(waits), Number);
    const broken = off.map(({ text }) => text);
    if (off.length > 0) {
      const limits = elastic.map(([name, bounds]) => `${name} takes ${describeBounds(bounds)}`);
      const kept = (request.behaviour.spacings ?? [])
        .map(describeSpacing)
        .filter((one) => !broken.some((text) => text.startsWith(one)));
      const context = limits.length > 0 ? [`while ${[...limits, ...kept].join(', and ')}`] : [];
      return {
        waits,
        broken: [...broken, ...context],
        cost,
        violation: PER_CYCLE * sum(off, ({ cycles }) => cycles),
      };
    }
    const arrangement = rescheduledAcrossWaits(
      withOwnStates(withoutMarkers(graph)),
      request,
      clockNs,
    );
    return { waits, broken, cost, arrangement, violation: arrangement.violation };
  };
  function* changed({ waits }: Stretching, by: number): Generator<Stretching> {
    for (const [name, { min, max }] of elastic) {
      const next = { ...waits, [name]: waits[name] + by };
      if (
        next[name] >= min &&
        next[name] <= (max ?? Infinity) &&
        !seen.some((one) => sameData(one, next))
      )
        yield judge(next);
    }
  }
  const least = judge(Object.fromEntries(elastic.map(([name, { min }]) => [name, min])));
  let best = bestFirst(least, (node) => changed(node, 1), STRETCHINGS);
  for (
    let shorter: Stretching | undefined = best;
    shorter;
    shorter = changed(best, -1).find(({ violation }) => violation <= best.violation)
  )
    best = shorter;
  return best;
}

function elasticWaitsOf({ state }: Behaviour): [string, Bounds][] {
  return state.flatMap(({ name, elastic }) => (elastic ? [[name, elastic]] : []));
}
