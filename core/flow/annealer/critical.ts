import type { Random } from '../../model/util/random.ts';
import type { Task } from '../../schedule/problem/tasks.ts';
import type { Solution } from './solution.ts';
import { TOURNAMENT } from './tuning.ts';

/** Of a few tasks drawn at random, the one whose path is longest. */
export function criticalTask({ hardware, timer }: Solution, random: Random): Task {
  const { tasks } = hardware.allocation.graph;
  let chosen = random.pick(tasks);
  for (let round = 1; round < TOURNAMENT; round++) {
    const rival = random.pick(tasks);
    if (timer.needNs[rival.index] > timer.needNs[chosen.index]) chosen = rival;
  }
  return chosen;
}
