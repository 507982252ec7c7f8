import { leastBy, range } from '../../../model/util/collections.ts';
import { NONE } from '../../../schedule/problem/tasks.ts';
import { NO_SPAN, type Span, type Traffic, covers, joined } from './traffic.ts';

/** The segments of one bus in one tick. Moves for mutually exclusive tasks may share a lane. */
export interface Lane {
  segments: Span;
  readonly sharers: Move[];
}

/** A transfer that can still be extended to further bus blocks. */
export interface Move {
  readonly tick: number;
  readonly from: number;
  /** Absent if the value comes from its unit. */
  readonly source: Hold | undefined;
  readonly lane: Lane;
  /** The one task that it is for, or that made its value; or `NONE`. */
  owner: number;
}

/** A register or pin of a bus block where a value can be read, from one tick on. Its readers set its lifetime. */
export interface Hold {
  readonly block: number;
  from: number;
  /** The last tick in which it may be read. */
  until: number;
  /** Absent for an input's pin, and for a state variable as the run finds it. */
  readonly by: Move | undefined;
  /** The state register that this is, if any. */
  readonly stateRegister: number | undefined;
}

/** A value that has to be on a bus at some bus block and tick: as an operand, or to load a state register. */
export interface Need {
  readonly block: number;
  readonly tick: number;
  readonly task: number | undefined;
  readonly load: number | undefined;
}

/** Only a chain gives an operation its operand in a write phase. */
export function isChain({ task, tick }: Need): boolean {
  return task !== undefined && tick % 2 === 1;
}

/** One value's path through space and time. */
export interface Route {
  readonly moves: Move[];
  readonly holds: Hold[];
  readonly met: { readonly need: Need; readonly move: Move }[];
}

type Change =
  | { readonly move: Move; readonly segments: Span; readonly owner: number }
  | { readonly list: unknown[] };

function blocksIn({ first, last }: Span): number[] {
  return range(last - first + 1).map((offset) => first + offset);
}

/** Finds bus segments for values, and can undo everything since a mark. Every `block` here is a bus block. */
export class Router {
  readonly traffic: Traffic;
  /** No value is sent before this tick, since the steps of an earlier basic block may not be run. */
  floor = 0;
  private readonly trail: Change[] = [];

  constructor(traffic: Traffic) {
    this.traffic = traffic;
  }

  get mark(): number {
    return this.trail.length;
  }

  undoTo(mark: number): void {
    while (this.trail.length > mark) {
      const change = this.trail.pop() as Change;
      if ('list' in change) change.list.pop();
      else {
        this.traffic.replace(change.move.tick, change.move.lane.segments, change.segments);
        change.move.lane.segments = change.segments;
        change.move.owner = change.owner;
      }
    }
  }

  /** Gives up a whole route's segments, or takes them again. */
  occupy({ moves }: Route, change: 1 | -1): void {
    for (const move of moves) {
      const { sharers, segments } = move.lane;
      if (sharers[0] !== move) continue;
      if (change > 0) this.traffic.replace(move.tick, NO_SPAN, segments);
      else this.traffic.replace(move.tick, segments, NO_SPAN);
    }
  }

  /** Puts a unit's result on its own segment, with a register there in case one is wanted. */
  produce(route: Route, block: number, tick: number, owner: number, shared?: Lane): boolean {
    if (!shared && this.traffic.isFull(tick, block)) return false;
    const by = this.open(route, { tick, from: block, source: undefined, owner }, shared);
    this.stretch(by, block, owner);
    this.addHold(route, block, by);
    return true;
  }

  addHold(route: Route, block: number, by: Move | undefined, stateRegister?: number): Hold {
    const from = by ? by.tick + 1 : 0;
    return this.append(route.holds, { block, from, until: Infinity, by, stateRegister });
  }

  /** Meets a need directly, or else by earlier transfers through other bus blocks. It may share an `offered` lane. */
  deliver(route: Route, need: Need, offered: readonly Lane[] = []): Move | undefined {
    const { block, tick, task = NONE } = need;
    const carry = (): Move | undefined => this.carry(route, block, tick, task, offered);
    const move = carry() ?? (this.bringWithinReach(route, need) ? carry() : undefined);
    if (move) this.append(route.met, { need, move });
    return move;
  }

  /** Copies the value into a register of a bus block, by one transfer. */
  store(route: Route, block: number, tick: number): Hold | undefined {
    const move = this.traffic.canLoad(tick) ? this.carry(route, block, tick) : undefined;
    return move && this.addHold(route, block, move);
  }

  /** A bus block whose full segments keep a need from being met directly. */
  obstacle({ holds }: Route, { block, tick }: Need): number {
    const nearest = leastBy(holds, (hold) => Math.abs(hold.block - block));
    const onTheWay = blocksIn(this.traffic.span(nearest.block, block));
    return [block, ...onTheWay].find((one) => this.traffic.isFull(tick, one)) ?? block;
  }

  private carry(
    route: Route,
    block: number,
    tick: number,
    task = NONE,
    offered: readonly Lane[] = [],
  ): Move | undefined {
    const { traffic } = this;
    let origin: Move | Hold | undefined;
    let lane: Lane | undefined;
    let fewest = Infinity;
    // The transfer to stretch, or the hold to start one from, that takes fewest new segments.
    for (const move of route.moves) {
      const isPrivate = move.source && move.lane.sharers.length > 1 && move.owner !== task;
      const wanted =
        move.tick === tick && !isPrivate
          ? traffic.wanted(tick, move.from, block, move.lane.segments)
          : Infinity;
      if (wanted >= fewest) continue;
      origin = move;
      fewest = wanted;
    }
    // Of equally near holds the newest wins, so that older ones can be given up.
    for (let index = route.holds.length - 1; index >= 0; index--) {
      const hold = route.holds[index];
      if (tick < hold.from || tick > hold.until) continue;
      for (let choice = 0; choice <= offered.length; choice++) {
        const held = choice < offered.length ? offered[choice].segments : NO_SPAN;
        const wanted = traffic.wanted(tick, hold.block, block, held);
        if (wanted >= fewest) continue;
        origin = hold;
        lane = offered.at(choice);
        fewest = wanted;
      }
    }
    if (!origin) return undefined;
    const move =
      'tick' in origin
        ? origin
        : this.open(route, { tick, from: origin.block, source: origin, owner: task }, lane);
    this.stretch(move, block, !move.source || move.owner === task ? move.owner : NONE);
    return move;
  }

  private open(
    route: Route,
    { tick, from, source, owner }: Omit<Move, 'lane'>,
    lane: Lane = { segments: NO_SPAN, sharers: [] },
  ): Move {
    return this.append(lane.sharers, this.append(route.moves, { tick, from, source, owner, lane }));
  }

  /** Searches back tick by tick for the bus blocks from which the need can be met, until the value can reach one. */
  private bringWithinReach(route: Route, { block, tick }: Need): boolean {
    const { traffic } = this;
    const born = Math.max(route.holds[0].by?.tick ?? 0, this.floor);
    if (traffic.isFull(tick, block)) return false;
    /** By ticks before the need: where the value has to be after that tick. */
    const goals = [traffic.reach({ first: block, last: block }, tick)];
    for (let start = tick - 1; start >= born; start--) {
      const goal = goals[goals.length - 1];
      if (this.storeAmong(route, goal, start, block)) {
        for (let next = start + 1; next < tick; next++) {
          const onward = goals[tick - 1 - next];
          if (!covers(onward, route.holds[route.holds.length - 1].block))
            this.storeAmong(route, onward, next, block);
        }
        return true;
      }
      goals.push(traffic.canLoad(start) ? traffic.reach(goal, start) : goal);
    }
    return false;
  }

  private storeAmong(route: Route, blocks: Span, tick: number, toward: number): boolean {
    const nearestFirst = blocksIn(blocks).sort(
      (a, b) => Math.abs(a - toward) - Math.abs(b - toward),
    );
    return nearestFirst.some((block) => this.store(route, block, tick));
  }

  private stretch(move: Move, block: number, owner: number): void {
    const { lane } = move;
    const wider = joined(lane.segments, this.traffic.span(move.from, block));
    this.trail.push({ move, segments: lane.segments, owner: move.owner });
    this.traffic.replace(move.tick, lane.segments, wider);
    lane.segments = wider;
    move.owner = owner;
  }

  private append<T>(list: T[], item: T): T {
    list.push(item);
    this.trail.push({ list });
    return item;
  }
}
