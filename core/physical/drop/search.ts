import { range, remembered } from '../../model/util/collections.ts';
import { Random } from '../../model/util/random.ts';
import { type Room, areaOfRoom, overlaps } from '../floorplan/rooms.ts';
import { SequencePair } from '../floorplan/sequence-pair.ts';
import { type Arrangement, type Packed, Slack, packed } from './arrangement.ts';
import { Inserter } from './insertion.ts';
import { type ByAxis, type DropProblem, gapBetween, middleOf } from './problem.ts';
import { TUNING } from './tuning.ts';

/** How diagonal neighbours are read: see `SequencePair.of`. */
const SLOPES = [1, 8, 1 / 8];
const SWAPS_TRIED = 4;

/**
 * Ruin and recreate: takes a few pieces out, and puts each back in its best gap. Every way of making
 * room comes of that. A gap's neighbours slide, a like piece takes the hole that was left, small ones
 * fill it, a soft one changes shape, or the held piece settles short of the pointer.
 */
export class DropSearch {
  private readonly problem: DropProblem;
  private readonly slacks: ByAxis<Slack>;
  private readonly inserter: Inserter;
  private readonly random = new Random(1);
  private readonly neighbours = new Map<Room, readonly number[]>();
  /** `leader` is the cheapest so far, and `best` the cheapest that is allowed. */
  private leader: Packed | undefined;
  private best: Packed | undefined;

  constructor(problem: DropProblem) {
    this.problem = problem;
    this.slacks = [new Slack(problem, 0), new Slack(problem, 1)];
    this.inserter = new Inserter(problem, this.slacks);
  }

  /** The same problem always gives the same answer. Undefined if none is allowed. */
  run(): Packed | undefined {
    const { pieces, held } = this.problem;
    const rooms = pieces.map(({ room }) => room);
    const along = (part: 'at' | 'size', axis: 0 | 1): number[] =>
      pieces.map(({ wish }) => wish[part][axis]);
    const asItIs = {
      sizes: [along('size', 0), along('size', 1)],
      anchors: [along('at', 0), along('at', 1)],
    } as const;
    const ruins = this.firstRuins();
    const budget = TUNING.work * Math.min(1, TUNING.fullWorkPieces / pieces.length) ** 2;
    for (const slope of SLOPES) {
      if (this.best && this.inserter.work > budget / 3) break;
      const start = { ...asItIs, pair: SequencePair.of(rooms, slope) };
      this.consider(start);
      for (const evicted of ruins) this.recreate(start, [...held, ...evicted], 1);
    }
    while (this.leader && this.inserter.work < budget) {
      const from = this.best && this.random.chance(TUNING.fromAllowed) ? this.best : this.leader;
      this.recreate(from, this.nextRuin(from), this.random.pick([1, 1, 0.3, 3]));
    }
    return this.best;
  }

  /** The first sets of pieces to evict: all that are in the way, none, or one that is like the held piece. */
  private firstRuins(): number[][] {
    const { pieces, held, side } = this.problem;
    const { wish } = pieces[held[0]];
    const movable = range(pieces.length).filter(
      (index) => pieces[index].role === 'free' && pieces[index].reach === Infinity,
    );
    const inTheWay = movable.filter((index) =>
      held.some((one) => overlaps(pieces[one].wish, pieces[index].room)),
    );
    const unlikeness = pieces.map(
      ({ room }) =>
        Math.abs(Math.log(areaOfRoom(room) / areaOfRoom(wish))) +
        (4 *
          Math.hypot(
            middleOf(room, 0) - middleOf(wish, 0),
            middleOf(room, 1) - middleOf(wish, 1),
          )) /
          side,
    );
    const likes = movable.sort((a, b) => unlikeness[a] - unlikeness[b]).slice(0, SWAPS_TRIED);
    return [this.largestFirst(inTheWay), [], ...likes.map((like) => [like])];
  }

  /** A piece that is crowded, displaced or held, with some that are near it. */
  private nextRuin({ crowded, at }: Packed): number[] {
    const { random } = this;
    const { pieces, held } = this.problem;
    const displaced = range(pieces.length).filter(
      (index) =>
        at[0][index] !== pieces[index].wish.at[0] || at[1][index] !== pieces[index].wish.at[1],
    );
    const first = random.pick(
      random.pick([held, crowded, crowded, displaced].filter(({ length }) => length > 0)),
    );
    const ruin = new Set([first]);
    for (let more = random.below(TUNING.ruin); more > 0; more--) {
      const { room, wish } = pieces[random.chance(0.7) ? first : held[0]];
      const near = this.nearestTo(random.chance(0.5) ? room : wish);
      ruin.add(
        crowded.length > 0 && random.chance(0.3)
          ? random.pick(crowded)
          : near[random.below(Math.min(8, near.length))],
      );
    }
    const loose = [...ruin].filter((index) => pieces[index].role !== 'fixed');
    return random.chance(0.6) ? this.largestFirst(loose) : loose;
  }

  private largestFirst(indices: readonly number[]): number[] {
    const { pieces } = this.problem;
    return indices.toSorted((a, b) => areaOfRoom(pieces[b].wish) - areaOfRoom(pieces[a].wish));
  }

  private recreate(from: Arrangement, ruin: readonly number[], distanceWeight: number): void {
    let rebuilt: Arrangement | undefined = { ...from, pair: from.pair.without(ruin) };
    for (const index of ruin)
      rebuilt &&= this.inserter.inserted(
        rebuilt,
        index,
        this.aroundGapsFor(index),
        distanceWeight,
        TUNING.ceiling * (this.best?.cost ?? Infinity),
      );
    this.inserter.work += 8 * this.problem.pieces.length;
    if (rebuilt) this.consider(rebuilt);
  }

  private consider(arrangement: Arrangement): void {
    const made = packed(this.problem, this.slacks, arrangement);
    if (!made) return;
    if (made.cost <= (this.leader?.cost ?? Infinity)) this.leader = made;
    if (made.isAllowed && made.cost < (this.best?.cost ?? Infinity)) this.best = made;
  }

  /** Marks the pieces near a piece's target and, for one that makes way, those around the hole that was left. */
  private aroundGapsFor(index: number): Uint8Array {
    const { pieces, held } = this.problem;
    const { wish, role } = pieces[index];
    const near = new Uint8Array(pieces.length);
    const own = this.nearestTo(wish);
    const other = role === 'held' ? own : this.nearestTo(pieces[this.random.pick(held)].room);
    for (let rank = 0, marked = 0; rank < own.length && marked < TUNING.nearPieces; rank++) {
      if (!near[own[rank]]++) marked++;
      if (!near[other[rank]]++) marked++;
    }
    for (const one of held.slice(0, SWAPS_TRIED)) near[one] = 1;
    return near;
  }

  private nearestTo(room: Room): readonly number[] {
    return remembered(this.neighbours, room, () => {
      const gaps = this.problem.pieces.map((piece) => gapBetween(piece.room, room));
      this.inserter.work += 4 * gaps.length;
      return range(gaps.length).sort((a, b) => gaps[a] - gaps[b]);
    });
  }
}
