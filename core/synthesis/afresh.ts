import { isStateGraph } from '../model/behaviour.ts';
import { objectiveOf } from '../model/settings.ts';
import type { TaskGraph } from '../schedule/tasks.ts';
import { mixedChoices } from '../select/choices.ts';
import { reshape } from './alternatives.ts';
import { Assembly } from './assemble.ts';
import { type Constructor, unscheduled } from './construction.ts';
import { openGround } from './open-ground.ts';
import { bestPlacement } from './refinement.ts';
import type { Report, Request } from './request.ts';
import { Search } from './search.ts';

/** Designs on an empty die. */
export function afresh(
  graphs: readonly TaskGraph[],
  request: Request,
  report: Report,
): Constructor {
  const { library, constraints, method, heat, solver } = request;
  const isLeanPipeline = constraints.ii !== undefined && objectiveOf(constraints) === 'area';
  // A proof is for the units that were planned.
  const isLean = isLeanPipeline || method.scheduler === 'exact' || isStateGraph(request.behaviour);
  const ground = openGround(constraints, isLean ? 0 : method.generosity);
  report({ stage: 'Choosing modules', done: 0 });
  const mixes = mixedChoices(graphs, constraints, method);
  const search = new Search({ graphs, mixes, constraints, method, ground, solver, report });
  return (bias) => {
    const found = search.run(bias);
    if (!Array.isArray(found)) return unscheduled(found, request);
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
    return {
      behaviour,
      schedule,
      netlist,
      placement,
      growth,
      alternatives: () => reshape(draft, assembly, method),
      bias: plan && { clock: draft.clockNs / plan.clockNs, area: draft.areaUm2 / plan.areaUm2 },
    };
  };
}
