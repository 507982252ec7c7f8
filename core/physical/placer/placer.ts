import { type Rect, inGridUnits } from '../../model/physical/placement.ts';
import type { Metropolis } from '../../model/util/annealing.ts';
import { range, sum } from '../../model/util/collections.ts';
import type { Random } from '../../model/util/random.ts';
import { separated } from '../floorplan/legalise.ts';
import { Spots } from '../floorplan/spots.ts';
import { PlacementCost } from './cost.ts';
import { Moves } from './moves.ts';
import { Overlap } from './overlap.ts';
import { Pressure } from './pressure.ts';
import { NOBODY, type PlacementProblem } from './problem.ts';
import { Strips } from './strips.ts';
import { MOST_COOLING, SIDES_PER_BIN } from './tuning.ts';

/** The state of a search in which pieces lie anywhere in the outline, and overlap at a price. */
export class Placer {
  readonly objective: PlacementCost;
  readonly overlap: Overlap;
  readonly pressure: Pressure;
  /** The share of the outline that all pieces take. */
  readonly density: number;
  readonly movable: readonly number[];
  /** The total area of the movable pieces, and the side of the mean one. */
  readonly area: number;
  readonly side: number;
  private readonly spots: Spots;
  /** The same, without the move that is being tried. */
  private readonly before: Spots;
  private readonly strips: Strips;
  private readonly moves: Moves;
  private readonly isFixed: readonly boolean[];
  private readonly outline: readonly [number, number];

  constructor(problem: PlacementProblem, from: readonly Rect[], random: Random) {
    const { pieces, outline } = problem;
    const spots = (this.spots = new Spots(pieces.length));
    from.forEach((rect, piece) => spots.setRect(piece, rect));
    this.before = new Spots(pieces.length).copyAll(spots);
    this.outline = [inGridUnits(outline.widthUm), inGridUnits(outline.heightUm)];
    this.isFixed = pieces.map(({ fixedAt }) => fixedAt !== undefined);
    this.movable = range(pieces.length).filter((piece) => !this.isFixed[piece]);
    this.area = sum(this.movable, (piece) => spots.width[piece] * spots.height[piece]);
    this.side = Math.sqrt(this.area / this.movable.length);
    this.objective = new PlacementCost(problem, spots);
    this.strips = new Strips(spots, ...this.outline);
    this.overlap = new Overlap(spots, this.strips, this.isFixed);
    this.pressure = new Pressure(spots, this.outline, SIDES_PER_BIN * this.side);
    this.density =
      sum(range(pieces.length), (piece) => spots.width[piece] * spots.height[piece]) /
      (this.outline[0] * this.outline[1]);
    this.moves = new Moves(pieces, outline, spots, this.strips, random);
  }

  /** The legalised placement, if the pieces' present order allows one. */
  legal(mayGrow = false): Spots | undefined {
    return separated(this.spots, this.isFixed, this.outline, mayGrow);
  }

  /** The cost that other places would have. */
  costOf(other: Spots): number {
    this.spots.copyAll(other);
    const total = this.objective.measure();
    this.spots.copyAll(this.before);
    this.objective.wires.measure();
    return total;
  }

  /** Moves a piece by up to `reach`, with overlap at `price`, and keeps the move if the rule accepts it. */
  tryMove(piece: number, rule: Metropolis, price: number, reach: number): void {
    const { spots, before, overlap, pressure, moves } = this;
    const { wires, estimate, perKelvin } = this.objective;
    const { load } = overlap;
    const { paid } = pressure;
    const hopeless = -perKelvin * MOST_COOLING * (estimate?.lastRiseK ?? 0);
    moves.change(piece, reach);
    const { partner } = moves;
    // What is left of the allowed rise. The cheap terms come first, since most moves fail on them alone.
    let slack = price * load[piece] - wires.growth(piece, partner) + rule.allowedRise();
    const penalty = pressure.of(piece);
    const partnerPenalty = partner === NOBODY ? 0 : pressure.of(partner);
    slack += paid[piece] - penalty;
    if (partner !== NOBODY) {
      slack += paid[partner] - partnerPenalty;
      const mutual =
        overlap.between(piece, partner, before) + overlap.between(piece, partner, spots);
      slack += price * (load[partner] - mutual);
    }
    if (slack >= hopeless) slack -= price * overlap.of(piece, spots, partner);
    if (slack >= hopeless && partner !== NOBODY) slack -= price * overlap.of(partner, spots, piece);
    if (slack >= hopeless && estimate)
      slack -= perKelvin * (this.warming(piece) + this.warming(partner));
    if (slack >= 0) {
      wires.accept();
      paid[piece] = penalty;
      if (partner !== NOBODY) paid[partner] = partnerPenalty;
      this.settle(piece, partner);
    } else {
      this.undo(piece);
      if (partner !== NOBODY) this.undo(partner);
    }
  }

  private undo(piece: number): void {
    this.spots.copy(piece, this.before);
    this.objective.wires.follow(piece);
  }

  private warming(piece: number): number {
    const { estimate } = this.objective;
    return piece === NOBODY || !estimate
      ? 0
      : estimate.riseDueTo(piece, this.spots) - estimate.riseDueTo(piece, this.before);
  }

  private settle(piece: number, partner: number): void {
    const { spots, before, overlap, strips } = this;
    const { load } = overlap;
    if (load[piece] > 0) overlap.of(piece, before, partner, -1);
    if (partner !== NOBODY) {
      overlap.of(partner, before, piece, -1);
      strips.follow(partner, spots);
      before.copy(partner, spots);
    }
    strips.follow(piece, spots);
    before.copy(piece, spots);
    const mutual = partner === NOBODY ? 0 : overlap.between(piece, partner, spots);
    load[piece] = mutual + overlap.of(piece, spots, partner, 1);
    if (partner !== NOBODY) load[partner] = mutual + overlap.of(partner, spots, piece, 1);
  }
}
