import type { Random } from '../../model/util/random.ts';
import type { Task } from '../problem/tasks.ts';
import type { Mix } from './mix.ts';

/** A move: shifts one task in the priority order, within what its dependences allow. */
export function reordered(mix: Mix, tasks: readonly Task[], random: Random): Mix | undefined {
  const { order } = mix;
  const from = random.below(order.length);
  const { incoming, outgoing, block } = tasks[order[from]];
  const way = random.chance(0.5) ? 1 : -1;
  const stops = (other: number | undefined): boolean =>
    other === undefined ||
    tasks[other].block !== block ||
    (way > 0 ? outgoing : incoming).some((one) => one.to === other || one.from === other);
  let room = 0;
  while (!stops(order[from + way * (room + 1)])) room++;
  if (room === 0) return undefined;
  const to = from + way * (1 + random.below(room));
  const moved = order.slice();
  if (way > 0) moved.copyWithin(from, from + 1, to + 1);
  else moved.copyWithin(to + 1, to, from);
  moved[to] = order[from];
  return { counts: mix.counts, choice: mix.choice, order: moved };
}

/** A move: gives one task another offer, often swapping with a task of that offer. `able` has each task's offers. */
export function rechosen(
  mix: Mix,
  able: readonly (readonly number[])[],
  random: Random,
): Mix | undefined {
  const { counts, order } = mix;
  const task = random.below(order.length);
  const old = mix.choice[task];
  const others = able[task].filter((offer) => counts[offer] > 0 && offer !== old);
  if (others.length === 0) return undefined;
  const choice = mix.choice.slice();
  choice[task] = random.pick(others);
  const partners = random.chance(0.6)
    ? order.filter((other) => mix.choice[other] === choice[task] && able[other].includes(old))
    : [];
  if (partners.length > 0) choice[partners[random.below(partners.length)]] = old;
  return { counts, choice, order };
}
