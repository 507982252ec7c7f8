import { analyse } from '../analyse/analyse.ts';
import { Analyser } from '../analyse/analyser.ts';
import { Cost } from '../improve/cost.ts';
import type { Analysed } from '../model/analysis.ts';
import { isStateGraph } from '../model/behaviour.ts';
import { type BusStyle, fullestBlock } from '../model/bus.ts';
import { leastBy } from '../model/collections.ts';
import { InfeasibleError, InputError } from '../model/errors.ts';
import { areaOf } from '../model/placement.ts';
import { type Constraints, type Method, objectiveOf } from '../model/settings.ts';
import { describeSpacing } from '../model/spacings.ts';
import { checkSpacings } from '../schedule/spacings.ts';
import type { Assignment } from '../schedule/table.ts';
import type { TaskGraph } from '../schedule/tasks.ts';
import { mixedChoices, uniformChoices } from '../select/choices.ts';
import { assertNone, verify, verifyLimits, verifyTiming } from '../verify/verify.ts';
import { reshape } from './alternatives.ts';
import { Assembly } from './assemble.ts';
import type { Relaxation } from './infeasible.ts';
import { meritsOf } from './merits.ts';
import { designOnBuses } from './on-buses.ts';
import { openGround } from './open-ground.ts';
import { bestPlacement } from './refinement.ts';
import type { Report, Request } from './request.ts';
import { Search } from './search.ts';
import { withinTemperature } from './temperature-limit.ts';

/** A search that breaks a limit is repeated, with its estimates corrected by what it built. */
const SEARCHES = 3;
const PER_MISS = 100;

export function moduleChoices({ behaviour: read, library, constraints }: Request): TaskGraph[] {
  const { ii } = constraints;
  const section = read.body.find((region) => region.kind !== 'block');
  if (section && ii !== undefined)
    throw new InputError(
      'a pipeline needs this unrolled, so the source has to be read for one',
      section.span,
    );
  const behaviour = ii === read.interval ? read : { ...read, interval: ii };
  return uniformChoices({ behaviour, library, constraints });
}

/** A design within the limits, or else the looser ones that the best one found would need. */
export function attempt(request: Request, report: Report): Analysed | Relaxation {
  const { library, constraints, method, heat, solver } = request;
  const graphs = moduleChoices(request);
  if (!isStateGraph(request.behaviour)) checkSpacings(graphs[0]);
  if (constraints.bus) {
    const [{ behaviour }] = graphs;
    const alike = graphs.filter((graph) => graph.behaviour === behaviour);
    return attemptOnBuses(alike, { ...request, behaviour }, constraints.bus, report);
  }
  const isLeanPipeline = constraints.ii !== undefined && objectiveOf(constraints) === 'area';
  // A proof is for the units that were planned.
  const isLean = isLeanPipeline || method.scheduler === 'exact' || isStateGraph(request.behaviour);
  const ground = openGround(constraints, isLean ? 0 : method.generosity);
  report({ stage: 'Choosing modules', done: 0 });
  const mixes = mixedChoices(graphs, constraints, method);
  const search = new Search({ graphs, mixes, constraints, method, ground, solver, report });
  let bias = { clock: 1, area: 1 };
  const misses: Relaxation[] = [];
  while (misses.length < SEARCHES) {
    const found = search.run(bias);
    if (!Array.isArray(found) && found.brokenSpacings)
      throw new InfeasibleError(
        `no schedule within the limits on units and clock was found in which ${request.behaviour.spacings?.map(describeSpacing).join(', and ')}`,
      );
    if (!Array.isArray(found)) return misses.at(-1) ?? brokenSchedule(found, constraints);
    const [{ draft, plan, growth }] = found;
    const { behaviour } = draft.hardware.allocation.graph;
    const assembly = new Assembly(draft, constraints);
    search.settle(draft);
    const { netlist } = assembly;
    const blocks = assembly.schedule.blocks.map((extent, block) =>
      plan?.bounds ? { ...extent, bound: plan.bounds[block] } : extent,
    );
    const schedule = { ...assembly.schedule, blocks };
    report({ stage: 'Refining the floorplan', done: 0.85 });
    const placement = bestPlacement(
      { behaviour, library, constraints, heat, schedule, netlist, placement: assembly.placement() },
      method,
    );
    const { clockNs } = new Analyser({ behaviour, library, schedule, netlist, placement }).timing();
    const miss = brokenLimits(clockNs, areaOf(placement.die), constraints);
    if (Object.keys(miss).length === 0) {
      report({ stage: 'Trying other aspect ratios', done: 0.9 });
      const alternatives = reshape(draft, assembly, method);
      const targetClockNs = constraints.clockNs ?? clockNs;
      const design = {
        behaviour,
        library,
        constraints,
        schedule,
        netlist,
        placement,
        alternatives,
        targetClockNs,
        growth,
        heat,
        powerOverridesW: {},
      };
      return cooled({ design, analysis: analyse(design) }, method, report);
    }
    misses.push(miss);
    if (plan) bias = { clock: draft.clockNs / plan.clockNs, area: draft.areaUm2 / plan.areaUm2 };
  }
  return leastBy(
    misses,
    ({ clockNs, maxAreaUm2 }) =>
      (clockNs ?? constraints.clockNs ?? 1) * (maxAreaUm2 ?? constraints.maxAreaUm2 ?? 1),
  );
}

function attemptOnBuses(
  graphs: readonly TaskGraph[],
  request: Request,
  style: BusStyle,
  report: Report,
): Analysed | Relaxation {
  const { constraints, library, method } = request;
  const cost = new Cost(constraints, library);
  const missOf = ({ design: { schedule, bus }, analysis }: Analysed): Relaxation => {
    const blockRegisters = bus ? fullestBlock(bus) : 0;
    return {
      ...brokenLimits(analysis.clockNs, analysis.areaUm2, constraints),
      ...brokenSchedule(schedule, constraints),
      ...(blockRegisters > (style.blockRegisters ?? Infinity) && {
        bus: { ...style, blockRegisters },
      }),
    };
  };
  const rank = (made: Analysed): number => {
    const miss = missOf(made);
    return (
      PER_MISS * (Object.keys(miss).length + (miss.steps ?? 0) + (miss.ii ?? 0)) +
      cost.rank(meritsOf(made))
    );
  };
  const made = designOnBuses(graphs, { ...request, rank }, style, report);
  const miss = missOf(made);
  return Object.keys(miss).length > 0 ? miss : cooled(made, method, report);
}

/** The design, cooled if its limit asks for that, and verified. */
function cooled(timed: Analysed, method: Method, report: Report): Analysed | Relaxation {
  const { design, analysis } = withinTemperature(timed, method, report);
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

function brokenSchedule(
  { steps, blocks }: Pick<Assignment, 'steps' | 'blocks'>,
  limits: Constraints,
): Relaxation {
  const ii = blocks[0].interval ?? 0;
  return {
    ...(steps > (limits.steps ?? Infinity) && { steps }),
    ...(ii > (limits.ii ?? Infinity) && { ii }),
  };
}

function brokenLimits(clockNs: number, areaUm2: number, limits: Constraints): Relaxation {
  return {
    ...(clockNs > (limits.clockNs ?? Infinity) && { clockNs: roundedUp(clockNs) }),
    ...(areaUm2 > (limits.maxAreaUm2 ?? Infinity) && { maxAreaUm2: roundedUp(areaUm2) }),
  };
}

/** To three significant digits. */
function roundedUp(value: number): number {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 2);
  return Number((Math.ceil(value / unit) * unit).toPrecision(3));
}
