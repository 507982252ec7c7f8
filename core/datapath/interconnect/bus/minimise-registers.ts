import { type Metropolis, linear, runAnnealing } from '../../../model/util/annealing.ts';
import { greatest, pushAll } from '../../../model/util/collections.ts';
import type { Random } from '../../../model/util/random.ts';
import { storageCost } from './registers.ts';
import type { Need, Route } from './router.ts';
import type { Routing } from './routing.ts';
import { REROUTING_TEMPERATURE } from './tuning.ts';

/**
 * Saves registers without changing the schedule. Each move reroutes one value, with part of its lifetime in another
 * bus block, and annealing keeps the moves that leave the bus blocks less full.
 */
export function minimiseRegisters(routing: Routing, tries: number, random: Random): void {
  const { router, routes, loads } = routing;
  const crossing = new Set(routing.graph.crossings.map(({ task }) => task));
  const movable = routes.flatMap((_, value) =>
    !crossing.has(value) && isMovable(routing, value) ? [value] : [],
  );
  router.floor = 0;
  const saved = (): { routes: Route[]; loads: typeof loads } => ({
    routes: [...routes],
    loads: [...loads],
  });
  let { cost, rank: bestRank } = storageCost(routing);
  let best = saved();
  const tryMove = (rule: Metropolis): void => {
    const value = random.pick(movable);
    const [before, loadsBefore, { mark }] = [routes[value], [...loads], router];
    router.occupy(before, -1);
    const after = reroute(routing, value, random) ? storageCost(routing) : undefined;
    if (!after || !rule.accepts(after.cost - cost)) {
      router.undoTo(mark);
      router.occupy((routes[value] = before), 1);
      refill(loads, loadsBefore);
      return;
    }
    cost = after.cost;
    if (after.rank < bestRank) [bestRank, best] = [after.rank, saved()];
  };
  const steps = movable.length > 0 ? tries : 0;
  runAnnealing(
    { steps, temperature: (step) => linear(REROUTING_TEMPERATURE, step / steps), tryMove },
    random,
  );
  for (const route of routes) router.occupy(route, -1);
  refill(routes, best.routes);
  refill(loads, best.loads);
  for (const route of routes) router.occupy(route, 1);
}

function refill<T>(list: T[], items: readonly T[]): void {
  list.length = 0;
  pushAll(list, items);
}

/** Whether a value lives within one pass through one basic block, and depends on nothing but its own transfers. */
function isMovable(
  { routes, problem, graph, extents, wantedUntil }: Routing,
  value: number,
): boolean {
  const { met, moves } = routes[value];
  const { home, block } = graph.values[value];
  const isLocal =
    problem.isStraight ||
    (home === 'unit' && extents[block].interval === null && !problem.kept.has(value));
  return (
    isLocal &&
    (met.length > 0 || problem.kept.has(value)) &&
    !wantedUntil.has(value) &&
    moves.every(({ lane }) => lane.sharers.length === 1)
  );
}

function reroute(routing: Routing, value: number, random: Random): boolean {
  const { router, routes, loads, problem, row } = routing;
  const [home] = routes[value].holds;
  const born = home.by?.tick ?? 0;
  const needs = routes[value].met.map(({ need }): Need => {
    if (need.load === undefined || problem.copies[need.load] !== value || random.chance(0.5))
      return need;
    if (routing.wantedUntil.has(routing.graph.loads[need.load].old)) return need;
    const earliest = Math.max(born, routing.vacatedAt(routing.graph.loads[need.load].old));
    const tick = earliest + (random.chance(0.5) ? 0 : random.below(routing.end - earliest));
    if (routing.stateRegisterOf(value) === need.load || !router.traffic.canLoad(tick)) return need;
    loads[need.load] = { block: need.block, tick };
    return { ...need, tick };
  });
  const route: Route = (routes[value] = { moves: [], holds: [], met: [] });
  if (home.by) router.produce(route, home.block, born, value);
  else
    routing.home(value, home.block).until =
      loads[routing.stateRegisterOf(value) ?? -1]?.tick ?? Infinity;

  // A detour is a copy in another bus block, after which the earlier copies are given up.
  const last = greatest(needs, ({ tick }) => tick, problem.kept.has(value) ? routing.end : born);
  const ticks = [
    born,
    born,
    ...needs.map(({ tick }) => tick),
    born + random.below(last - born + 1),
  ];
  const detours = Array.from({ length: random.below(3) }, () => ({
    tick: random.pick(ticks),
    block:
      random.chance(0.5) && needs.length > 0 ? random.pick(needs).block : random.below(row.length),
  }));
  return [...needs, ...detours.filter(({ tick }) => tick < last)]
    .sort((a, b) => a.tick - b.tick)
    .every((stop) => {
      if ('task' in stop) return routing.meet(value, stop);
      const copy = router.store(route, stop.block, stop.tick);
      for (const hold of route.holds)
        if (hold !== copy && (hold.stateRegister === undefined || hold === route.holds[0]))
          hold.until = Math.min(hold.until, stop.tick);
      return copy !== undefined;
    });
}
