import { isStateGraph } from '../../model/behaviour/behaviour.ts';
import { fullestBlock } from '../../model/design/bus.ts';
import { cyclesPerSample } from '../../model/design/cycles.ts';
import type { Design } from '../../model/design/design.ts';
import { selfLoopsOf } from '../../model/design/feeders.ts';
import { areaOf } from '../../model/physical/placement.ts';
import type { Analysed } from '../../model/results/analysis.ts';
import { settingFixes } from '../../model/settings/setting-values.ts';
import { type Constraints, type Method, objectiveOf } from '../../model/settings/settings.ts';
import { leastBy } from '../../model/util/collections.ts';
import { InputError, unlessInfeasible } from '../../model/util/errors.ts';
import { analyse } from '../../physical/analysis/analyse.ts';
import { Analyser } from '../../physical/analysis/analyser.ts';
import { checkTimingConstraints } from '../../schedule/problem/timing-constraints.ts';
import { assertNone, verify, verifyLimits, verifyTiming } from '../../verify/verify.ts';
import { Cost, type Metrics, polishingWeights } from '../annealer/cost.ts';
import { rowsAroundHandWork } from '../edit/bus-edits.ts';
import { withinTemperature } from '../edit/cool.ts';
import { ontoIslands } from '../reuse/onto-islands.ts';
import { type Built, brokenSchedule, build, startingPointFor } from './build.ts';
import { UNBIASED } from './candidates.ts';
import type { Relaxation } from './infeasible.ts';
import { type Architectures, architecturesFor } from './islands.ts';
import { operated } from './operating-point.ts';
import { type ProgressCallback, type SynthesisProblem, moduleChoices } from './problem.ts';
import { rowWishOf, rowsFor } from './row.ts';
import { Search, type StartingPoint } from './search.ts';
import { PER_MISS, SEARCHES } from './tuning.ts';

/** A design within the limits, or else the looser ones that the best one found would need. */
export function attempt(
  problem: SynthesisProblem,
  report: ProgressCallback,
): Analysed | Relaxation {
  const { library, constraints, method, onto } = problem;
  const graphs = moduleChoices(problem);
  if (!isStateGraph(problem.behaviour)) checkTimingConstraints(graphs[0]);
  report({ stage: 'Choosing modules', done: 0 });
  const searchFrom = (startingPoint: StartingPoint): Search =>
    new Search({ ...problem, startingPoint, report });
  const foundFrom = (start: StartingPoint | Relaxation): Found | Relaxation =>
    'graphs' in start ? withinLimits(searchFrom(start), problem) : withReason(start, problem);
  if (onto && 'netlist' in onto && onto.behaviour.partition) {
    const kept = foundFrom(ontoIslands(graphs, onto, problem));
    return 'design' in kept ? finished(kept.design, method, report) : kept;
  }
  const search = searchFrom(startingPointFor(graphs, problem));
  const row = rowWishOf(graphs[0], problem);
  const { triesOneIsland, mayBeOneIsland, islands }: Architectures =
    row === 'first' ? { triesOneIsland: false } : architecturesFor(search.candidates, problem);
  const outcomes = triesOneIsland ? [withinLimits(search, problem)] : [];
  if (islands) {
    report({ stage: 'Planning islands', done: 0.05 });
    outcomes.push(foundFrom(islands()));
  }
  const hasMissed = (): boolean => !outcomes.some((outcome) => 'design' in outcome);
  if (mayBeOneIsland && !triesOneIsland && hasMissed())
    outcomes.push(withinLimits(search, problem));
  if (row && hasMissed()) {
    const inRow = (): Found | Relaxation => bestRow(search, problem, report);
    const outcome = outcomes.length > 0 ? unlessInfeasible(inRow) : inRow();
    if (outcome) outcomes.push(outcome);
  }
  if (outcomes.length === 0)
    throw new InputError(
      'these options need buses between islands, and this design has all of its work in one unit or module; leave out --buses',
      undefined,
      settingFixes({ buses: null }),
    );
  const found = outcomes.filter((outcome) => 'design' in outcome);
  if (found.length === 0)
    return leastBy(outcomes as Relaxation[], (miss) => sizeOf(miss, constraints));
  const cost = new Cost(constraints, library, polishingWeights(objectiveOf(constraints)));
  const { design, alternatives } = leastBy(found, ({ metrics }) => cost.rank(metrics));
  report({ stage: 'Trying other aspect ratios', done: 0.9 });
  return finished({ ...design, alternatives: alternatives() }, method, report);
}

/** A design that keeps its limits on time and area, before it is cooled and verified. */
interface Found extends Pick<Built, 'alternatives'> {
  readonly design: Design;
  readonly metrics: Metrics;
}

/** Repeats a search that misses a limit, with its estimates corrected. */
function withinLimits(search: Search, problem: SynthesisProblem): Found | Relaxation {
  const { library, constraints, heat } = problem;
  const misses: Relaxation[] = [];
  for (let bias = UNBIASED; misses.length < SEARCHES;) {
    const built = build(search, problem, bias);
    if (!('netlist' in built)) return misses.at(-1) ?? built;
    const { alternatives, bias: found, ...parts } = built;
    const { miss, ...measured } = measure({
      ...parts,
      library,
      constraints,
      heat,
      alternatives: [],
      powerOverridesW: {},
    });
    if (Object.keys(miss).length === 0) return { ...measured, alternatives };
    misses.push(withReason(miss, problem));
    if (!found) break;
    bias = found;
  }
  return leastBy(misses, (miss) => sizeOf(miss, constraints));
}

/** A design with its metrics and the limits that it misses. It aims for the clock asked for, or else for its own. */
function measure(
  built: Omit<Design, 'targetClockNs'>,
): Omit<Found, 'alternatives'> & { readonly miss: Relaxation } {
  const { clockNs, cycles, wireLengthUm } = new Analyser(built).timing();
  const design = { ...built, targetClockNs: built.constraints.clockNs ?? clockNs };
  const metrics = {
    cycles,
    clockNs,
    areaUm2: areaOf(design.placement.die),
    wireLength: wireLengthUm + 1,
    registers: design.bus?.registers.after ?? 0,
    strain: 0,
  };
  return { design, metrics, miss: brokenLimits(design, clockNs) };
}

/** The product of the limits that a miss leads to. */
function sizeOf(miss: Relaxation, constraints: Constraints): number {
  return (['steps', 'ii', 'clockNs', 'periodNs', 'maxAreaUm2', 'selfLoops'] as const).reduce(
    (product, limit) => product * (Number(miss[limit] ?? constraints[limit]) || 1),
    1,
  );
}

function withReason(miss: Relaxation, { onto, around }: SynthesisProblem): Relaxation {
  return (onto ?? around) ? { ...miss, reason: 'one that keeps nothing may do better' } : miss;
}

/** The best row of bus blocks, around the hand work if there is any. */
function bestRow(
  search: Search,
  problem: SynthesisProblem,
  report: ProgressCallback,
): Found | Relaxation {
  const { constraints, library, method, around } = problem;
  const cost = new Cost(constraints, library);
  const rank = (design: Design): number => {
    const { miss, metrics } = measure(design);
    const missed = Object.keys(miss).length + (miss.steps ?? 0) + (miss.ii ?? 0);
    return PER_MISS * missed + cost.rank(metrics);
  };
  const fresh = leastBy(rowsFor(search, problem, rank, report), rank);
  const { miss, ...best } = measure(
    around ? leastBy(rowsAroundHandWork(fresh, around, method), rank) : fresh,
  );
  return Object.keys(miss).length > 0
    ? withReason(miss, problem)
    : { ...best, alternatives: () => [] };
}

/** The design at its operating point, cooled if its limit asks for that, and verified. */
function finished(built: Design, method: Method, report: ProgressCallback): Analysed | Relaxation {
  const running = operated(built);
  const { design, analysis } = withinTemperature(
    { design: running, analysis: analyse(running) },
    method,
    report,
  );
  const { ambientC } = design.heat.package;
  if (analysis.peakC > (design.constraints.maxTempC ?? Infinity)) {
    return {
      maxTempC: Number(
        (ambientC + roundedUp(Math.max(analysis.peakC - ambientC, 0.001))).toFixed(6),
      ),
    };
  }
  assertNone([
    ...verify(design),
    ...verifyTiming(design, analysis),
    ...verifyLimits(design, analysis),
  ]);
  return { design, analysis };
}

function brokenLimits(design: Design, clockNs: number): Relaxation {
  const limits = design.constraints;
  const areaUm2 = areaOf(design.placement.die);
  const periodNs = clockNs * cyclesPerSample(design);
  const mostLoops = typeof limits.selfLoops === 'number' ? limits.selfLoops : Infinity;
  const selfLoops = mostLoops < Infinity ? selfLoopsOf(design).length : 0;
  const { bus } = design;
  const blockRegisters = bus ? fullestBlock(bus) : 0;
  return {
    ...brokenSchedule(design.schedule, limits),
    ...(bus &&
      blockRegisters > (bus.style.blockRegisters ?? Infinity) && {
        bus: { ...bus.style, blockRegisters },
      }),
    ...(clockNs > (limits.clockNs ?? Infinity) && { clockNs: roundedUp(clockNs) }),
    ...(periodNs > (limits.periodNs ?? Infinity) + 1e-9 && { periodNs: roundedUp(periodNs) }),
    ...(areaUm2 > (limits.maxAreaUm2 ?? Infinity) && { maxAreaUm2: roundedUp(areaUm2) }),
    ...(selfLoops > mostLoops && { selfLoops }),
  };
}

/** To three significant digits. */
function roundedUp(value: number): number {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 2);
  return Number((Math.ceil(value / unit) * unit).toPrecision(3));
}
