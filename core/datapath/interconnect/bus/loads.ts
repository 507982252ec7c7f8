import { greatest } from '../../../model/util/collections.ts';
import type { RegisterLoad } from '../../../schedule/problem/tasks.ts';
import type { Routing } from './routing.ts';

/**
 * Routes the new values of one basic block's state registers. Returns the last tick that this takes, or undefined if
 * the buses of a pipeline, whose ticks repeat after `period`, have no room.
 */
export function routeLoads(
  routing: Routing,
  loads: readonly RegisterLoad[],
  period: number,
): number | undefined {
  const { router, routes } = routing;
  const waiting = [...loads];
  const isRead = (load: RegisterLoad): boolean =>
    waiting.some((other) => other !== load && other.next.values.includes(load.old));
  let last = router.floor;
  while (waiting.length > 0) {
    // A state register is overwritten only after the loads that read it, or else once it has been copied.
    const unread = waiting.findIndex((one) => !isRead(one));
    const [load] = waiting.splice(Math.max(0, unread), 1);
    const { index, old, next } = load;
    const home = routing.home(old, routes[next.values[0]]?.holds.at(0)?.block ?? 0);
    const { block } = home;
    const isPipeline = period < Infinity;
    if (!isPipeline && isRead(load))
      for (let tick = router.floor; !router.store(routes[old], block, tick);) tick++;
    const ready = (value: number): number =>
      routes[value].holds.at(0)?.by?.tick ?? routes[value].holds.at(0)?.from ?? 0;
    const earliest = Math.max(router.floor, isPipeline ? 0 : routing.vacatedAt(old));
    let tick = greatest(next.values, ready, earliest);
    for (const [{ mark }, limit] = [router, tick + 2 * period]; ; tick++) {
      if (
        router.traffic.canLoad(tick) &&
        next.values.every((value) =>
          routing.meet(value, { block, tick, task: undefined, load: index }),
        )
      )
        break;
      router.undoTo(mark);
      if (tick >= limit) return undefined;
    }
    routing.loads[index] = { block, tick };
    // In a pipeline, other registers of the bus block keep the old value.
    if (!isPipeline) home.until = tick;
    last = Math.max(last, tick);
  }
  return last;
}
