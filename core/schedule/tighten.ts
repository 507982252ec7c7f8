import { sum } from '../model/collections.ts';
import type { Random } from '../model/random.ts';
import { type Brief, listSchedule, urgencies } from './list.ts';
import type { Assignment } from './table.ts';

/** Looks for a shorter schedule by jostling the tasks' urgencies, stopping early at `bound` steps. */
export function tighten(brief: Brief, bound: number, tries: number, random: Random): Assignment {
  const { graph } = brief.allocation;
  const base = urgencies(graph, brief.delays, brief.clockNs);
  // Of two equally long schedules, the one with less work at its end is nearer to a shorter one.
  const badness = ({ steps, step }: Assignment): number =>
    steps +
    sum(graph.tasks, ({ index, cycles }) => 0.25 ** (steps + 1 - step[index] - cycles)) /
      (graph.tasks.length + 1);
  let urgency = base;
  let best: Assignment = listSchedule(brief, urgency);
  let least = badness(best);
  for (let attempt = 0; attempt < tries && best.steps > bound; attempt++) {
    const spread = 1 + 3 * random.next();
    const share = random.next() ** 2;
    const trial = urgency.map((value, index) =>
      random.chance(share) ? base[index] + spread * random.next() : value,
    );
    const schedule = listSchedule(brief, trial);
    const measured = badness(schedule);
    if (measured <= least) [urgency, best, least] = [trial, schedule, measured];
  }
  return best;
}
