// The one way from a behaviour to a floorplanned design. Features only change what the search starts from.
import { isStateGraph } from '../model/behaviour.ts';
import type { Design } from '../model/design.ts';
import { InfeasibleError } from '../model/errors.ts';
import type { Placement } from '../model/placement.ts';
import { type Constraints, objectiveOf } from '../model/settings.ts';
import { describeSpacing } from '../model/spacings.ts';
import { candidatesInModules } from '../hierarchy/search.ts';
import { aroundHandWork } from '../reuse/around.ts';
import { keptGround } from '../reuse/build.ts';
import { unitsBeyond } from '../schedule/states.ts';
import type { Assignment } from '../schedule/table.ts';
import type { TaskGraph } from '../schedule/tasks.ts';
import { mixedChoices } from '../select/choices.ts';
import { reshape } from './alternatives.ts';
import { Assembly } from './assemble.ts';
import type { Relaxation } from './infeasible.ts';
import { openGround } from './open-ground.ts';
import type { Bias, Plan } from './plans.ts';
import { bestPlacement } from './refinement.ts';
import type { Report, Request } from './request.ts';
import { type Ground, Search } from './search.ts';

export interface Built extends Pick<
  Design,
  'behaviour' | 'schedule' | 'netlist' | 'placement' | 'growth' | 'reuse'
> {
  /** Asked for only of a design that is kept. */
  readonly alternatives: () => Placement[];
  /** How it has turned out against its estimates, if it had any. Only then is another try worth making. */
  readonly bias?: Bias;
}

export function searchFor(graphs: readonly TaskGraph[], request: Request, report: Report): Search {
  report({ stage: 'Choosing modules', done: 0 });
  return new Search({ ...request, ground: groundFor(graphs, request), report });
}

function groundFor(graphs: readonly TaskGraph[], request: Request): Ground {
  const { behaviour, constraints, method, onto } = request;
  if (onto) return keptGround(graphs, onto, request);
  const isLeanPipeline = constraints.ii !== undefined && objectiveOf(constraints) === 'area';
  // The exact scheduler's proof holds only for the units that were planned.
  const isLean = isLeanPipeline || method.scheduler === 'exact' || isStateGraph(behaviour);
  const ground = openGround(graphs, constraints, isLean ? 0 : method.generosity);
  return behaviour.calls
    ? { ...ground, candidates: candidatesInModules(graphs, request) }
    : { ...ground, mixes: mixedChoices(graphs, constraints, method) };
}

/** One try at a design, with estimates that `bias` corrects. It gives looser limits if it finds no schedule. */
export function build(search: Search, request: Request, bias: Bias): Built | Relaxation {
  const { library, constraints, method, heat, around } = request;
  const { ground, report } = search.quest;
  const found = search.run(bias);
  if (!Array.isArray(found)) return limitsFor(found, request);

  const [{ draft, plan, growth }] = found;
  const { behaviour } = draft.hardware.allocation.graph;
  const assembly = new Assembly(draft, constraints, ground.idsFor?.(draft.hardware));
  const blocks = assembly.schedule.blocks.map((extent, block) =>
    plan?.bounds ? { ...extent, bound: plan.bounds[block] } : extent,
  );
  const { netlist } = assembly;
  const schedule = { ...assembly.schedule, blocks };
  const circuit = { behaviour, library, constraints, heat, schedule, netlist };

  report({ stage: 'Refining the floorplan', done: 0.85 });
  if (ground.fit)
    return { behaviour, schedule, ...ground.fit(circuit), growth: [], alternatives: () => [] };
  search.settle(draft);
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
    alternatives: () => (placed.netlist === netlist ? reshape(draft, assembly, method) : []),
    bias: plan && { clock: draft.clockNs / plan.clockNs, area: draft.areaUm2 / plan.areaUm2 },
  };
}

/** The looser limits that a plan needs. */
function limitsFor({ brief, assignment }: Plan, { behaviour, constraints }: Request): Relaxation {
  if (assignment.brokenSpacings)
    throw new InfeasibleError(
      `no schedule within the limits on units and clock was found in which ${behaviour.spacings?.map(describeSpacing).join(', and ')}`,
    );
  const units = unitsBeyond(brief.allocation, constraints);
  return {
    ...brokenSchedule(assignment, constraints),
    ...(Object.keys(units).length > 0 && { units: { ...constraints.units, ...units } }),
  };
}

export function brokenSchedule(
  { steps, blocks }: Pick<Assignment, 'steps' | 'blocks'>,
  limits: Constraints,
): Relaxation {
  const ii = blocks[0].interval ?? 0;
  return {
    ...(steps > (limits.steps ?? Infinity) && { steps }),
    ...(ii > (limits.ii ?? Infinity) && { ii }),
  };
}
