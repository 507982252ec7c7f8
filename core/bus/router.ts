import { leastBy } from '../model/collections.ts';
import { type Traffic, blocksIn, lowestOf, sizeOf } from './traffic.ts';

/** A transfer while it can still be stretched to further blocks. */
export interface Move {
  readonly tick: number;
  readonly from: number;
  /** Absent if the value comes from its unit. */
  readonly source: Hold | undefined;
  segments: number;
}

/** A place where a value can be read, from one tick on. How long it stays follows from who reads it. */
export interface Hold {
  readonly block: number;
  readonly from: number;
  /** The last tick in which it may be read. */
  until: number;
  /** Absent for an input's pin, and for a state variable as the run finds it. */
  readonly by: Move | undefined;
  /** The latch whose register this is, if any. */
  readonly latch: number | undefined;
}

/** A value that has to be on a bus at some block and tick: for an operation, or to load a latch. */
export interface Need {
  readonly block: number;
  readonly tick: number;
  readonly task: number | undefined;
  readonly latch: number | undefined;
}

/** Only a chain gives an operation its operand in a write phase. */
export function isChain({ task, tick }: Need): boolean {
  return task !== undefined && tick % 2 === 1;
}

/** One value's way through space and time: the paper's sticks. */
export interface Route {
  readonly moves: Move[];
  readonly holds: Hold[];
  readonly met: { readonly need: Need; readonly move: Move }[];
}

type Change = { readonly move: Move; readonly segments: number } | { readonly list: unknown[] };

/** Finds segments for values, and can take back all that it did since a mark. */
export class Router {
  readonly traffic: Traffic;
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
        this.traffic.add(change.move.tick, change.move.segments & ~change.segments, -1);
        change.move.segments = change.segments;
      }
    }
  }

  /** Gives up a whole route's segments, or takes them again. */
  occupy({ moves }: Route, change: 1 | -1): void {
    for (const { tick, segments } of moves) this.traffic.add(tick, segments, change);
  }

  /** Puts a unit's result on its own segment, with a register there in case one is wanted. */
  produce(route: Route, block: number, tick: number): boolean {
    if (this.traffic.fullAt(tick) & (1 << block)) return false;
    const by = this.append(route.moves, { tick, from: block, source: undefined, segments: 0 });
    this.stretch(by, block);
    this.lodge(route, block, by);
    return true;
  }

  lodge(route: Route, block: number, by: Move | undefined, latch?: number): Hold {
    return this.append(route.holds, {
      block,
      from: by ? by.tick + 1 : 0,
      until: Infinity,
      by,
      latch,
    });
  }

  /** Meets a need directly if it can, and otherwise by earlier transfers and hops through other blocks. */
  deliver(route: Route, need: Need): Move | undefined {
    const { block, tick } = need;
    const move =
      this.carry(route, block, tick) ??
      (this.bringWithinReach(route, need) ? this.carry(route, block, tick) : undefined);
    if (move) this.append(route.met, { need, move });
    return move;
  }

  /** Copies the value into a register of a block, by one transfer. */
  store(route: Route, block: number, tick: number): Hold | undefined {
    const move = this.traffic.canLoad(tick) ? this.carry(route, block, tick) : undefined;
    return move && this.lodge(route, block, move);
  }

  /** A block whose segments keep a need from being met directly. */
  obstacle({ holds }: Route, { block, tick }: Need): number {
    const nearest = leastBy(holds, (hold) => Math.abs(hold.block - block));
    const full = this.traffic.fullAt(tick) & this.traffic.span(nearest.block, block);
    return full === 0 || full & (1 << block) ? block : lowestOf(full);
  }

  private carry(route: Route, block: number, tick: number): Move | undefined {
    const origin = this.originFor(route, block, tick);
    if (!origin) return undefined;
    const move =
      'tick' in origin
        ? origin
        : this.append(route.moves, { tick, from: origin.block, source: origin, segments: 0 });
    this.stretch(move, block);
    return move;
  }

  /** The transfer to stretch, or the hold to start one from, that takes fewest new segments. */
  private originFor({ moves, holds }: Route, block: number, tick: number): Move | Hold | undefined {
    const { traffic } = this;
    const full = traffic.fullAt(tick);
    let best: Move | Hold | undefined;
    let fewest = Infinity;
    for (const move of moves) {
      const wanted = move.tick === tick ? traffic.span(move.from, block) & ~move.segments : -1;
      if (wanted < 0 || wanted & full || sizeOf(wanted) >= fewest) continue;
      best = move;
      fewest = sizeOf(wanted);
    }
    // Of equally near holds the newest wins, so that older ones can be given up.
    for (let index = holds.length - 1; index >= 0; index--) {
      const hold = holds[index];
      const wanted = traffic.span(hold.block, block);
      if (tick < hold.from || tick > hold.until || wanted & full || sizeOf(wanted) >= fewest)
        continue;
      best = hold;
      fewest = sizeOf(wanted);
    }
    return best;
  }

  /** Looks back tick by tick for the blocks from which the need could still be met, until the value can get to one. */
  private bringWithinReach(route: Route, { block, tick }: Need): boolean {
    const { traffic } = this;
    const born = route.holds[0].by?.tick ?? 0;
    /** By ticks before the need: where the value has to be after that tick. */
    const goals = [traffic.reach(1 << block, tick)];
    if (goals[0] === 0) return false;
    for (let start = tick - 1; start >= born; start--) {
      const goal = goals[goals.length - 1];
      if (this.storeAmong(route, goal, start, block)) {
        for (let next = start + 1; next < tick; next++) {
          const onward = goals[tick - 1 - next];
          if (!(onward & (1 << route.holds[route.holds.length - 1].block)))
            this.storeAmong(route, onward, next, block);
        }
        return true;
      }
      goals.push(traffic.canLoad(start) ? goal | traffic.reach(goal, start) : goal);
    }
    return false;
  }

  private storeAmong(route: Route, blocks: number, tick: number, toward: number): boolean {
    const nearestFirst = blocksIn(blocks).sort(
      (a, b) => Math.abs(a - toward) - Math.abs(b - toward),
    );
    return nearestFirst.some((block) => this.store(route, block, tick));
  }

  private stretch(move: Move, block: number): void {
    const added = this.traffic.span(move.from, block) & ~move.segments;
    this.trail.push({ move, segments: move.segments });
    this.traffic.add(move.tick, added, 1);
    move.segments |= added;
  }

  private append<T>(list: T[], item: T): T {
    list.push(item);
    this.trail.push({ list });
    return item;
  }
}
