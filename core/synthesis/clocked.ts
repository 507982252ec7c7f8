import type { Analysed } from '../model/analysis.ts';
import { leastBy } from '../model/collections.ts';
import { InfeasibleError } from '../model/errors.ts';
import { type Recursion, trampoline } from '../model/recursion.ts';
import { Lockstep, hasProcesses } from '../states/lockstep.ts';
import { ElasticWaits, type Stretching } from './elastic-waits.ts';
import type { Relaxation } from './infeasible.ts';
import { attemptOnStates } from './repartition.ts';
import type { Report, Request } from './request.ts';
import { type Arrangement, explainConflicts } from './rescheduling.ts';
import { MARGIN, ROUNDS } from './state-tuning.ts';

/** Builds a design that keeps its own protocol. Work moves across waits, and waits stretch, only as far as the limits need. */
export function attemptClocked(request: Request, report: Report): Analysed | Relaxation {
  const { units, clockNs: limitNs = Infinity } = request.constraints;
  const build = ({ graph }: Arrangement): Analysed | Relaxation =>
    attemptOnStates(graph, request, report);
  const misses: Relaxation[] = [];
  let before: Arrangement | undefined;
  for (let targetNs = Infinity; misses.length < ROUNDS;) {
    report({ stage: 'Scheduling across waits', done: 0 });
    const elastic = new ElasticWaits(request, targetNs);
    const stretching = elastic.shortest();
    const { broken, arrangement } = stretching;
    if (!arrangement) throw new InfeasibleError(broken.join('; '));
    const reason = explainConflicts(arrangement);
    if (!hasUnits(arrangement))
      return misses.at(-1) ?? { units: { ...units, ...arrangement.units }, reason };
    if (arrangement.clockNs === before?.clockNs) return { ...closest(misses), reason };
    const made = build(arrangement);
    if ('design' in made)
      return withVerdicts(
        before ? trampoline(shortened(made, stretching, elastic, build)) : made,
        request,
      );
    if (made.clockNs === undefined) return made;
    misses.push({ ...made, reason });
    targetNs = (MARGIN * arrangement.clockNs * limitNs) / made.clockNs;
    before = arrangement;
  }
  return closest(misses);
}

function withVerdicts(made: Analysed, { behaviour: read }: Request): Analysed {
  const { behaviour } = made.design;
  if (!behaviour.clocking || !hasProcesses(read)) return made;
  const channels = new Lockstep(read, behaviour.clocking.waits ?? {}).channels();
  if (channels.length === 0) return made;
  const clocking = { ...behaviour.clocking, channels };
  return { ...made, design: { ...made.design, behaviour: { ...behaviour, clocking } } };
}

function hasUnits({ units }: Arrangement): boolean {
  return Object.keys(units).length === 0;
}

function closest(misses: readonly Relaxation[]): Relaxation {
  return { ...leastBy(misses, ({ clockNs = 0 }) => clockNs), reason: misses.at(-1)?.reason };
}

/** An estimate may have asked for more cycles than a real floorplan needs. */
function* shortened(
  made: Analysed,
  stretching: Stretching,
  elastic: ElasticWaits,
  build: (arrangement: Arrangement) => Analysed | Relaxation,
): Recursion<Analysed> {
  for (const shorter of elastic.changed(stretching, -1)) {
    const { arrangement } = shorter;
    const own = arrangement && hasUnits(arrangement) && build(arrangement);
    if (own && 'design' in own) return yield shortened(own, shorter, elastic, build);
  }
  return made;
}
