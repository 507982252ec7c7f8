import type { Random } from '../../model/util/random.ts';
import { tighten } from '../list/tighten.ts';
import { cyclesTaken, shortfallOf } from '../problem/assignment.ts';
import type { IslandPlan } from './island-plan.ts';
import { type IslandSchedule, scheduleAsPlanned } from './mapped.ts';
import { withRegisterFiles } from './register-files.ts';
import { withTransfers } from './transfers.ts';
import { BUS_TRIES } from './tuning.ts';

/** The schedule of a plan, in which its transfers and the accesses to its register files are operations. */
export function scheduleWithTransfers(
  plan: IslandPlan,
  effort: number,
  random: Random,
  mapped = withTransfers(plan),
): IslandSchedule {
  const { library, behaviour } = plan.problem.allocation.graph;
  const planned = scheduleAsPlanned(mapped, library);
  const routed =
    effort > 0 && (plan.problem.bus || behaviour.calls)
      ? shortened(planned, effort, random)
      : planned;
  // A call is placed whole, so none of its values can go by way of a register file.
  const spilled = behaviour.calls ? undefined : withRegisterFiles(routed, plan);
  return spilled ? scheduleAsPlanned(spilled, library) : routed;
}

/** A plan counts neither buses nor the transfers between calls, so where those cause waits another order may be shorter. */
function shortened(schedule: IslandSchedule, effort: number, random: Random): IslandSchedule {
  const { problem, assignment } = schedule;
  const { graph } = problem.allocation;
  const other = tighten(
    problem,
    effort * Math.min(BUS_TRIES.most, BUS_TRIES.work / graph.tasks.length),
    random,
  );
  const isBetter =
    cyclesTaken(graph, other.blocks) < cyclesTaken(graph, assignment.blocks) &&
    shortfallOf(graph, other.blocks) <= shortfallOf(graph, assignment.blocks);
  return isBetter ? { ...schedule, assignment: other } : schedule;
}
