import type { Random } from '../model/random.ts';
import type { Task } from '../schedule/tasks.ts';
import type { Draft } from './draft.ts';
import { TOURNAMENT } from './tuning.ts';

/** Of a few tasks drawn at random, the one whose path is longest. */
export function criticalTask({ hardware, clock }: Draft, random: Random): Task {
  const { tasks } = hardware.allocation.graph;
  let chosen = random.pick(tasks);
  for (let round = 1; round < TOURNAMENT; round++) {
    const rival = random.pick(tasks);
    if (clock.needNs[rival.index] > clock.needNs[chosen.index]) chosen = rival;
  }
  return chosen;
}
