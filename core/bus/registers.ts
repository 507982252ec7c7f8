import { greatest, leastBy, sum } from '../model/collections.ts';
import type { Random } from '../model/random.ts';
import type { Hold, Move, Need, Route } from './router.ts';
import type { Routing } from './routing.ts';

/** A hold that is really used, up to its last tick. Without a hold, it is a latch's new value. */
export interface Occupant {
  readonly value: number;
  readonly hold: Hold | undefined;
  readonly from: number;
  readonly to: number;
}

export interface BlockRegister {
  readonly latch: number | undefined;
  readonly occupants: Occupant[];
}

/** The holds that something reads, each with its last tick. A result for an output lasts to the end. */
export function usedHolds(routing: Routing, value: number): Map<Hold, number> {
  const { met, holds } = routing.routes[value];
  const used = new Map<Hold, number>();
  const use = (move: Move | undefined): void => {
    if (!move?.source) return;
    used.set(move.source, Math.max(move.tick, used.get(move.source) ?? 0));
    use(move.source.by);
  };
  for (const { move } of met) use(move);
  if (!routing.problem.kept.has(value)) return used;
  const open = holds.filter(({ until }) => until === Infinity);
  const keeper = leastBy(open, (hold) =>
    hold.latch === undefined ? -(used.get(hold) ?? 0) : -Infinity,
  );
  use(keeper.by);
  used.set(keeper, routing.end);
  return used;
}

/** By block: its registers, by the left-edge method. A latch's register is lent out between its old and new value. */
export function allocateRegisters(routing: Routing): BlockRegister[][] {
  const { tasks, latches } = routing.problem.allocation.graph;
  const blocks = routing.row.map((): BlockRegister[] => []);
  const guests: (Occupant & { hold: Hold })[] = [];
  routing.routes.forEach(({ holds: [home] }, value) => {
    const used = usedHolds(routing, value);
    for (const [hold, to] of used)
      if (hold.by && hold.latch === undefined) guests.push({ value, hold, from: hold.from, to });
    const latch = routing.latchOf(value);
    if (latch === undefined) return;
    const { block, tick } = routing.loads[latch];
    const old = latches[value - tasks.length].latch.state
      ? [{ value, hold: home, from: 0, to: used.get(home) ?? 0 }]
      : [];
    blocks[block].push({
      latch,
      occupants: [...old, { value, hold: undefined, from: tick + 1, to: routing.end }],
    });
  });
  for (const guest of guests.sort((a, b) => a.from - b.from)) {
    const registers = blocks[guest.hold.block];
    const free = registers.filter(({ occupants }) =>
      occupants.every(({ from, to }) => to < guest.from || from > guest.to),
    );
    const freeUntil = ({ latch }: BlockRegister): number =>
      latch === undefined ? Infinity : routing.loads[latch].tick;
    if (free.length > 0) leastBy(free, freeUntil).occupants.push(guest);
    else registers.push({ latch: undefined, occupants: [guest] });
  }
  return blocks;
}

const PER_EXCESS = 6;
const PER_PRESSURE = 0.25;
const PER_SEGMENT = 0.004;

export function registerCount(blocks: readonly BlockRegister[][]): number {
  return sum(blocks, ({ length }) => length);
}

/** In registers. The small terms favour blocks that are seldom full, and short transfers. */
export function storageCost(routing: Routing): { cost: number; rank: number; excess: number } {
  const { blockRegisters = Infinity } = routing.problem.style;
  const blocks = allocateRegisters(routing);
  const pressure = sum(blocks, (registers) => {
    const alive = Array<number>(routing.end + 1).fill(0);
    for (const { occupants } of registers)
      for (const { from, to } of occupants) for (let tick = from; tick <= to; tick++) alive[tick]++;
    return Math.log1p(
      sum(alive, (count) =>
        count > 0 ? 1 / (1 << Math.min(20, 2 * (registers.length - count))) : 0,
      ),
    );
  });
  const excess = sum(blocks, ({ length }) => Math.max(0, length - blockRegisters));
  const rank =
    registerCount(blocks) + PER_EXCESS * excess + PER_SEGMENT * routing.router.traffic.total;
  return { cost: rank + PER_PRESSURE * pressure, rank, excess };
}

const TEMPERATURE = 0.06;

/**
 * Saves registers without changing the schedule: one value at a time is routed afresh, with a part of
 * its lifetime in some other block, and that is kept if the blocks end up less full.
 */
export function minimiseRegisters(routing: Routing, tries: number, random: Random): void {
  const { router, routes, loads } = routing;
  const movable = routes.flatMap(({ met }, value) =>
    met.length > 0 || routing.problem.kept.has(value) ? [value] : [],
  );
  const saved = (): { routes: Route[]; loads: typeof loads } => ({
    routes: [...routes],
    loads: [...loads],
  });
  let { cost, rank: bestRank } = storageCost(routing);
  let best = saved();
  for (let attempt = 0; attempt < tries && movable.length > 0; attempt++) {
    const value = random.pick(movable);
    const [before, loadsBefore, { mark }] = [routes[value], [...loads], router];
    router.occupy(before, -1);
    const after = reroute(routing, value, random) ? storageCost(routing) : undefined;
    if (
      !after ||
      after.cost - cost > -TEMPERATURE * (1 - attempt / tries) * Math.log(1 - random.next())
    ) {
      router.undoTo(mark);
      router.occupy((routes[value] = before), 1);
      loads.splice(0, Infinity, ...loadsBefore);
      continue;
    }
    cost = after.cost;
    if (after.rank < bestRank) [bestRank, best] = [after.rank, saved()];
  }
  for (const route of routes) router.occupy(route, -1);
  routes.splice(0, Infinity, ...best.routes);
  loads.splice(0, Infinity, ...best.loads);
  for (const route of routes) router.occupy(route, 1);
}

function reroute(routing: Routing, value: number, random: Random): boolean {
  const { router, routes, loads, problem, row } = routing;
  const [home] = routes[value].holds;
  const born = home.by?.tick ?? 0;
  const needs = routes[value].met.map(({ need }): Need => {
    if (need.latch === undefined || problem.copies[need.latch] !== value || random.chance(0.5))
      return need;
    const earliest = Math.max(born, routing.vacatedAt(need.latch));
    const tick = earliest + (random.chance(0.5) ? 0 : random.below(routing.end - earliest));
    if (routing.latchOf(value) === need.latch || !router.traffic.canLoad(tick)) return need;
    loads[need.latch] = { block: need.block, tick };
    return { ...need, tick };
  });
  const route: Route = (routes[value] = { moves: [], holds: [], met: [] });
  if (home.by) router.produce(route, home.block, born);
  else
    routing.home(value, home.block).until = loads[routing.latchOf(value) ?? -1]?.tick ?? Infinity;

  // A detour is a copy in another block, after which the earlier copies are given up.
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
        if (hold !== copy && (hold.latch === undefined || hold === route.holds[0]))
          hold.until = Math.min(hold.until, stop.tick);
      return copy !== undefined;
    });
}
