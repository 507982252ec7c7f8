import { sum } from '../../model/util/collections.ts';
import type { Random } from '../../model/util/random.ts';
import { type TaskAssignment, cyclesTaken, shortfallOf } from '../problem/assignment.ts';
import { boundOf } from '../problem/bounds.ts';
import { PER_SHORTFALL, SQUEEZES_PER_TRY } from '../tuning.ts';
import { type SchedulingProblem, listSchedule, scheduleAt, urgencies } from './list-schedule.ts';
import { Squeezer } from './squeeze.ts';

/** Looks for a schedule that is shorter than a list scheduler's, and stops early at the lower bound. */
export function tighten(problem: SchedulingProblem, tries: number, random: Random): TaskAssignment {
  const { graph, counts } = problem.allocation;
  const bounds = graph.blocks.map((block) => boundOf(graph, block, counts, problem).steps);
  // `Squeezer` makes no new chains, shares no cells and cannot handle pipelines.
  const isPlain =
    graph.blocks.every(({ interval }) => interval === undefined) &&
    graph.tasks.every(
      ({ guard, incoming }) => guard.length === 0 && incoming.every(({ gap }) => gap > 0),
    );
  let best = perturbed(problem, sum(bounds, Number), isPlain ? 0 : tries, random);
  for (const block of graph.blocks.filter(({ interval }) => interval === undefined)) {
    let moves: number | undefined =
      tries * block.tasks.length * (isPlain ? SQUEEZES_PER_TRY.plain : SQUEEZES_PER_TRY.other);
    while (moves && best.blocks[block.index].steps > bounds[block.index]) {
      const squeezer: Squeezer = new Squeezer(problem.allocation, block, best);
      moves = squeezer.run(moves, random);
      const made = moves === undefined ? best : scheduleAt(problem, squeezer.step);
      if (
        made.steps >= best.steps ||
        shortfallOf(graph, made.blocks) > shortfallOf(graph, best.blocks)
      )
        break;
      best = made;
    }
  }
  return best;
}

/** List scheduling with randomly perturbed priorities. It stops early at `bound` steps. */
function perturbed(
  problem: SchedulingProblem,
  bound: number,
  tries: number,
  random: Random,
): TaskAssignment {
  const { graph } = problem.allocation;
  const base = urgencies(graph, problem.delays, problem.clockNs);
  // Of two equally long schedules, the one with less work at its end is nearer to a shorter one.
  const badness = (assignment: TaskAssignment): number =>
    cyclesTaken(graph, assignment.blocks) +
    PER_SHORTFALL * shortfallOf(graph, assignment.blocks) +
    sum(
      graph.tasks,
      ({ index, reach, block }) =>
        0.25 ** (assignment.blocks[block].steps + 1 - assignment.step[index] - reach),
    ) /
      (graph.tasks.length + 1);
  let urgency = base;
  let best: TaskAssignment = listSchedule(problem, urgency);
  let least = badness(best);
  for (
    let attempt = 0;
    attempt < tries && (best.steps > bound || shortfallOf(graph, best.blocks) > 0);
    attempt++
  ) {
    const spread = 1 + 3 * random.next();
    const share = random.next() ** 2;
    const { block } = graph.blocks.length > 1 ? random.pick(graph.tasks) : { block: 0 };
    const trial = urgency.map((value, index) =>
      graph.tasks[index].block === block && random.chance(share)
        ? base[index] + spread * random.next()
        : value,
    );
    const schedule = listSchedule(problem, trial);
    const measured = badness(schedule);
    if (measured <= least) [urgency, best, least] = [trial, schedule, measured];
  }
  return best;
}
