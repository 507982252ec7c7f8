import type { Placed } from '../../../model/design/design.ts';
import { leastBy, pushAll, sum } from '../../../model/util/collections.ts';
import { NONE } from '../../../schedule/problem/tasks.ts';
import type { Hold } from './router.ts';
import type { Routing } from './routing.ts';
import { PER_CLOCK, PER_EXCESS, PER_PRESSURE, PER_SEGMENT } from './tuning.ts';

/** A hold that is read, or in a pipeline one II of it. Without a hold, it is a state register's new value. */
export interface Occupant {
  readonly value: number;
  readonly hold: Hold | undefined;
  readonly from: number;
  readonly to: number;
  readonly pipeline?: Placed;
}

export interface BlockRegister {
  readonly stateRegister: number | undefined;
  readonly occupants: Occupant[];
}

/** The holds that something reads, each with its last tick. A result for an output lasts to the end. */
export function usedHolds(routing: Routing, value: number): Map<Hold, number> {
  const { met, holds } = routing.routes[value];
  const used = new Map<Hold, number>();
  const use = (last: Hold | undefined, lastTick: number): void => {
    for (let hold = last, tick = lastTick; hold; hold = hold.by?.source) {
      used.set(hold, Math.max(tick, used.get(hold) ?? 0));
      tick = hold.by?.tick ?? tick;
    }
  };
  for (const { move } of met) if (move) use(move.source, move.tick);
  const wanted = routing.wantedUntil.get(value);
  if (wanted !== undefined) use(holds[0], wanted);
  if (!routing.problem.kept.has(value)) return used;
  const open = routing.problem.isStraight
    ? holds.filter(({ until }) => until === Infinity)
    : holds.slice(0, 1);
  use(
    leastBy(open, (hold) =>
      hold.stateRegister === undefined ? -(used.get(hold) ?? 0) : -Infinity,
    ),
    routing.end,
  );
  return used;
}

/** A pipeline reuses a register after one II, so a longer hold moves on through others of its bus block. */
function occupantsFor(routing: Routing, value: number, hold: Hold, to: number): Occupant[] {
  const { graph, extents, loads, problem } = routing;
  const { by } = hold;
  const pipeline = by
    ? extents.findLast(({ first }) => 2 * (first - 1) <= by.tick)
    : graph.values[value].block === NONE
      ? undefined
      : extents[graph.values[value].block];
  if (!pipeline?.interval)
    return by && hold.stateRegister === undefined ? [{ value, hold, from: hold.from, to }] : [];
  const load = graph.loads.findIndex(({ old }) => old === value);
  // A pin has its value for one cycle of the clock, and a state register until it is loaded.
  const first = by ? hold.from : load < 0 ? 2 / problem.style.phases : loads[load].tick + 1;
  const occupants: Occupant[] = [];
  const period = 2 * pipeline.interval;
  for (let from = first; from <= to; from += period)
    occupants.push({ value, hold, from, to: Math.min(to, from + period - 1), pipeline });
  return occupants;
}

function meet(a: Occupant, b: Occupant): boolean {
  if (a.pipeline?.interval && a.pipeline === b.pipeline) {
    const period = 2 * a.pipeline.interval;
    const ahead = (((b.from - a.from) % period) + period) % period;
    return ahead <= a.to - a.from || ahead + b.to - b.from >= period;
  }
  const spanOf = ({ pipeline, from, to }: Occupant): number[] =>
    pipeline ? [2 * pipeline.first - 1, 2 * pipeline.last] : [from, to];
  const [[aFrom, aTo], [bFrom, bTo]] = [spanOf(a), spanOf(b)];
  return aFrom <= bTo && bFrom <= aTo;
}

/**
 * By bus block: its registers, by the left-edge algorithm. A state register is shared between its old and new value
 * where that is possible.
 */
export function allocateRegisters(routing: Routing): BlockRegister[][] {
  const { graph, problem, loads } = routing;
  const blocks = routing.row.map((): BlockRegister[] => []);
  const firstLoads = new Map(
    graph.loads.toReversed().map(({ stateRegister, index }) => [stateRegister, loads[index]]),
  );
  const unbound: Occupant[] = [];
  routing.routes.forEach(({ holds: [home] }, value) => {
    const used = usedHolds(routing, value);
    for (const [hold, to] of used) pushAll(unbound, occupantsFor(routing, value, hold, to));
    const stateRegister = value - graph.tasks.length;
    const { block = 0, tick = NONE } = firstLoads.get(stateRegister) ?? {};
    if (tick === NONE) return;
    const old =
      graph.stateRegisters[stateRegister].initial === undefined
        ? []
        : [{ value, hold: home, from: 0, to: problem.isStraight ? (used.get(home) ?? 0) : tick }];
    blocks[block].push({
      stateRegister,
      occupants: [...old, { value, hold: undefined, from: tick + 1, to: routing.end }],
    });
  });
  for (const occupant of unbound.sort((a, b) => a.from - b.from)) {
    const registers = blocks[occupant.hold?.block ?? 0];
    const free = registers.filter(
      ({ stateRegister, occupants }) =>
        (stateRegister === undefined || problem.isStraight) &&
        !occupants.some((other) => meet(occupant, other)),
    );
    const freeUntil = ({ stateRegister }: BlockRegister): number =>
      stateRegister === undefined ? Infinity : loads[stateRegister].tick;
    if (free.length > 0) leastBy(free, freeUntil).occupants.push(occupant);
    else registers.push({ stateRegister: undefined, occupants: [occupant] });
  }
  return blocks;
}

export function registerCount(blocks: readonly BlockRegister[][]): number {
  return sum(blocks, ({ length }) => length);
}

/** In registers, with the clock that the transfers need. The small terms favour bus blocks that are seldom full, and short transfers. */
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
    registerCount(blocks) +
    PER_EXCESS * excess +
    PER_SEGMENT * routing.router.traffic.total +
    PER_CLOCK * Math.log(routing.clockNs || 1);
  return { cost: rank + PER_PRESSURE * pressure, rank, excess };
}
