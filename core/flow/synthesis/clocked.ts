import { Lockstep, hasProcesses } from '../../frontend/states/lockstep.ts';
import type { Analysed } from '../../model/results/analysis.ts';
import { leastBy } from '../../model/util/collections.ts';
import { InfeasibleError } from '../../model/util/errors.ts';
import { type Recursion, trampoline } from '../../model/util/recursion.ts';
import { ElasticWaits, type Stretching } from './elastic-waits.ts';
import type { Relaxation } from './infeasible.ts';
import type { ProgressCallback, SynthesisProblem } from './problem.ts';
import { attemptOnStates } from './repartition.ts';
import { type Rescheduling, explainConflicts } from './rescheduling.ts';
import { MARGIN, ROUNDS } from './state-tuning.ts';

/** Builds a clocked design. Operations move across waits, and elastic waits lengthen, only to meet the limits. */
export function attemptClocked(
  problem: SynthesisProblem,
  report: ProgressCallback,
): Analysed | Relaxation {
  const { units, clockNs: limitNs = Infinity } = problem.constraints;
  const build = ({ graph }: Rescheduling): Analysed | Relaxation =>
    attemptOnStates(graph, problem, report);
  const misses: Relaxation[] = [];
  let before: Rescheduling | undefined;
  for (let targetNs = Infinity; misses.length < ROUNDS;) {
    report({ stage: 'Scheduling across waits', done: 0 });
    const elastic = new ElasticWaits(problem, targetNs);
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
        problem,
      );
    if (made.clockNs === undefined) return made;
    misses.push({ ...made, reason });
    targetNs = (MARGIN * arrangement.clockNs * limitNs) / made.clockNs;
    before = arrangement;
  }
  return closest(misses);
}

function withVerdicts(made: Analysed, { behaviour: read }: SynthesisProblem): Analysed {
  const { behaviour } = made.design;
  if (!behaviour.clocking || !hasProcesses(read)) return made;
  const channels = new Lockstep(read, behaviour.clocking.waits ?? {}).channels();
  if (channels.length === 0) return made;
  const clocking = { ...behaviour.clocking, channels };
  return { ...made, design: { ...made.design, behaviour: { ...behaviour, clocking } } };
}

function hasUnits({ units }: Rescheduling): boolean {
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
  build: (arrangement: Rescheduling) => Analysed | Relaxation,
): Recursion<Analysed> {
  for (const shorter of elastic.changed(stretching, -1)) {
    const { arrangement } = shorter;
    const own = arrangement && hasUnits(arrangement) && build(arrangement);
    if (own && 'design' in own) return yield shortened(own, shorter, elastic, build);
  }
  return made;
}
